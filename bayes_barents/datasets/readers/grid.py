"""Cells in rows: what every kind of file becomes before it is made tidy."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Real
from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.problems import UnreadableError

MAX_BYTES = 50_000_000
MAX_CELLS = 10_000_000

Cell = str | float

_INVISIBLE = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\u200b\ufeff\x1a", "")
)


class Row(NamedTuple):
    number: int
    cells: list[Cell]


@dataclass
class Grid:
    """Empty rows are left out. `delimiter` is a text file's, with " " for any run of blanks."""

    rows: list[Row]
    name: str = ""  # of the sheet, object or fleet
    delimiter: str = ""
    guessed_encoding: str = ""
    table: str = ""  # where the format tells
    column: str = ""  # what wide cells hold, where the format tells
    constants: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  # warnings about its file


def as_cell(value: object) -> Cell:
    """A number as it is, nothing as "", and anything else as trimmed text."""
    if isinstance(value, str):
        if not value.isascii():
            value = unicodedata.normalize("NFC", value).translate(_INVISIBLE)
        return value.strip(" \t\r\n\x1a")
    if isinstance(value, Real) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def filled_rows(numbered: Iterable[tuple[int, Iterable[object]]]) -> list[Row]:
    rows, count = [], 0
    for number, values in numbered:
        cells = [as_cell(value) for value in values]
        count += len(cells)
        if count > MAX_CELLS:
            raise UnreadableError(f"has over {MAX_CELLS:,} cells, far more than any real table.")
        if any(cell != "" for cell in cells):
            rows.append(Row(number, cells))
    return rows


def frame_grid(frame: pd.DataFrame, name: str = "") -> Grid:
    """Rows are counted from 1, below the header. An index that is named or holds years is kept."""
    index = frame.index
    holds_years = pd.to_numeric(pd.Series(index.to_flat_index().astype(str)), errors="coerce")
    if any(index.names):
        frame = frame.reset_index(allow_duplicates=True) if {*index.names} - {*frame} else frame
    elif "year" not in map(plain_name, map(str, frame)) and holds_years.between(1900, 2200).all():
        frame = frame.reset_index(names="year")
    body = enumerate(frame.itertuples(index=False, name=None), start=1)
    return Grid(filled_rows([(0, frame.columns), *body]), name)


@lru_cache(maxsize=4096)
def plain_name(cell: Cell) -> str:
    """'Catch (1000 t)' as 'catch_1000_t'."""
    text = re.sub("([⁰¹²³⁴⁵⁶⁷⁸⁹]+)", r"^\1", as_text(cell)).replace("%", " percent ")
    return "_".join(
        re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower().replace("ё", "е"))
    )


def refuse_if_large(size: int, state: str = "") -> None:
    if size > MAX_BYTES:
        raise UnreadableError(
            f"is over the limit of {MAX_BYTES // 10**6} MB{state}. Real tables are far smaller; "
            "save the table in a file of its own."
        )
