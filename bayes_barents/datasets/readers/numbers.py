"""Numbers as people write them. One that could be read in two ways is refused."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from bayes_barents.datasets.readers.grid import Cell

# No wrong unit gives a larger number, but damage or a fill value can, and sums would overflow.
ABSURD = 1e30
DASHES = frozenset({"-", "–", "—", "−", "--"})
_NOT_AVAILABLE = frozenset({"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", ".", ".."})

_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", re.ASCII)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?", re.ASCII)
_RANGE = re.compile(r"(\d+(?:[.,]\d+)?) *[-–—−] *(\d+(?:[.,]\d+)?)(?: *cm)?", re.ASCII)
_OTHER_MARK = {".": ",", ",": "."}


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and (not cell or cell in DASHES or cell.lower() in _NOT_AVAILABLE)


def looks_numeric(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    text = _bare(cell)
    return any(pattern.fullmatch(text) for pattern in (_PLAIN, _GROUPED, _RANGE))


class Notation:
    """A file's way of writing numbers, learned from those of its cells that leave no doubt."""

    def __init__(self, cells: Iterable[Cell], delimiter: str = "", decimal: str | None = None):
        self._delimiter, self._stated = delimiter, decimal
        self._decimal_marks: set[str] = set()
        self._group_marks: set[str] = set()
        for text in {_bare(cell) for cell in {*cells} if isinstance(cell, str)}:
            if _TWO_WAYS.fullmatch(text):
                continue
            if _PLAIN.fullmatch(text) or _RANGE.fullmatch(text):
                self._decimal_marks |= {*text} & {*_OTHER_MARK}
            elif grouped := _GROUPED.fullmatch(text):
                self._group_marks.add(grouped[1])

    def read(self, cell: Cell) -> float:
        """NaN for a missing value. The message of a ValueError follows the cell in a sentence."""
        if not isinstance(cell, str):
            value = cell
        elif is_missing(cell):
            return math.nan
        else:
            value = self._read_text(cell)
        if math.isinf(value):
            raise ValueError("is not a finite number.")
        if abs(value) > ABSURD:
            raise ValueError("is absurdly large. Leave it empty if it stands for a missing value.")
        return value

    def _read_text(self, cell: str) -> float:
        text = _bare(cell)
        two_ways = None if _SPACED.fullmatch(cell) else _TWO_WAYS.fullmatch(text)
        if _PLAIN.fullmatch(text) and (not two_ways or self._is_decimal(two_ways[1])):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        raise ValueError(
            "is not a number. Give the bare number, or leave it empty if it is missing."
        )

    def _is_decimal(self, mark: str) -> bool:
        """Is `mark` in 1,234 or 1.234 a decimal mark, rather than one between thousands?"""
        if self._stated:
            return mark == self._stated
        other = _OTHER_MARK[mark]
        for_decimal = mark in self._decimal_marks or other in self._group_marks
        against = mark in self._group_marks or other in self._decimal_marks
        if for_decimal and not against:
            return True
        # Semicolons mark a file from a country where either habit is found.
        english = self._delimiter != ";"
        if not for_decimal and (mark in self._group_marks or (against and english and mark == ",")):
            return False
        if not against and english and mark == ".":
            return True
        raise ValueError(
            f"could have '{mark}' as its decimal mark, or between thousands. Give this file "
            'decimal = "," or decimal = "." in dataset.toml.'
        )


def class_midpoints(cells: Iterable[Cell]) -> dict[Cell, float]:
    """The midpoints of those cells that are length ranges: 14.25 for 14.0-14.5 or 14.0-14.4."""
    matches = {cell: _RANGE.fullmatch(cell) for cell in {*cells} if isinstance(cell, str)}
    ends = {
        cell: [Decimal(end.replace(",", ".")) for end in match.groups()]
        for cell, match in matches.items()
        if match
    }
    lows = {low for low, _ in ends.values()}
    midpoints: dict[Cell, float] = {}
    for cell, (low, high) in ends.items():
        step = Decimal(1).scaleb(min(int(end.as_tuple().exponent) for end in (low, high)))
        # A class is five or ten steps wide, so one that is a step short includes its upper end.
        includes_end = ((high - low) / step + 1) % 5 == 0 and high not in lows
        if high > low:
            midpoints[cell] = float((low + high + step * includes_end) / 2)
    return midpoints


def _bare(text: str) -> str:
    text = text.replace("−", "-").removesuffix("%").rstrip()
    return re.sub("[ '’]", "", text) if _SPACED.fullmatch(text) else text
