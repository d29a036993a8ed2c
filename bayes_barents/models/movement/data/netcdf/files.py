"""Finding and opening the files, and loading a part of a variable."""

import glob
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import h5netcdf
import h5py
import numpy as np
import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.formatting import shortlist
from bayes_barents.models.movement.data.netcdf import limits

_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
_PACKING = ("scale_factor", "add_offset")


def listed(entries: Sequence[str], notes: list[str]) -> list[Path]:
    """The files that `entries` name: each is a file, a folder or a pattern."""
    paths: list[Path] = []
    for entry in entries:
        path = Path(entry).expanduser()
        if path.is_file():
            found = [path]
        elif path.is_dir():
            inside = sorted(one for one in path.iterdir() if not one.name.startswith("."))
            found = [one for one in inside if one.suffix.lower() in _SUFFIXES]
            if not found:
                raise InputError(f"{path}: the folder has no file that ends in .nc.")
            if others := sorted(one.name for one in {*inside} - {*found}):
                notes.append(f"Not read in {path}, as not named *.nc: {shortlist(others)}.")
        else:
            # Path.glob takes no absolute pattern.
            found = sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
        if missing := [one for one in found or [path] if not one.is_file()]:
            raise InputError(
                f"{missing[0]}: no such file. options.forcing lists CF NetCDF files, folders of "
                "them, or patterns such as ocean_*.nc."
            )
        paths += found
    limits.FILES.require(len(paths), "options.forcing")
    seen: set[Path] = set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"{path}: is in options.forcing twice. Give it once.")
        seen.add(path.resolve())
    return paths


@contextmanager
def _reading(where: str) -> Iterator[None]:
    """Turn any error into an `InputError`, since a damaged file can raise every kind."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except MemoryError as error:
        raise InputError(f"{where}: cannot be read. It is damaged, or too large.") from error
    except Exception as error:
        cause = error.strerror if isinstance(error, OSError) and error.errno else None
        raise InputError(
            f"{where}: cannot be read. "
            + (f"{cause}." if cause else "It is damaged or cut short, or is not NetCDF 3 or 4.")
        ) from error


def opened(path: Path) -> xr.Dataset:
    """Open the file, loading only its header and decoding nothing."""
    if path.suffix == ".gz":
        limits.GZIP_BYTES.require(path.stat().st_size, str(path))
    with _reading(str(path)):
        if is_hdf5 := h5py.is_hdf5(path):
            # If h5netcdf is the first to meet a damaged root, its finaliser prints a traceback.
            with h5py.File(path, "r") as file:
                file.attrs.get("_nc3_strict")
        return xr.open_dataset(
            path,
            engine="h5netcdf" if is_hdf5 else "scipy",
            decode_cf=False,
            create_default_indexes=False,
            cache=False,
        )


def groups_in(path: Path) -> list[str]:
    if not h5py.is_hdf5(path):
        return []
    with _reading(str(path)), h5netcdf.File(path, "r") as file:
        return [*file.groups]


def text(variable: xr.Variable, attribute: str) -> str:
    return str(variable.attrs.get(attribute, "")).strip()


def loaded(variable: xr.Variable, where: str) -> np.ndarray:
    """The variable's values, unpacked, with NaN for every kind of missing value."""
    if variable.dtype.kind not in "iuf":
        raise InputError(f"{where}: does not hold numbers.")
    chunk = math.prod(variable.encoding.get("chunksizes") or ())
    limits.CHUNK_BYTES.require(chunk * variable.dtype.itemsize, where)
    marks = {
        name: _numbers(variable, name, count, where)
        for name, count in (
            *((name, 1) for name in (*_PACKING, "_FillValue", "valid_min", "valid_max")),
            ("valid_range", 2),
            ("missing_value", None),
        )
        if name in variable.attrs
    }
    if not all(np.isfinite(marks[name]) for name in _PACKING if name in marks) or (
        marks.get("scale_factor") == 0
    ):
        raise InputError(f"{where}: its scale_factor and add_offset cannot unpack it.")
    with _reading(where):
        stored = variable.to_numpy()
        coding = {**marks, **{n: v for n, v in variable.attrs.items() if n == "_Unsigned"}}
        packed = xr.Dataset({"values": ("value", stored.ravel(), coding)})
        values = xr.decode_cf(packed)["values"].to_numpy().reshape(stored.shape)
        is_unsigned = text(variable, "_Unsigned") == "true"
        return np.where(_invalid(stored, values, marks, is_unsigned), np.nan, values.astype(float))


def _numbers(variable: xr.Variable, name: str, count: int | None, where: str) -> np.ndarray:
    numbers = np.asarray(variable.attrs[name])
    if numbers.dtype.kind not in "iuf" or count not in (None, numbers.size):
        wanted = "two numbers" if count == 2 else "a number"
        raise InputError(f"{where}: its {name} is '{numbers}', and must be {wanted}.")
    return numbers.squeeze()[()]


def _invalid(
    stored: np.ndarray, values: np.ndarray, marks: dict[str, np.ndarray], is_unsigned: bool
) -> np.ndarray:
    """Which values are outside the valid range, which xarray does not apply."""
    low, high = marks.get("valid_range", (marks.get("valid_min"), marks.get("valid_max")))
    invalid = np.zeros(stored.shape, bool)
    for limit, is_beyond in ((low, np.less), (high, np.greater)):
        if limit is None:
            continue
        if stored.dtype.kind == "f":
            invalid |= is_beyond(stored, limit.astype(stored.dtype))
        elif limit.dtype.kind == "f":
            # CF gives a packed variable's limits packed. One of another type is in real units.
            invalid |= is_beyond(values, limit)
        else:
            kind = f"u{stored.dtype.itemsize}" if is_unsigned else np.int64
            invalid |= is_beyond(stored.astype(kind), limit.astype(kind))
    return invalid
