"""90 × 100 squares of 20 km, on a polar stereographic projection, and the coast.

Positions are in squares from the south-west corner. A field is flat, with x running fastest.
"""

from functools import cache
from typing import TypeVar

import numpy as np
from jax import Array
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra

from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.resources import bundled

COLUMNS, ROWS, SQUARE_KM = 90, 100, 20
SHAPE, SQUARES = (ROWS, COLUMNS), ROWS * COLUMNS
POLE = (42.5, 135.0)
Y, X = np.indices(SHAPE).reshape(2, -1) + 0.5

# The scale is true at 74°N, and within 3% of that over the whole sea.
_MERIDIAN = 30
_SCALE = 6371 * (1 + np.sin(np.radians(74))) / SQUARE_KM
_Place = TypeVar("_Place", np.ndarray, Array)


def to_grid(lon: Values | float, lat: Values | float) -> tuple[np.ndarray, np.ndarray]:
    radius = _SCALE * np.tan(np.radians(45 - np.asarray(lat, float) / 2))
    turn = np.radians(np.asarray(lon, float) - _MERIDIAN)
    return POLE[0] + radius * np.sin(turn), POLE[1] - radius * np.cos(turn)


def to_globe(x: Values, y: Values) -> tuple[np.ndarray, np.ndarray]:
    across, down = x - POLE[0], POLE[1] - y
    lat = 90 - 2 * np.degrees(np.arctan(np.hypot(across, down) / _SCALE))
    return _MERIDIAN + np.degrees(np.arctan2(across, down)), lat


LON, LAT = to_globe(X, Y)


def north_at(x: _Place, y: _Place) -> tuple[_Place, _Place]:
    """The unit vector to the pole."""
    across, up = POLE[0] - x, POLE[1] - y
    distance = (across**2 + up**2) ** 0.5
    return across / distance, up / distance


def square_of(x: _Place, y: _Place) -> _Place:
    return y.astype("int32") * COLUMNS + x.astype("int32")


def is_on_grid(x: Values, y: Values) -> Values:
    return (x >= 0) & (x < COLUMNS) & (y >= 0) & (y < ROWS)


def sums_by_square(squares: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sum of the values in each square, and how many there are."""
    return np.bincount(squares, values, SQUARES), np.bincount(squares, minlength=SQUARES)


@cache
def sea() -> np.ndarray:
    rows = (bundled("data") / "coastline.txt").read_text("ascii").splitlines()[-ROWS:]
    return np.array([[mark == "." for mark in row] for row in rows[::-1]]).ravel()


def km_from(chosen: np.ndarray) -> np.ndarray:
    """The straight-line distance from each square to the nearest chosen one."""
    return SQUARE_KM * ndimage.distance_transform_edt(~chosen.reshape(SHAPE)).ravel()


def blurred(field: Values, km: float) -> np.ndarray:
    """Each square's sum of the field, with Gaussian weights that are 1 at its own centre."""
    width = km / SQUARE_KM
    spread = ndimage.gaussian_filter(field.reshape(SHAPE).astype(float), width, mode="constant")
    return 2 * np.pi * width**2 * spread.ravel()


def heading_for(lon: float, lat: float) -> np.ndarray:
    """For each square, the unit vector (x, y) along the shortest way by sea; 0 at the goal."""
    wet, (x, y) = np.flatnonzero(sea()), to_grid(lon, lat)
    goal = wet[np.argmin(np.hypot(X[wet] - x, Y[wet] - y))]
    links = []
    for across, up in ((1, 0), (0, 1), (1, 1), (-1, 1)):
        start = wet[is_on_grid(X[wet] + across, Y[wet] + up)]
        start = start[sea()[start + across] & sea()[start + up * COLUMNS]]
        start = start[sea()[start + across + up * COLUMNS]]
        links.append(
            [np.full(len(start), np.hypot(across, up)), start, start + across + up * COLUMNS]
        )
    lengths, starts, ends = map(np.concatenate, zip(*links, strict=True))
    graph = sparse.coo_array((lengths, (starts, ends)), (SQUARES, SQUARES))
    onward = dijkstra(graph.tocsr(), directed=False, indices=goal, return_predecessors=True)[1]
    step = np.array([X[onward.clip(0)] - X, Y[onward.clip(0)] - Y]) * (onward >= 0)
    return (step / np.maximum(np.hypot(*step), 1)).T
