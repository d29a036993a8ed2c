"""A fit's results and inputs as one workbook, with a sheet for each table."""

import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from bayes_barents.reporting.documents.text import storable

_NARROWEST, _WIDEST = 11, 70  # characters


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
        lead = [one.title, *alerts, *one.notes]
        sheet.freeze_panes = f"B{len(lead) + 3}"
        for at, width in enumerate(_widths(one), start=1):
            sheet.column_dimensions[get_column_letter(at)].width = width
        for at, line in enumerate(lead):
            sheet.append([_cell(sheet, line, font=Font(bold=at <= len(alerts)))])
        sheet.append([])
        wrapped = Alignment(wrap_text=True, vertical="top")
        sheet.append(
            [_cell(sheet, name, font=Font(bold=True), alignment=wrapped) for name in one.table]
        )
        for row in _rows(sheet, one):
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _widths(one: Sheet) -> Iterator[float]:
    for name, column in one.table.items():
        is_text = not pd.api.types.is_numeric_dtype(column)
        longest = max(map(len, map(str, column)), default=0) if is_text else 0
        word = max(map(len, str(name).split()), default=0)
        yield min(max(longest + 2, word + 3, len(str(name)) / 2, _NARROWEST), _WIDEST)


def _rows(sheet: Any, one: Sheet) -> Iterator[list[Any]]:
    decimals = [(one.decimals or {}).get(name) for name in one.table]
    for at, values in enumerate(one.table.itertuples(index=False, name=None)):
        row: list[Any] = []
        for value, places in zip(values, decimals, strict=True):
            if pd.isna(value):
                row.append(None)
            elif isinstance(value, str):
                wrap = Alignment(wrap_text=len(value) > _WIDEST, vertical="top")
                row.append(_cell(sheet, value, alignment=wrap))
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
