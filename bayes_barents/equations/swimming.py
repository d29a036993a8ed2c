"""A day's swim (Huse et al. 2004, eqs. 7 and 8). A vector is a pair of arrays, along x and y."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

Vector = tuple[Array, Array]
_KM_A_DAY_PER_CM_A_SECOND = 0.864


@equation
def reach(length_cm: Array, lengths_a_second: ArrayLike) -> Array:
    """The furthest that a fish swims in a day, D_max = 0.864 l v, in km (Huse et al. 2004).

    Parameters
    ----------
    length_cm
        l, its length.
    lengths_a_second
        v, its speed in body lengths.
    """
    return _KM_A_DAY_PER_CM_A_SECOND * length_cm * lengths_a_second


@equation
def swum(directed: Vector, random: Vector, reach: Array) -> Vector:
    """A day's movement in km, M = (d + s) D_max, shortened to D_max if it is longer.

    From Huse et al. (2004, eqs. 7 and 8).

    Parameters
    ----------
    directed, random
        d and s, as shares of D_max.
    reach
        D_max (km).
    """
    x, y = directed[0] + random[0], directed[1] + random[1]
    scale = reach / jnp.maximum(jnp.sqrt(x**2 + y**2), 1)
    return x * scale, y * scale


@equation
def on_the_grid(northward: Array, eastward: Array, north: Vector) -> Vector:
    """A vector along the grid's x and y, from its parts to the north and east: a rotation.

    Parameters
    ----------
    northward, eastward
        Those parts, in any one unit.
    north
        The unit vector that points north on the grid.
    """
    return northward * north[0] + eastward * north[1], northward * north[1] - eastward * north[0]
