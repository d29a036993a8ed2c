"""The spawning migration over eight areas (Bogstad and Tjelmeland 1990, eq. 1, Tables 8–10).

  6  7  8     the north, where capelin feed
   4   5
1  2   3      the coast
"""

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

AREAS = np.arange(1, 9)


def _move(source: int, target: int) -> np.ndarray:
    """What to add to a matrix for all fish to go this way. No sum of these can lose a fish."""
    return np.outer((target == AREAS) * 1.0 - (source == AREAS), source == AREAS)


@equation
def january_migration(x1: ArrayLike) -> Array:
    """January's migration matrix V[to, from], by which all fish leave the north.

    Area 6 goes to 4. Of area 7 a share (1 + x1) / 2 goes to 4, and of area 8 a share max(x1, 0);
    the rest go to 5 (Bogstad and Tjelmeland 1990, Tables 8–10). As printed, the rule for x1 < 0
    takes fish from area 5 as well as 4. Here 5 gains what 4 loses.

    Parameters
    ----------
    x1
        From -1 to 1. A higher value sends more fish west.
    """
    west_from_7, west_from_8 = 0.5 + 0.5 * jnp.asarray(x1), jnp.maximum(x1, 0.0)
    return (
        (np.eye(len(AREAS)) + _move(6, 4) + _move(7, 5) + _move(8, 5))
        + west_from_7 * (_move(7, 4) - _move(7, 5))
        + west_from_8 * (_move(8, 4) - _move(8, 5))
    )


@equation
def coastward_migration(x: ArrayLike) -> Array:
    """The matrix V[to, from] for February or March: a share 0.5 + x goes from 4 to 2, and 5 to 3.

    From Bogstad and Tjelmeland (1990, Tables 8–10).

    Parameters
    ----------
    x
        The paper's x2 for February, or x3 for March, from -0.5 to 0.5.
    """
    return (0.5 + jnp.asarray(x)) * (_move(4, 2) + _move(5, 3)) + np.eye(len(AREAS))


@equation
def migrate(matrix: Array, stock: Array) -> Array:
    """The stock by area after a month's migration, V N (Bogstad and Tjelmeland 1990, eq. 1).

    Parameters
    ----------
    matrix
        V[to, from], the share that moves between each pair of areas.
    stock
        N, by area, in any unit.
    """
    # On so few numbers, a fused sum is quicker than a call to a matrix product.
    return (matrix * stock[None, :]).sum(axis=1)
