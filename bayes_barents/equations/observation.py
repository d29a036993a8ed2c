"""How measurements err."""

import jax.numpy as jnp
from jax import Array
from jax.scipy.special import gammaln, log_ndtr, ndtr, ndtri
from jax.scipy.stats import norm
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation


@equation
def log_sd(cv: ArrayLike) -> Array:
    """The spread of the log of a lognormal quantity with this CV."""
    return jnp.sqrt(jnp.log1p(jnp.square(cv)))


@equation
def error_factor(deviate: ArrayLike, cv: ArrayLike) -> Array:
    """A lognormal factor with mean 1 and the given CV, from a standard normal deviate."""
    sd = log_sd(cv)
    return jnp.exp(sd * deviate - sd**2 / 2)


@equation
def error_deviate(factor: ArrayLike, cv: ArrayLike) -> Array:
    """The inverse of `error_factor`."""
    sd = log_sd(cv)
    return jnp.log(factor) / sd + sd / 2


@equation
def deviate_above(deviate: ArrayLike, lower: ArrayLike) -> Array:
    """Carry a standard normal deviate to the same quantile of a normal cut below at `lower`."""
    upper_tail = ndtr(jnp.negative(deviate)) * ndtr(jnp.negative(lower))
    return -ndtri(jnp.clip(upper_tail, 1e-300, 1 - 1e-16))


@equation
def censored_root_normal_logp(
    value: ArrayLike, centre: ArrayLike, sd: ArrayLike, limit: ArrayLike
) -> Array:
    """Log density of `value`, whose square root is normal about the root of `centre`.

    A value at or below `limit` (> 0) says only that, and gets the probability of the whole range.
    """
    root = jnp.sqrt(jnp.maximum(value, limit))
    deviate = (root - jnp.sqrt(centre)) / sd
    measured = norm.logpdf(deviate) - jnp.log(2 * root * sd)
    return jnp.where(jnp.greater(value, limit), measured, log_ndtr(deviate))


@equation
def composition_logp(counts: Array, shares: Array, scatter: ArrayLike | None) -> Array:
    """Log probability of `counts` by class, along the last axis. They need not be whole.

    Multinomial, or with `scatter` Dirichlet-multinomial: a sample's own shares then vary about
    `shares` as those of 1 / scatter² fish would, however many are measured.
    """
    total = counts.sum(axis=-1)
    orderings = gammaln(total + 1) - gammaln(counts + 1).sum(axis=-1)
    if scatter is None:
        return orderings + (counts * jnp.log(shares)).sum(axis=-1)
    size = 1 / jnp.square(scatter)
    by_class = gammaln(counts + size * shares) - gammaln(size * shares)
    return orderings + gammaln(size) - gammaln(total + size) + by_class.sum(axis=-1)
