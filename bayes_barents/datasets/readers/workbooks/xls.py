"""Excel's older .xls workbooks."""

import io
from typing import Any

import xlrd

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, filled_rows
from bayes_barents.datasets.readers.workbooks import PERCENT, as_shown


def sheets(content: bytes) -> list[Grid]:
    try:
        # Its remarks on a file's oddities would go to the terminal.
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        return [
            Grid(
                filled_rows(
                    (number, [_value(cell, book) for cell in cells])
                    for number, cells in enumerate(sheet.get_rows(), start=1)
                ),
                sheet.name,
            )
            for sheet in book.sheets()
        ]
    except UnreadableError:
        raise
    except Exception as error:  # It has errors of its own for only some kinds of damage.
        raise UnreadableError(
            "is damaged, has a password, or is not a workbook. Save it again as .xlsx or CSV."
        ) from error


def _value(cell: Any, book: Any) -> object:
    """Dates, errors and truth values are stored as numbers, and must not pass for them."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if style and PERCENT.search(style.format_str or ""):
            return as_shown(cell.value)
    return cell.value
