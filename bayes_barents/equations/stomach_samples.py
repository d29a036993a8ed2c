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
    """The Poisson mean of the meals in some stomachs, n S / 2. With one, P(none) = exp(-S / 2).

    That is from Bogstad and Tjelmeland (1990), and counts a month's meals: ten times those that a
    stomach holds.

    Parameters
    ----------
    content
        S, the expected capelin in a stomach (grams).
    independent_stomachs
        n, their number.
    """
    return jnp.multiply(independent_stomachs, content) / (MEAL_G * _MEAL_MONTHS)


@equation
def stomach_variance(content: ArrayLike, cv: ArrayLike) -> Array:
    """The variance between single stomachs, 10 S + (CV × S)², in grams squared.

    The first term is that of meals of 20 g that arrive at random, and the second that between cod.

    Parameters
    ----------
    content
        S, the expected capelin in a stomach (grams).
    cv
        The coefficient of variation of the feeding rate between cod.
    """
    return MEAL_G / 2 * jnp.asarray(content) + jnp.square(cv * content)


@equation
def t_logp(value: ArrayLike, content: ArrayLike, se: ArrayLike, n: Array, meals: Array) -> Array:
    """The log density of a sample's mean: Student's t, or the Poisson chance of no meals for a 0.

    From Bogstad and Tjelmeland (1990, eq. 13).

    Parameters
    ----------
    value, content
        The observed and the expected mean (grams).
    se
        The standard error of that mean (grams).
    n
        The number of stomachs.
    meals
        From `expected_meals`.
    """
    return jnp.where(jnp.greater(value, 0), t.logpdf(value, n - 1, content, se), -meals)


@equation
def log_chance_of_none(meals: Array, scatter: ArrayLike) -> Array:
    """The log chance of a sample with no capelin: the mean of exp(-meals × e) over a lognormal e.

    The factor e, which has a mean of 1, is this package's addition to the paper's Poisson term.

    Parameters
    ----------
    meals
        From `expected_meals`.
    scatter
        The standard deviation of ln e.
    """
    factors = jnp.exp(scatter * _NODES - jnp.square(scatter) / 2)
    log_weights = np.log(_WEIGHTS / _WEIGHTS.sum())
    return logsumexp(log_weights[None] - meals[:, None] * factors[None], axis=1)


@equation
def lognormal_logp(value: ArrayLike, mean: ArrayLike, log_sd: Array, log_none: Array) -> Array:
    """The log density of a sample's mean that is either 0 or lognormal.

    Parameters
    ----------
    value
        The observed mean (grams).
    mean
        Its expectation, if it is not 0 (grams).
    log_sd
        The standard deviation of its logarithm.
    log_none
        The log chance of a 0.
    """
    has_capelin = jnp.greater(value, 0)
    log_value = jnp.log(jnp.where(has_capelin, value, 1.0))
    density = norm.logpdf(log_value, jnp.log(mean) - log_sd**2 / 2, log_sd) - log_value
    return jnp.where(has_capelin, jnp.log(-jnp.expm1(log_none)) + density, log_none)
