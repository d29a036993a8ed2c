"""A past winter's errors, given that the stock survived it.

Each error is carried from its quantile in the prior to the same quantile given survival: first
overlap, then the cod given that, then the survey given both. That is what rejecting the finished
stocks would give, but it adds no term to the log density. NUTS meets no wall, and survival says
nothing about what years share. It should not: the survey is an index, and in a collapse cod eat
immature capelin too, so over a long series it would pass for evidence that cod eat little.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import ndtr, ndtri
from jax.typing import ArrayLike
from scipy import special

from bayes_barents.equations.observation import deviate_above
from bayes_barents.models.consumption.dynamics import Conditions, Records, least_survey_deviate

# Cells of a standard normal deviate. They reach further down, which is where a conflict sends it.
_MIDPOINTS = np.concatenate([np.linspace(-8, -3.5, 16), np.linspace(-3.3, 3, 64)])
_EDGES = special.ndtr([-np.inf, *(_MIDPOINTS[1:] + _MIDPOINTS[:-1]) / 2, np.inf])
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(12)


class Overlap(NamedTuple):
    """The logit of a winter's overlap is mean + sd × deviate, given the stomachs."""

    mean: ArrayLike
    sd: ArrayLike
    deviate: ArrayLike


class Survivors(NamedTuple):
    overlap_logit: Array
    cod_deviate: Array
    survey_deviate: Array
    chance: Array  # of surviving, before it is known


def given_survival(
    conditions: Conditions, overlap: Overlap, records: Records, catch: ArrayLike, half_life: float
) -> Survivors:
    """Every argument but `half_life` has one value for each winter."""
    return jax.vmap(_one_winter, (0, 0, 0, 0, None))(conditions, overlap, records, catch, half_life)


def _one_winter(
    conditions: Conditions, overlap: Overlap, records: Records, catch: ArrayLike, half_life: float
) -> Survivors:
    def logit(deviate: ArrayLike) -> Array:
        return jnp.multiply(overlap.sd, deviate) + overlap.mean

    def least(overlap_deviate: ArrayLike, cod_deviate: ArrayLike) -> Array:
        supposed = conditions._replace(
            overlap_logit=logit(overlap_deviate), cod_deviate=cod_deviate
        )
        return least_survey_deviate(supposed, records, catch, half_life)

    by_overlap = ndtr(-least(_MIDPOINTS[:, None], _NODES[None])) @ (_WEIGHTS / _WEIGHTS.sum())
    overlap_deviate = _carried(overlap.deviate, by_overlap)
    cod_deviate = _carried(conditions.cod_deviate, ndtr(-least(overlap_deviate, _MIDPOINTS)))
    survey_deviate = deviate_above(conditions.survey_deviate, least(overlap_deviate, cod_deviate))
    return Survivors(
        logit(overlap_deviate), cod_deviate, survey_deviate, by_overlap @ np.diff(_EDGES)
    )


def _carried(deviate: ArrayLike, chance_by_cell: Array) -> Array:
    """The same quantile of a standard normal that is weighted by a chance in each cell."""
    mass = jnp.cumsum(jnp.maximum(chance_by_cell, 1e-280) * np.diff(_EDGES))
    below = jnp.concatenate([jnp.zeros(1), mass / mass[-1]])
    return ndtri(jnp.clip(jnp.interp(ndtr(deviate), below, _EDGES), 1e-300, 1 - 1e-16))
