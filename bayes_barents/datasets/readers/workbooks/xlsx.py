"""Excel's .xlsx workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, filled_rows, refuse_if_large
from bayes_barents.datasets.readers.workbooks import DAMAGE, NO_RESULT, PERCENT, as_shown


def sheets(content: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            refuse_if_large(sum(item.file_size for item in archive.infolist()), " when unpacked")
        with warnings.catch_warnings():
            # It warns of styles and extensions that it drops, none of which hold values.
            warnings.filterwarnings("ignore", module="openpyxl")
            written, saved = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values_only)
                for values_only in (False, True)
            )
            return [
                Grid(filled_rows(_rows(sheet, saved[sheet.title])), sheet.title)
                for sheet in written.worksheets
            ]
    except UnreadableError:
        raise
    except DAMAGE as error:
        raise UnreadableError(
            "is damaged, or is not a workbook. Save it again as .xlsx or CSV."
        ) from error


def _rows(written: Any, saved: Any) -> Iterator[tuple[int, list[object]]]:
    """The second reading, for the results of formulas, goes only as far as there are any."""
    # Some programs record a size that is too small, which would cut the sheet short.
    written.reset_dimensions()
    saved.reset_dimensions()
    results = enumerate(saved.iter_rows(), start=1)
    for number, cells in enumerate(written.iter_rows(), start=1):
        if any(cell.data_type == "f" for cell in cells):
            computed = next(row for at, row in results if at == number)
            yield number, [_result(*pair) for pair in zip(cells, computed, strict=True)]
        else:
            yield number, [_value(cell) for cell in cells]


def _result(written: Any, computed: Any) -> object:
    """A formula that was never calculated must not pass for an empty cell."""
    if written.data_type == "f" and computed.value is None and computed.data_type != "str":
        return NO_RESULT
    return _value(computed)


def _value(cell: Any) -> object:
    if cell.data_type == "n" and cell.value is not None and PERCENT.search(cell.number_format):
        return as_shown(cell.value)
    return cell.value
