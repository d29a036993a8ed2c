"""From a file to its grids of cells: one for each sheet, object or fleet."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers import lowestoft, r_data, text
from bayes_barents.datasets.readers.choosing import score
from bayes_barents.datasets.readers.grid import Grid, refuse_if_large
from bayes_barents.datasets.readers.reshaping import reshaped
from bayes_barents.datasets.readers.stox import matrix
from bayes_barents.datasets.schemas import SCHEMAS

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"
_NETCDF_4 = b"\x89HDF\r\n\x1a\n"


def is_netcdf(path: Path) -> bool:
    with _reading(path), path.open("rb") as file:
        return file.read(len(_NETCDF_4)) == _NETCDF_4


def grids_of(path: Path, entry: Entry) -> list[Grid]:
    with _reading(path):
        refuse_if_large(path.stat().st_size)
        content = path.read_bytes()
    if content.startswith((_OLD_EXCEL, _ZIP)):
        if sheets := _sheets(content):
            return sheets
        raise UnreadableError("has no sheet.")
    if content.startswith(r_data.SIGNATURES):
        return r_data.objects(content)
    decoded, guessed = text.decode(content, entry.encoding)
    if not decoded.strip():
        raise UnreadableError("is empty.")
    if matrix.is_stox(decoded):
        return [matrix.stox_grid(decoded)]
    if lowestoft.is_lowestoft(decoded):
        if entry.candidates:
            raise UnreadableError(
                "is a Lowestoft file, which does not say what it holds. Map it in dataset.toml."
            )
        by_age = not entry.table or "age" in SCHEMAS[entry.table].key
        return lowestoft.lowestoft_grids(decoded, by_age, entry.decimal)
    grid = text.delimited_grid(decoded, lambda start: score(reshaped(start), entry))
    grid.guessed_encoding = guessed
    return [grid]


def _sheets(content: bytes) -> list[Grid]:
    # Their libraries are slow to import, and most files are text.
    from bayes_barents.datasets.readers.workbooks import ods, xls, xlsx

    if content.startswith(_OLD_EXCEL):
        return xls.sheets(content)
    return ods.sheets(content) if ods.is_ods(content) else xlsx.sheets(content)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        if not path.is_file():
            raise UnreadableError("is not there. Correct its path in dataset.toml.")
        yield
    except OSError as error:
        raise UnreadableError(f"cannot be read ({error.strerror}).") from error
