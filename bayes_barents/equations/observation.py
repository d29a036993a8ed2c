"""The distributions of observation error."""

import jax.numpy as jnp
from jax import Array
from jax.scipy.special import gammaln, log_ndtr, ndtr, ndtri
from jax.scipy.stats import norm
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation


@equation
def log_sd(cv: ArrayLike) -> Array:
    """The standard deviation of the log of a lognormal quantity, √ln(1 + CV²).

    Parameters
    ----------
    cv
        Its coefficient of variation, as a fraction.
    """
    return jnp.sqrt(jnp.log1p(jnp.square(cv)))


@equation
def error_factor(deviate: ArrayLike, cv: ArrayLike) -> Array:
    """A lognormal factor with a mean of 1, exp(s z - s² / 2), where s is `log_sd`.

    Parameters
    ----------
    deviate
        z, which is standard normal.
    cv
        The factor's coefficient of variation.
    """
    sd = log_sd(cv)
    return jnp.exp(sd * deviate - sd**2 / 2)


@equation
def error_deviate(factor: ArrayLike, cv: ArrayLike) -> Array:
    """The inverse of `error_factor`: ln(factor) / s + s / 2.

    Parameters
    ----------
    factor
        The true over the recorded value.
    cv
        The factor's coefficient of variation.
    """
    sd = log_sd(cv)
    return jnp.log(factor) / sd + sd / 2


@equation
def deviate_above(deviate: ArrayLike, lower: ArrayLike) -> Array:
    """The same quantile of a standard normal that is cut from below, -Φ⁻¹(Φ(-z) Φ(-lower)).

    Parameters
    ----------
    deviate
        z, which is standard normal.
    lower
        Where the distribution is cut, in standard deviations.
    """
    upper_tail = ndtr(jnp.negative(deviate)) * ndtr(jnp.negative(lower))
    return -ndtri(jnp.clip(upper_tail, 1e-300, 1 - 1e-16))


@equation
def censored_root_normal_logp(
    value: ArrayLike, centre: ArrayLike, sd: ArrayLike, limit: ArrayLike
) -> Array:
    """The log density of a value whose square root is normal, √value ~ N(√centre, sd²).

    A value at or below the limit says only that, and gets the probability of the whole range.

    Parameters
    ----------
    value, centre
        The observed value and its median, in one unit.
    sd
        On the scale of their square roots.
    limit
        The least value that can be recorded, above 0.
    """
    root = jnp.sqrt(jnp.maximum(value, limit))
    deviate = (root - jnp.sqrt(centre)) / sd
    measured = norm.logpdf(deviate) - jnp.log(2 * root * sd)
    return jnp.where(jnp.greater(value, limit), measured, log_ndtr(deviate))


@equation
def composition_logp(counts: Array, shares: Array, scatter: ArrayLike | None) -> Array:
    """The multinomial or Dirichlet-multinomial log probability of counts by class.

    Parameters
    ----------
    counts
        Along the last axis. They need not be whole.
    shares
        The expected share of each class.
    scatter
        The overdispersion. With None the counts are multinomial. Otherwise the effective sample
        size never exceeds about 1 / scatter², however many fish are measured.
    """
    total = counts.sum(axis=-1)
    orderings = gammaln(total + 1) - gammaln(counts + 1).sum(axis=-1)
    if scatter is None:
        return orderings + (counts * jnp.log(shares)).sum(axis=-1)
    size = 1 / jnp.square(scatter)
    by_class = gammaln(counts + size * shares) - gammaln(size * shares)
    return orderings + gammaln(size) - gammaln(total + size) + by_class.sum(axis=-1)
