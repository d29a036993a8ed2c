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

# The parameters are the sizes of such fish in such a stock.
USUAL_BILLIONS = 200
USUAL_IMMATURE_CM = 12
WEIGHED_AT_CM = 14
# A stock much smaller than this does not crowd itself, however small it gets.
_SPARSE_BILLIONS = 100
_NEARLY_EXPONENTIAL = 1e-7
_LEAST_KEPT = 0.5


@equation
def crowding(billions: ArrayLike) -> Array:
    """ln((100 + N) / 300): 0 for 200 billion fish, and -1.1 for none."""
    return jnp.log(jnp.add(billions, _SPARSE_BILLIONS) / (USUAL_BILLIONS + _SPARSE_BILLIONS))


@equation
def length_at_two(usual: ArrayLike, slope: ArrayLike, recruits: ArrayLike) -> Array:
    """The mean length of a year class of that size: l - b crowding(R)."""
    return jnp.subtract(usual, slope * crowding(recruits))


@equation
def length_a_year_on(
    length: ArrayLike, increment: ArrayLike, slowing: ArrayLike, slope: ArrayLike, stock: ArrayLike
) -> Array:
    """l + d exp(-s (l - 12) - c crowding(N)), where N is the stock from age 2 at the end."""
    longer = jnp.subtract(length, USUAL_IMMATURE_CM)
    return jnp.exp(-longer * slowing - crowding(stock) * slope) * increment + length


@equation
def weight_at_length(length: ArrayLike, weight: ArrayLike, power: ArrayLike) -> Array:
    """Grams, in a stock of the usual size: w (l / 14)^p."""
    return jnp.exp(jnp.log(jnp.divide(length, WEIGHED_AT_CM)) * power) * weight


@equation
def condition(slope: ArrayLike, stock: ArrayLike) -> Array:
    """The factor on weight at length: exp(-k crowding(N))."""
    return jnp.exp(-crowding(stock) * slope)


@equation
def normal_shares(midpoints: np.ndarray, mean: Array, sd: Array) -> Array:
    """A normal distribution over even length classes, along a new last axis."""
    lengths = midpoints.reshape(*[1] * mean.ndim, -1)
    return jax.nn.softmax(-(((lengths - mean[..., None]) / sd[..., None]) ** 2) / 2)


@equation
def log_size_after_growth(log_size: ArrayLike, rate: ArrayLike, power: ArrayLike) -> Array:
    """ln x after one step of dx/dt = rate x^power (Tjelmeland 1995, eqs. 4 and 5).

    It is solved exactly, for a larva's first step would otherwise overshoot without limit. A
    starving fish shrinks, but never to nothing.
    """
    bend = jnp.subtract(1, power)
    bend = jnp.where(jnp.abs(bend) < _NEARLY_EXPONENTIAL, _NEARLY_EXPONENTIAL, bend)
    gain = bend * rate * jnp.exp(-bend * log_size)
    return jnp.log(jnp.maximum(1 + gain, _LEAST_KEPT)) / bend + log_size
