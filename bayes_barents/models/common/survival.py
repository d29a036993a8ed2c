"""Conditioning on survival: the stock is known to have spawned in every past spring.

That knowledge does two things. It rules out an SSB of 0 in that spring, always. It is also evidence
against parameters under which the stock would have run out, but only in the chosen years.
"""

from typing import Literal, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

EvidenceFrom = int | Literal["first", "never"]

# An SSB that is too small to tell from none.
FEWEST_SPAWNERS_KT = 1.0
_TRACE_KT = 1e-9


class Survival(NamedTuple):
    ssb_kt: Array  # given that some fish spawned
    log_chance: Array  # that the catch was there to take, and that spawners were seen


def is_evidence(springs: np.ndarray, evidence_from: EvidenceFrom) -> np.ndarray:
    """Whether the spawning of each of `springs` informs the parameters."""
    if isinstance(evidence_from, str):
        return np.full(len(springs), evidence_from == "first")
    return springs >= evidence_from


def given_survival(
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
