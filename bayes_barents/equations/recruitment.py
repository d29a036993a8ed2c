"""Recruitment from SSB."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import gammaln
from jax.scipy.stats import norm
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

_NEARLY_NORMAL = 1e-8

# The smaller root of x exp(1 - x) = 1/2.
_RICKER_HALF_OF_PEAK = 0.23196095298653444
_REMEMBERED_YEARS = 40
_NEWTON_STEPS = 10


@equation
def with_failures(deviate: ArrayLike, weight: ArrayLike) -> Array:
    """A recruitment residual whose lower tail is heavy: sinh(k z) / k below 0, and z above.

    Parameters
    ----------
    deviate
        z, a standard normal deviate.
    weight
        k. At 0 the residual is normal. At 0.5, one year class in 100 is 2.9 standard deviations
        down, where a normal one is 2.3.
    """
    k, below = jnp.maximum(weight, _NEARLY_NORMAL), jnp.minimum(deviate, 0)
    return jnp.maximum(deviate, 0) + jnp.sinh(k * below) / k


@equation
def with_failures_logpdf(residual: Array, weight: ArrayLike) -> Array:
    """The log density of a residual from `with_failures`, by a change of variables.

    Parameters
    ----------
    residual
        In standard deviations of log recruitment.
    weight
        k, the weight of the lower tail.
    """
    k, below = jnp.maximum(weight, _NEARLY_NORMAL), jnp.minimum(residual, 0)
    return norm.logpdf(without_failures(residual, weight)) - jnp.log1p((k * below) ** 2) / 2


def without_failures(residual: Array, weight: ArrayLike) -> Array:
    """The standard normal deviate that `with_failures` turns into this residual."""
    k = jnp.maximum(weight, _NEARLY_NORMAL)
    return jnp.maximum(residual, 0) + jnp.arcsinh(k * jnp.minimum(residual, 0)) / k


@equation
def beverton_holt(biomass: ArrayLike, max_recruitment: ArrayLike, half_biomass: ArrayLike) -> Array:
    """Recruitment that levels off as the SSB grows, R = R_m B / (B_0 + B) (Hamre and Tjelmeland
    1982, §3.3).

    Parameters
    ----------
    biomass
        B, the SSB (kt).
    max_recruitment
        R_m, the level that it nears (billions).
    half_biomass
        B_0, the SSB that gives half of that (kt).
    """
    return jnp.divide(max_recruitment * biomass, half_biomass + biomass)


@equation
def ricker(biomass: ArrayLike, max_recruitment: ArrayLike, half_biomass: ArrayLike) -> Array:
    """Ricker's curve, R = R_m x exp(1 - x), where x is the SSB over that at the peak.

    The parameters mean what they do in `beverton_holt`, so that both curves can share priors.

    Parameters
    ----------
    biomass
        The SSB (kt).
    max_recruitment
        R_m, the peak (billions).
    half_biomass
        The SSB that gives half of that, on the way up (kt).
    """
    share_of_peak = jnp.divide(_RICKER_HALF_OF_PEAK * biomass, half_biomass)
    return max_recruitment * share_of_peak * jnp.exp(1 - share_of_peak)


class Curve(NamedTuple):
    """A Beverton–Holt curve that moves from year to year.

    A year's recruitment `deviation` d is positive if the year is poor. It multiplies the half value
    by exp(s d), and the maximum by exp(-(1 - s) d). With the `share` s at 1, only half values vary
    (Tjelmeland 1995). With 0, recruitment has a lognormal error about one curve.
    """

    max_recruitment: Array
    half_biomass: Array
    share: Array

    def in_a_year(self, deviation: Array) -> tuple[Array, Array]:
        """The maximum and the half value."""
        return (
            self.max_recruitment * jnp.exp((self.share - 1) * deviation),
            self.half_biomass * jnp.exp(self.share * deviation),
        )

    def deviation_of(self, log_recruits: Array, log_biomass: Array) -> tuple[Array, Array]:
        """The deviation that gives these recruits, and minus the slope of their log in it."""
        gap = jnp.log(self.max_recruitment) - log_recruits
        scarcity = jnp.log(self.half_biomass) - log_biomass

        def slope(deviation: Array) -> Array:
            return 1 - self.share * jax.nn.sigmoid(-scarcity - self.share * deviation)

        def improved(deviation: Array) -> Array:
            fall = (1 - self.share) * deviation + jax.nn.softplus(scarcity + self.share * deviation)
            return deviation - (fall - gap) / slope(deviation)

        # The fall is convex, so Newton's steps close in from where its asymptotes meet the gap.
        start = jnp.minimum(gap / (1 - self.share), gap - scarcity)
        near = jax.lax.fori_loop(0, _NEWTON_STEPS, lambda _, deviation: improved(deviation), start)
        deviation = improved(jax.lax.stop_gradient(near))
        return deviation, slope(deviation)


@equation
def carried_over(
    last_ratio: Array, years_ago: ArrayLike, autocorrelation: Array, shape: Array
) -> Array:
    """The factor on a year class's mean that follows from an earlier year class.

    Log ratios to the curve are an autoregression, whose shocks are gamma with a mean of 1. The
    factor is ratio^(a^years_ago) over its own long-run mean, so the curve stays the mean. A factor
    that was linear in the ratio would often give recruitment an infinite variance. The form is this
    package's.

    Parameters
    ----------
    last_ratio
        The earlier year class over its curve.
    years_ago
        How many years earlier it hatched.
    autocorrelation
        a, from one year to the next.
    shape
        The shape of the gamma shocks, 1 / CV².
    """
    powers = autocorrelation ** np.arange(_REMEMBERED_YEARS)
    # ln E[shock^p] for each past year's power p. Further back still, it is in proportion to p.
    moments = gammaln(shape + powers) - gammaln(shape) - powers * jnp.log(shape)
    further = moments[-1] * autocorrelation / (1 - autocorrelation)
    from_then_on = jnp.cumsum(moments[::-1])[::-1] + further
    persistence = autocorrelation**years_ago
    remembered = from_then_on[jnp.minimum(years_ago, _REMEMBERED_YEARS - 1)]
    return jnp.exp(persistence * (jnp.log(last_ratio) + from_then_on[0]) - remembered)
