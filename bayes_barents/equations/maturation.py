"""Which capelin spawn, and how long they are. Lengths are in cm, along the last axis."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

# Gjøsæter (1986), as used by Bogstad and Tjelmeland (1990).
CM_PER_MM_OF_OTOLITH = 16
# Enough to take the noise out of a survey's classes of 0.5 cm, and too little to blur its ages.
_SMOOTHING_CM = 0.6


@equation
def proportion_mature(
    length: ArrayLike, intensity: ArrayLike, length_at_maturity: ArrayLike
) -> Array:
    """The share of fish that spawn next spring, m(l) = 1 / (1 + exp(4 P1 (P2 - l))).

    From Bogstad and Tjelmeland (1990, eq. 3).

    Parameters
    ----------
    length
        l, in the autumn (cm).
    intensity
        P1, the ogive's slope at its midpoint (per cm).
    length_at_maturity
        P2, at which half mature (cm).
    """
    return jax.nn.sigmoid(4 * intensity * jnp.subtract(length, length_at_maturity))


@equation
def proportion_mature_in_classes(
    bounds: Array, intensity: Array, length_at_maturity: Array
) -> Array:
    """The mean of `proportion_mature` in each length class: its integral over the class's width.

    Taken at midpoints, a steep ogive would change in steps as it moved through the classes.

    Parameters
    ----------
    bounds
        The bounds of the classes, along the last axis (cm).
    intensity
        The ogive's slope at its midpoint (per cm).
    length_at_maturity
        The length at which half mature (cm).
    """
    integral = jax.nn.softplus(4 * intensity * (bounds - length_at_maturity)) / (4 * intensity)
    return jnp.diff(integral) / jnp.diff(bounds)


@equation
def shifted_ogive(proportion: Array, intensity: ArrayLike, shift: ArrayLike) -> Array:
    """A logistic ogive moved along the lengths: its odds are multiplied by exp(-4 P1 shift).

    Parameters
    ----------
    proportion
        The share that matures at each length, before the shift.
    intensity
        P1, the ogive's slope at its midpoint (per cm).
    shift
        How much longer the maturing length becomes (cm).
    """
    maturing = proportion * jnp.exp(-4 * intensity * shift)
    return maturing / (maturing + (1 - proportion))


@equation
def proportion_spawning(long_enough: ArrayLike, returning_share: ArrayLike) -> Array:
    """The share of fish that leave to spawn, (1 - s) m(l). The form is this package's.

    The others stay with the immature fish, and may be seen again in the next survey.

    Parameters
    ----------
    long_enough
        m(l), the ogive.
    returning_share
        s, the share of those fish that skip spawning.
    """
    return jnp.subtract(1, returning_share) * long_enough


@equation
def proportion_above(bounds: Array, length: ArrayLike) -> Array:
    """A knife edge: the share of each class that is longer than `length` (Hamre and Tjelmeland
    1982).

    It is (upper bound - length) / width, kept within 0 and 1.

    Parameters
    ----------
    bounds
        The bounds of the classes, along the last axis (cm).
    length
        The maturing length (cm).
    """
    return jnp.clip((bounds[..., 1:] - length) / jnp.diff(bounds), 0, 1)


@equation
def proportion_male(
    numbers: Array, lengths: np.ndarray, gap: ArrayLike, excess: ArrayLike
) -> Array:
    """The males' share at each length, in distributions of both sexes together.

    If males are distributed as females are but longer, the logit of their share is, to first order,
    excess - gap × the slope of log numbers. This approximation is the package's own.

    Parameters
    ----------
    numbers
        (year, length), of both sexes, in any unit.
    lengths
        The midpoints of the classes (cm).
    gap
        How much longer the males are (cm).
    excess
        The logit of the males' share of the whole.
    """
    distance = np.subtract.outer(lengths, lengths)
    kernel = np.exp(-((distance / _SMOOTHING_CM) ** 2) / 2)
    fall = (numbers @ (kernel * distance / _SMOOTHING_CM**2).T) / (numbers @ kernel.T)
    return jax.nn.sigmoid(gap * fall + excess)


@equation
def length_moments(numbers: Array, lengths: ArrayLike) -> tuple[Array, Array]:
    """The mean and the variance of length, weighted by numbers, in cm and cm².

    Parameters
    ----------
    numbers
        By length class, in any unit.
    lengths
        The midpoints of the classes (cm).
    """
    shares = numbers / numbers.sum(axis=-1, keepdims=True)
    mean = (shares * jnp.broadcast_to(lengths, shares.shape)).sum(axis=-1)
    deviations = jnp.broadcast_to(lengths, shares.shape) - mean[..., None]
    return mean, (shares * deviations**2).sum(axis=-1)


@equation
def shares_between(numbers: Array, bounds: Array, edges: Array) -> Array:
    """The share of fish below, between and above `edges`: one more than there are edges.

    The cumulative share is a monotone cubic (PCHIP), since straight lines would put ripples into
    the likelihood.

    Parameters
    ----------
    numbers
        One distribution by length class, in any unit.
    bounds
        The bounds of its classes, which are of equal width (cm).
    edges
        The edges between the new classes (cm).
    """
    shares = numbers / numbers.sum()
    cumulative = jnp.cumsum(shares) - shares
    before, after = jnp.pad(shares, (1, 0)), jnp.pad(shares, (0, 1))
    slopes = 2 * before * after / (before + after + 1e-100)
    place = jnp.clip((edges - bounds[0]) / (bounds[1] - bounds[0]), 0, len(shares))
    at = jnp.minimum(place.astype(int), len(shares) - 1)
    t = place - at
    bend = t * (1 - t) * ((1 - t) * slopes[at] - t * slopes[at + 1])
    below = cumulative[at] + shares[at] * t**2 * (3 - 2 * t) + bend
    return jnp.diff(below, prepend=0.0, append=1.0, axis=-1)
