"""How the mean of a sample of stomachs, in grams of capelin, departs from its expectation."""

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import logsumexp
from jax.scipy.stats import norm, t
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

# Bogstad and Tjelmeland (1990): meals of 20 g, which take a tenth of a month to pass.
MEAL_G = 20
_MEAL_MONTHS = 0.1
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(16)


@equation
def expected_meals(content: ArrayLike, independent_stomachs: ArrayLike) -> Array:
    """The Poisson mean of meals among these stomachs. With one, P(none) = exp(-S / 2).

    That is the paper's, and counts a month's meals: ten times those that a stomach holds.
    """
    return jnp.multiply(independent_stomachs, content) / (MEAL_G * _MEAL_MONTHS)


@equation
def stomach_variance(content: ArrayLike, cv: ArrayLike) -> Array:
    """Between single stomachs: that of meals arriving at random, and that between cod."""
    return MEAL_G / 2 * jnp.asarray(content) + jnp.square(cv * content)


@equation
def t_logp(value: ArrayLike, content: ArrayLike, se: ArrayLike, n: Array, meals: Array) -> Array:
    """The paper's: t for a mean of `n` with this standard error (eq. 13), and Poisson for a 0."""
    return jnp.where(jnp.greater(value, 0), t.logpdf(value, n - 1, content, se), -meals)


@equation
def log_chance_of_none(meals: Array, scatter: ArrayLike) -> Array:
    """The Poisson term, averaged over a lognormal factor with mean 1 and log spread `scatter`."""
    factors = jnp.exp(scatter * _NODES - jnp.square(scatter) / 2)
    log_weights = np.log(_WEIGHTS / _WEIGHTS.sum())
    return logsumexp(log_weights[None] - meals[:, None] * factors[None], axis=1)


@equation
def lognormal_logp(value: ArrayLike, mean: ArrayLike, log_sd: Array, log_none: Array) -> Array:
    """0 with the chance exp(`log_none`), and otherwise lognormal with this `mean`."""
    has_capelin = jnp.greater(value, 0)
    log_value = jnp.log(jnp.where(has_capelin, value, 1.0))
    density = norm.logpdf(log_value, jnp.log(mean) - log_sd**2 / 2, log_sd) - log_value
    return jnp.where(has_capelin, jnp.log(-jnp.expm1(log_none)) + density, log_none)
