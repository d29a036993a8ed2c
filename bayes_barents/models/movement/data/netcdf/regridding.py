"""From a file's points to the model's squares."""

import numpy as np
from scipy.spatial import KDTree

from bayes_barents.errors import InputError
from bayes_barents.formatting import percent
from bayes_barents.models.movement.data import grid

_NEAR_SQUARES = 3
# The share of the open Barents Sea that a file must cover. Elsewhere the nearest value is used.
_LEAST_COVERED = 0.9


class Regridder:
    """Regrids values at `points`, which are (point, x or y) in squares."""

    def __init__(self, points: np.ndarray) -> None:
        self._points = points
        # The search is most of the work, and land is in the same place at every time.
        self._searches: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def sampled(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each square's mean, or else the nearest value; and how many squares away that is."""
        known = np.isfinite(values)
        if not known.any():
            return np.zeros(grid.SQUARES), np.full(grid.SQUARES, np.inf)
        values, points, key = values[known], self._points[known], np.packbits(known).tobytes()
        if key not in self._searches:
            self._searches[key] = KDTree(points).query(np.column_stack([grid.X, grid.Y]))
        distance, nearest = self._searches[key]
        inside = grid.is_on_grid(*points.T)
        squares = grid.square_of(*points[inside].T)
        total, count = grid.sums_by_square(squares, values[inside])
        return np.where(count > 0, total / np.maximum(count, 1), values[nearest]), distance

    def field(self, values: np.ndarray, where: str) -> np.ndarray:
        field, distance = self.sampled(values)
        middle = grid.sea() & (np.abs(grid.LON - 35) < 18) & (np.abs(grid.LAT - 74.5) < 4.5)
        if (covered := (distance[middle] <= _NEAR_SQUARES).mean()) < _LEAST_COVERED:
            raise InputError(
                f"{where}: has values within {_NEAR_SQUARES * grid.SQUARE_KM} km of only "
                f"{percent(covered)} of the sea at 17–53°E and 70–79°N, at some time or depth. "
                "Fill its gaps, or give a wider or finer grid."
            )
        return field

    def distribution(self, density: np.ndarray, where: str) -> np.ndarray:
        """A missing value counts as no fish, as does every square outside the file's grid."""
        field, distance = self.sampled(np.nan_to_num(density))
        field = field * (distance <= _NEAR_SQUARES / 2) * grid.sea()
        if field.min() < 0:
            raise InputError(
                f"{where}: a density cannot be negative. Is a missing value not marked?"
            )
        if not field.sum() > 0:
            raise InputError(f"{where}: has no fish in this sea.")
        return field
