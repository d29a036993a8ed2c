"""The spawners' lengths in March: as means and spreads, or as frequencies."""

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from jax.scipy.special import logsumexp
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.equations.maturation import length_moments, shares_between
from bayes_barents.equations.observation import composition_logp
from bayes_barents.models.common.transforms import LinearAbove
from bayes_barents.models.maturation.data.march import COASTS, Frequencies
from bayes_barents.models.maturation.data.september import BOUNDS, LENGTHS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    effects,
    from_jax,
    prior,
)

# The west's weight a, from 0 to 1, with the trapezoid rule's weights.
WEST_WEIGHTS = np.linspace(0, 1, 21)
_LOG_QUADRATURE = np.log(np.diff([0, *(WEST_WEIGHTS[1:] + WEST_WEIGHTS[:-1]) / 2, 1]))
# The chance that a fish is in a class for which the survey has none, as by a recording error.
STRAY_SHARE = 1e-4


def observe_summaries(
    spec: Specification, cells: pd.DataFrame, spawners: TensorVariable, stretch: TensorVariable
) -> None:
    """The two coasts, weighted a and 1 - a, make up the spawners. Each year has its own a."""
    year, years = pd.factorize(cells.year, sort=True)
    labels = [f"{c.year} {c.sex} {c.coast}" for c in cells.itertuples()]
    add_coordinates(march_year=years, march_sample=labels)
    mean, variance = from_jax(length_moments)(spawners, LENGTHS)

    of_year, of_sex = np.eye(len(years))[year], np.equal.outer(cells.sex.to_numpy(), SEXES) * 1.0
    grown = mean + of_sex @ prior(spec, "length_growth", "sex", sampled=LinearAbove(0.15))
    gap = of_year @ effects("coast_gap", prior(spec, "coast_gap_sd"), "march_year", centring=1.0)
    west = of_year @ prior(spec, "west_weight", "march_year")
    expected = grown + ((cells.coast == COASTS[0]).to_numpy(float) - west) * gap
    # The samples pin each year's level, so the sampler moves along that and not the year's growth.
    usual = (of_year / of_year.sum(axis=0)).T @ expected
    spread = prior(spec, "length_growth_sd")
    if spread in pm.modelcontext(None).free_RVs:
        departure = (
            pm.Normal("march_level", usual, spread, dims="march_year", shape=len(years)) - usual
        )
    else:
        departure = effects("growth_effect", spread, "march_year", centring=0.0)
    expected_mean = expected + of_year @ departure
    # The variance within a coast is the whole less that between coasts, kept above 0.
    whole = stretch**2 * variance
    within = whole**2 / (whole + west * (1 - west) * gap**2)

    fish = constant("n_fish", cells.n_fish, "march_sample")
    error = pt.sqrt(prior(spec, "mean_scatter") ** 2 + within / fish)
    observed = cells.mean_length_cm.to_numpy(float)
    pm.Normal("march_mean", expected_mean, error, observed=observed, dims="march_sample")
    error = pt.sqrt(prior(spec, "sd_scatter") ** 2 + 1 / (2 * (fish - 1)))
    observed = cells.sd_length_cm.to_numpy(float)
    pm.LogNormal("march_sd", pt.log(within) / 2, error, observed=observed, dims="march_sample")


def observe_frequencies(
    spec: Specification, frequencies: Frequencies, spawners: TensorVariable, stretch: TensorVariable
) -> None:
    samples, edges, counts, means = frequencies
    add_coordinates(
        length_sample=[f"{s.year} {s.sex}" for s in samples.itertuples()],
        coast=COASTS,
        pooled_class=[f"under {edges[0]:g} cm", *(f"from {edge:g} cm" for edge in edges)],
    )
    fish = constant("fish_measured", counts.sum(axis=-1), "length_sample", "coast")
    mean_length = constant("measured_mean_length", means, "length_sample", "coast")
    shares = from_jax(shares_by_weight)(spawners, stretch, edges, mean_length)
    is_multinomial = spec.priors["frequency_scatter"].quantile(1.0) == 0

    def logp(value: Array, shares: Array, fish: Array, scatter: Array) -> Array:
        return frequency_logp(value, shares, None if is_multinomial else scatter.ravel()[0])

    pm.CustomDist(
        "march_frequencies",
        shares,
        fish,
        prior(spec, "frequency_scatter"),
        logp=from_jax(logp),
        random=_draw_frequencies,
        signature="(a,k),(c),()->(c,k)",
        observed=counts,
        dims=("length_sample", "coast", "pooled_class"),
        shape=counts.shape,
    )


def _mixed(by_coast: Array) -> Array:
    """a × west + (1 - a) × east: from (sample, coast, ...) to (sample, a, ...)."""
    return jnp.einsum("ac,sc...->sa...", np.c_[WEST_WEIGHTS, 1 - WEST_WEIGHTS], by_coast)


def shares_by_weight(
    spawners: Array, stretch: Array, edges: np.ndarray, mean_length: Array
) -> Array:
    """The spawners' share in each class, moved to the mean of each mix: (sample, a, class)."""
    march_mean = _mixed(mean_length)
    mean, _ = length_moments(spawners, LENGTHS)
    in_september = (
        mean[:, None, None] + (edges[None, None] - march_mean[..., None]) / stretch[:, None, None]
    )
    shares = jax.vmap(shares_between, (0, None, 0))(spawners, jnp.asarray(BOUNDS), in_september)
    return (1 - STRAY_SHARE * shares.shape[-1]) * shares + STRAY_SHARE


def frequency_logp(counts: Array, shares: Array, scatter: Array | None) -> Array:
    """The likelihood of each sample's mixed counts, integrated over the weight a.

    A smaller sample always has the higher likelihood, so raw counts would give it all the weight.
    Both coasts are therefore scaled to the effective sample size of an even mix of the two.
    """
    fish = counts.sum(axis=-1, keepdims=True)
    effective = 4 / (1 / fish).sum(axis=1, keepdims=True)
    by_weight = composition_logp(_mixed(counts * effective / fish), shares, scatter)
    return logsumexp(by_weight + _LOG_QUADRATURE[None], axis=1)


def _draw_frequencies(
    shares: np.ndarray,
    fish: np.ndarray,
    scatter: np.ndarray,
    rng: np.random.Generator,
    size: tuple[int, ...] | None,
) -> np.ndarray:
    """Each coast as if it held all the spawners, which it does at a = 1 and a = 0."""
    shares = shares[..., [-1, 0], :]
    if np.all(scatter > 0):
        sizes = 1 / np.square(scatter)[..., None, None]
        shares = rng.gamma(shares * sizes) + 1e-300
    shares = shares / shares.sum(axis=-1, keepdims=True)
    return rng.multinomial(np.round(fish).astype(int), shares).astype(float)
