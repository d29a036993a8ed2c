"""The top of a curve that is known only on a grid."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_AROUND = (-1, 0, 1)


class Peak(NamedTuple):
    """Where along the last axis a curve is highest: between `middle` - 1 and `middle` + 1."""

    middle: np.ndarray
    weights: np.ndarray  # of those three points, along the first axis

    @classmethod
    def of(cls, curves: np.ndarray, grid: ArrayLike | None = None) -> "Peak":
        """By a parabola through the highest point and its neighbours. One at an end stays there.

        With no `grid`, the points are evenly spaced.
        """
        x = np.arange(curves.shape[-1]) if grid is None else np.asarray(grid, float)
        highest = curves.argmax(axis=-1)
        middle = highest.clip(1, len(x) - 2)
        x0, x1, x2 = (x[middle + step] for step in _AROUND)
        y0, y1, y2 = (along(curves, middle + step) for step in _AROUND)
        rise = (y1 - y0) / (x1 - x0)
        bend = ((y2 - y1) / (x2 - x1) - rise) / (x2 - x0)
        is_inside = (highest == middle) & (bend < 0)
        vertex = (x0 + x1) / 2 - rise / (2 * np.where(is_inside, bend, -1))
        top = np.where(is_inside, vertex, x[highest])
        lagrange = [
            (top - b) * (top - c) / ((a - b) * (a - c))
            for a, b, c in ((x0, x1, x2), (x1, x2, x0), (x2, x0, x1))
        ]
        return cls(middle, np.array(lagrange))

    def read(self, curves: np.ndarray) -> np.ndarray:
        """Other curves on the same grid, at that place."""
        around = [along(curves, self.middle + step) for step in _AROUND]
        value = sum(weight * y for weight, y in zip(self.weights, around, strict=True))
        return np.maximum(value, np.min(around, axis=0))


def along(curves: np.ndarray, places: np.ndarray) -> np.ndarray:
    places = np.broadcast_to(places, curves.shape[:-1])
    return np.take_along_axis(curves, places[..., None], axis=-1)[..., 0]
