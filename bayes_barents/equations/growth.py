"""Length and weight at age, which fall as the stock grows. Lengths are cm, and numbers billions.

Hamre and Tjelmeland (1982, §3.4) say what depends on what, but print no equation. Tjelmeland (1995)
lets fish grow with their feeding level instead.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

# The reference stock and lengths, at which the parameters of growth and weight are stated.
USUAL_BILLIONS = 200
USUAL_IMMATURE_CM = 12
WEIGHED_AT_CM = 14
# Far below this number, density has no further effect on growth.
_SPARSE_BILLIONS = 100
_NEARLY_EXPONENTIAL = 1e-7
# A floor on the factor by which x^(1 - power) falls in one step.
_LEAST_KEPT = 0.5


@equation
def crowding(billions: ArrayLike) -> Array:
    """How crowded a stock is, ln((100 + N) / 300): 0 for 200 billion fish, and -1.1 for none.

    The form is this package's.

    Parameters
    ----------
    billions
        N, the number of capelin.
    """
    return jnp.log(jnp.add(billions, _SPARSE_BILLIONS) / (USUAL_BILLIONS + _SPARSE_BILLIONS))


@equation
def length_at_two(usual: ArrayLike, slope: ArrayLike, recruits: ArrayLike) -> Array:
    """The mean length of a year class, l - b `crowding`(R), in cm (after Hamre and Tjelmeland 1982,
    §3.4).

    Parameters
    ----------
    usual
        l, the length in a year class of 200 billion (cm).
    slope
        b, the length that is lost for each unit of crowding (cm).
    recruits
        R, in billions.
    """
    return jnp.subtract(usual, slope * crowding(recruits))


@equation
def length_a_year_on(
    length: ArrayLike, increment: ArrayLike, slowing: ArrayLike, slope: ArrayLike, stock: ArrayLike
) -> Array:
    """The length of a fish a year later, l + d exp(-s (l - 12) - c `crowding`(N)), in cm.

    After Hamre and Tjelmeland (1982, §3.4).

    Parameters
    ----------
    length
        l, its length now (cm).
    increment
        d, the growth of a fish of 12 cm in a stock of 200 billion (cm).
    slowing
        s, how much more slowly longer fish grow (per cm).
    slope
        c, the effect of crowding, on the log scale.
    stock
        N, the billions from age 2 at the end of that year.
    """
    longer = jnp.subtract(length, USUAL_IMMATURE_CM)
    return jnp.exp(-longer * slowing - crowding(stock) * slope) * increment + length


@equation
def weight_at_length(length: ArrayLike, weight: ArrayLike, power: ArrayLike) -> Array:
    """The weight of a capelin in a stock of the usual size, w (l / 14)^p, in grams.

    This is the usual allometric relation.

    Parameters
    ----------
    length
        l (cm).
    weight
        w, the weight at 14 cm (grams).
    power
        p, which has no unit.
    """
    return jnp.exp(jnp.log(jnp.divide(length, WEIGHED_AT_CM)) * power) * weight


@equation
def condition(slope: ArrayLike, stock: ArrayLike) -> Array:
    """The factor on weight at length, exp(-k `crowding`(N)) (after Hamre and Tjelmeland 1982,
    §3.4).

    Parameters
    ----------
    slope
        k, the effect of crowding, on the log scale.
    stock
        N, the billions from age 2.
    """
    return jnp.exp(-crowding(stock) * slope)


@equation
def normal_shares(midpoints: np.ndarray, mean: Array, sd: Array) -> Array:
    """A normal distribution's shares of even length classes, along a new last axis.

    Each is in proportion to exp(-(l - mean)² / 2 sd²).

    Parameters
    ----------
    midpoints
        l, the midpoints of the classes (cm).
    mean, sd
        The mean and standard deviation of length (cm), with the same shape.
    """
    lengths = midpoints.reshape(*[1] * mean.ndim, -1)
    return jax.nn.softmax(-(((lengths - mean[..., None]) / sd[..., None]) ** 2) / 2)


@equation
def log_size_after_growth(log_size: ArrayLike, rate: ArrayLike, power: ArrayLike) -> Array:
    """ln x after one step of dx/dt = rate x^power (Tjelmeland 1995, eqs. 4 and 5).

    It is solved exactly, for a larva's first step would otherwise overshoot without limit. A
    starving fish shrinks, but never to nothing.

    Parameters
    ----------
    log_size
        ln x, where x is a length or a weight.
    rate
        The growth in one step of a fish of size 1, in the unit of x.
    power
        How growth changes with size. At 1 it is exponential.
    """
    exponent = jnp.subtract(1, power)
    exponent = jnp.where(jnp.abs(exponent) < _NEARLY_EXPONENTIAL, _NEARLY_EXPONENTIAL, exponent)
    gain = exponent * rate * jnp.exp(-exponent * log_size)
    return jnp.log(jnp.maximum(1 + gain, _LEAST_KEPT)) / exponent + log_size
