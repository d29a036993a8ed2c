"""OpenDocument's .ods workbooks.

They are read from their XML, since the libraries spell out every repeated cell, and a sheet ends
in a million empty rows.
"""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, filled_rows, refuse_if_large
from bayes_barents.datasets.readers.workbooks import DAMAGE, NO_RESULT, as_shown

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MOST_COLUMNS = 16_384  # as in the programs that write them


def is_ods(content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "content.xml" in archive.namelist()
    except DAMAGE:
        return False


def sheets(content: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            refuse_if_large(archive.getinfo("content.xml").file_size, " when unpacked")
            document = ElementTree.fromstring(archive.read("content.xml"))
        tables = document.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
        return [Grid(filled_rows(_rows(table)), table.get(f"{_TABLE}name", "")) for table in tables]
    except UnreadableError:
        raise
    except DAMAGE as error:
        raise UnreadableError("is damaged, or has a password. Save it again, or as CSV.") from error


def _rows(table: Element) -> Iterator[tuple[int, list[object]]]:
    number = 1
    for row in table.iter(f"{_TABLE}table-row"):
        cells, repeats = _cells(row), int(row.get(f"{_TABLE}number-rows-repeated", 1))
        if cells:
            yield from ((number + copy, cells) for copy in range(repeats))
        number += repeats


def _cells(row: Element) -> list[object]:
    """Up to the last one that is filled."""
    cells: list[object] = []
    blanks = 0
    for cell in row:
        value, repeats = _value(cell), int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if value == "":
            blanks += repeats
        elif len(cells) + blanks + repeats > _MOST_COLUMNS:
            raise UnreadableError(f"has over {_MOST_COLUMNS:,} columns.")
        else:
            cells += [*[""] * blanks, *[value] * repeats]
            blanks = 0
    return cells


def _value(cell: Element) -> object:
    kind = cell.get(f"{_CALC}value-type") or cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "currency", "percentage"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        return as_shown(number) if kind == "percentage" else number
    # A date is shown in some format, which could pass for a number or a range of lengths.
    if kind in ("date", "time", "boolean"):
        return cell.attrib[f"{_OFFICE}{kind}-value"]
    lines = cell.findall(f"{_TEXT}p")
    if not kind and not lines and f"{_TABLE}formula" in cell.attrib:
        return NO_RESULT
    return " ".join("".join(line.itertext()) for line in lines)
