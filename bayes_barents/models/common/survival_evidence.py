"""Past winters' spawning as an observed variable."""

import numpy as np
import pymc as pm
from jax import Array
from jax.scipy.special import log_ndtr, ndtr
from pytensor.tensor import TensorVariable
from scipy import special

from bayes_barents.specification.variables import from_jax


def observe_survival(least: TensorVariable, dim: str, *, as_evidence: bool = True) -> None:
    """Report each past winter's chance of survival, and perhaps add it to the likelihood."""
    pm.Deterministic("chance_of_lasting", from_jax(ndtr)(-least), dims=dim)
    if as_evidence:
        count = len(pm.modelcontext(None).coords[dim])
        pm.CustomDist(
            "spawned",
            -least,
            logp=from_jax(_survived_logp),
            random=_draw_survived,
            observed=np.ones(count),
            dims=dim,
            shape=count,
        )


def _survived_logp(value: Array, margin: Array) -> Array:
    return log_ndtr((2 * value - 1) * margin)


def _draw_survived(
    margin: np.ndarray, rng: np.random.Generator, size: tuple[int, ...] | None
) -> np.ndarray:
    return (rng.uniform(size=size) < special.ndtr(margin)).astype(float)
