"""Open length classes of capelin, such as 20+ or <6."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Cell
from bayes_barents.datasets.readers.numbers import Notation

_EDGE = r"(\d{1,3}(?:[.,]\d+)?)(?: *cm)?"
_UPWARD = re.compile(rf"(?:>=?|≥) *{_EDGE}|{_EDGE} *[+–-]", re.ASCII)
_DOWNWARD = re.compile(rf"(?:<=?|≤) *{_EDGE}", re.ASCII)
# An open class that reaches further in would hold too much of the stock for one length.
_INNERMOST_CM = (10, 17)
_CLASS_CM, _WIDEST_CM = 0.5, 1


def open_classes(
    cells: Sequence[Cell], midpoints: Mapping[Cell, float], notation: Notation, to_cm: Fraction
) -> dict[Cell, float]:
    """The midpoint that each would have as one more class, as wide as the others."""
    edges: dict[str, tuple[float, int]] = {}
    for cell in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
        for pattern, direction in ((_UPWARD, 1), (_DOWNWARD, -1)):
            if match := pattern.fullmatch(cell):
                edges[cell] = float(match[match.lastindex or 1].replace(",", ".")), direction
    if not edges:
        return {}
    closed = np.unique([_length(cell, midpoints, notation) for cell in {*cells} - {*edges}])
    closed = closed[np.isfinite(closed)]
    gap = np.diff(closed).min(initial=np.inf)
    width = gap if gap * float(to_cm) <= _WIDEST_CM else _CLASS_CM / to_cm
    for cell, (edge, direction) in edges.items():
        if direction * (edge * to_cm - _INNERMOST_CM[direction > 0]) < 0:
            raise UnreadableError(
                f"has the open class '{cell}', which holds too many lengths to stand for one. "
                "Give its fish by length, or give the biomass above 14 cm in capelin_maturing."
            )
    return {cell: round(edge + sign * float(width) / 2, 6) for cell, (edge, sign) in edges.items()}


def _length(cell: Cell, midpoints: Mapping[Cell, float], notation: Notation) -> float:
    try:
        return notation.read(midpoints.get(cell, cell))
    except ValueError:
        return np.nan
