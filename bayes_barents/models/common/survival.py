"""Conditioning on survival: the stock is known to have spawned in every past spring.

That knowledge does two things. It rules out an SSB of 0 in that spring, always. It can also count
as evidence against parameters under which the stock would have run out.

Rejecting the draws that run out would put a wall in the way of NUTS. Every model instead carries
one error from its quantile in the prior to the same quantile given survival. In the assessment that
is the error of the catch, since the stock is a state there; in the others it is the survey's.
"""

from typing import Literal, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import ndtr, ndtri
from jax.typing import ArrayLike
from scipy import special

from bayes_barents.equations.observation import deviate_above, error_deviate

EvidenceFrom = int | Literal["first", "never"]

# An SSB that is too small to tell from none.
FEWEST_SPAWNERS_KT = 1.0
# Cells of a standard normal deviate. They reach further down, which is where a conflict sends it.
MIDPOINTS = np.concatenate([np.linspace(-8, -3.5, 16), np.linspace(-3.3, 3, 64)])
_EDGES = special.ndtr([-np.inf, *(MIDPOINTS[1:] + MIDPOINTS[:-1]) / 2, np.inf])
# Keeps a logarithm finite where nothing was caught or eaten.
_TRACE_KT = 1e-9


class Survival(NamedTuple):
    ssb_kt: Array  # given that some fish spawned
    log_chance: Array  # that the catch was there to take, and that spawners were seen


def is_evidence(springs: np.ndarray, evidence_from: EvidenceFrom) -> np.ndarray:
    """Whether the spawning of each of `springs` informs the parameters."""
    if isinstance(evidence_from, str):
        return np.full(len(springs), evidence_from == "first")
    return springs >= evidence_from


def ssb_given_survival(
    balance: Array, catch_kt: Array, catch_error: ArrayLike, deviate: Array
) -> Survival:
    """The SSB of a past spring, and the chance that there was any.

    Parameters
    ----------
    balance
        What predators and the recorded catch leave (kt); below 0 if the catch was not there.
    catch_kt
        The catch of maturing fish since the survey.
    catch_error
        The scale of the logistic error in what that catch took, as a share of it.
    deviate
        Standard logistic. It picks the SSB from the part of that distribution above 0.
    """
    scale = catch_kt * catch_error + _TRACE_KT
    ssb = scale * jax.nn.softplus(jax.nn.softplus(balance / scale) - deviate)
    unseen = jnp.log1p(FEWEST_SPAWNERS_KT / (ssb + _TRACE_KT))
    return Survival(ssb, jax.nn.log_sigmoid(balance / scale) - unseen)


def survey_given_survival(
    needed_kt: ArrayLike, surveyed_kt: ArrayLike, cv: ArrayLike, deviate: ArrayLike
) -> tuple[Array, Array]:
    """The survey's error given that the stock survived, and the least error that allows that.

    Both are in standard deviations, so the chance of surviving is Φ(-least).

    Parameters
    ----------
    needed_kt
        The October stock that would just cover the winter's losses.
    surveyed_kt, cv
        What the survey found, and its coefficient of variation.
    deviate
        The survey's error before survival is known, which is standard normal.
    """
    ratio = jnp.maximum(needed_kt, _TRACE_KT) / jnp.maximum(surveyed_kt, _TRACE_KT)
    least = error_deviate(ratio, cv)
    return deviate_above(deviate, least), least


def deviate_given_survival(deviate: ArrayLike, chance_by_cell: Array) -> tuple[Array, Array]:
    """Any other standard normal error given that the stock survived, and the chance that it did.

    Parameters
    ----------
    deviate
        The error before survival is known.
    chance_by_cell
        The chance of surviving if the error were at each of `MIDPOINTS`.
    """
    mass = jnp.cumsum(jnp.maximum(chance_by_cell, 1e-280) * np.diff(_EDGES))
    below = jnp.concatenate([jnp.zeros(1), mass / mass[-1]])
    quantile = jnp.interp(ndtr(deviate), below, _EDGES)
    return ndtri(jnp.clip(quantile, 1e-300, 1 - 1e-16)), mass[-1]
