"""A fit's results and inputs as one workbook, with a sheet for each table."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from bayes_barents.reporting.documents.text import storable

_NARROWEST, _WIDEST = 13, 120  # characters
_ROW_POINTS = 15
_INDENTED = Alignment("left", indent=1)  # or text would touch the number before it
_MOST_FROZEN = 8  # rows above the header


class Sheet(NamedTuple):
    """`decimals` are those of each column that is rounded. A list has them for each row."""

    name: str
    title: str
    notes: Sequence[str]
    table: pd.DataFrame
    decimals: dict[str, int | list[int]] | None = None


def as_xlsx(sheets: Sequence[Sheet], alerts: Sequence[str]) -> bytes:
    """Every sheet starts with the `alerts`, since one may be copied on its own."""
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "bayes-barents"
    for one in sheets:
        sheet = book.create_sheet(one.name)
        texts = [one.title, *alerts, *one.notes]
        preamble = [
            (line, at <= len(alerts)) for at, text in enumerate(texts) for line in _lines(text)
        ]
        if len(preamble) <= _MOST_FROZEN:
            sheet.freeze_panes = f"B{len(preamble) + 3}"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.print_title_rows = f"{len(preamble) + 2}:{len(preamble) + 2}"
        widths = [*_widths(one)]
        for at, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(at)].width = width
        headings = zip(one.table, widths, strict=True)
        deepest = max(len(textwrap.wrap(name, int(width) - 3)) for name, width in headings)
        sheet.row_dimensions[len(preamble) + 2].height = _ROW_POINTS * deepest
        for line, is_bold in preamble:
            sheet.append([_cell(sheet, line, font=_font(is_bold))])
        sheet.append([])
        sheet.append([_heading(sheet, column) for _, column in one.table.items()])
        for row in _rows(sheet, one):
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _lines(text: str) -> list[str]:
    """A note runs on over the empty cells beside it, but only as far as the window."""
    return textwrap.wrap(text, _WIDEST)


def _heading(sheet: Any, column: pd.Series) -> Any:
    """It stands on the same side as the values under it."""
    side = "right" if pd.api.types.is_numeric_dtype(column) else "left"
    place = Alignment(side, "bottom", wrap_text=True, indent=int(side == "left"))
    return _cell(sheet, str(column.name), font=_font(True), alignment=place)


def _font(is_bold: bool) -> Font:
    return Font(name="Calibri", size=11, bold=is_bold)


def _widths(one: Sheet) -> Iterator[float]:
    for name, column in one.table.items():
        is_text = not pd.api.types.is_numeric_dtype(column)
        longest = max(map(len, map(str, column)), default=0) if is_text else 0
        word = max(map(len, str(name).split()), default=0)
        yield min(max(longest + 3, word + 6, len(str(name)) / 3, _NARROWEST), _WIDEST)


def _rows(sheet: Any, one: Sheet) -> Iterator[list[Any]]:
    decimals = [(one.decimals or {}).get(name) for name in one.table]
    for at, values in enumerate(one.table.itertuples(index=False, name=None)):
        row: list[Any] = []
        for value, places in zip(values, decimals, strict=True):
            if pd.isna(value):
                row.append(None)
            elif isinstance(value, str):
                row.append(_cell(sheet, value, alignment=_INDENTED))
            elif places is None:
                row.append(value)
            else:
                count = places[at] if isinstance(places, list) else places
                shown = "#,##0" + f".{'0' * count}" * (count > 0)
                row.append(_cell(sheet, round(float(value), count), number_format=shown))
        yield row


def _cell(sheet: Any, value: str | float, **style: Any) -> Any:
    cell = WriteOnlyCell(sheet, storable(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # Text that starts with = must not become a formula.
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell
