"""Recruits from spawners."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

# The smaller root of x exp(1 - x) = 1/2.
_RICKER_HALF_OF_PEAK = 0.23196095298653444


def beverton_holt(biomass: ArrayLike, max_recruitment: ArrayLike, half_biomass: ArrayLike) -> Array:
    """R = R_m B / (B_0 + B) (Hamre and Tjelmeland 1982, §3.3)."""
    return jnp.divide(max_recruitment * biomass, half_biomass + biomass)


def ricker(biomass: ArrayLike, max_recruitment: ArrayLike, half_biomass: ArrayLike) -> Array:
    """R = R_m x exp(1 - x), where x is B over the biomass at the peak.

    The parameters mean what they do in `beverton_holt`, so that both curves can share priors:
    R_m is the peak, and `half_biomass` gives half of it on the way up.
    """
    share_of_peak = jnp.divide(_RICKER_HALF_OF_PEAK * biomass, half_biomass)
    return max_recruitment * share_of_peak * jnp.exp(1 - share_of_peak)


def carried_over(last_ratio: ArrayLike, autocorrelation: ArrayLike) -> Array:
    """The factor on a year class's mean, if the one before was `last_ratio` times its curve.

    1 + autocorrelation (ratio - 1). It averages 1, so the curve stays the long-run mean.
    """
    return 1 + jnp.multiply(autocorrelation, jnp.subtract(last_ratio, 1))
