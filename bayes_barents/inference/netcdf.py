"""Reading a whole NetCDF-4 file, in a quarter of the time that `xarray.open_datatree` takes.

That looks up each variable's dimensions many times over, and a fit has hundreds of variables.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr

# What NetCDF keeps for itself in HDF5's attributes.
_HIDDEN = {
    *("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"),
    *("_Netcdf4Coordinates", "_Netcdf4Dimid", "_NCProperties", "_nc3_strict"),
}
_ONLY_A_DIMENSION = b"This is a netCDF dimension but not a netCDF variable"


def load_tree(path: Path) -> xr.DataTree:
    """As `xarray.load_datatree` gives it, without decoding time spans."""
    with h5py.File(path, "r") as file:
        return xr.DataTree.from_dict(dict(_groups(file, {})))


def _groups(group: h5py.Group, inherited: dict[Any, str]) -> Iterator[tuple[str, xr.Dataset]]:
    members = dict(group.items())
    arrays = {name: one for name, one in members.items() if isinstance(one, h5py.Dataset)}
    scales = {name: one for name, one in arrays.items() if one.is_scale}
    dims = inherited | {one.id: name for name, one in scales.items()}
    variables = {
        name: xr.Variable((name,) if name in scales else _dims(one, dims), *_contents(one))
        for name, one in arrays.items()
        if name not in scales or not one.attrs.get("NAME", b"").startswith(_ONLY_A_DIMENSION)
    }
    raw = xr.Dataset(variables, attrs=_attributes(group))
    yield group.name, xr.decode_cf(raw, decode_timedelta=False).load()
    for inner in (one for name, one in members.items() if name not in arrays):
        yield from _groups(inner, dims)


def _dims(array: h5py.Dataset, names: dict[Any, str]) -> list[str]:
    references = array.attrs["DIMENSION_LIST"] if array.shape else ()
    return [names[h5py.h5r.dereference(own[-1], array.id)] for own in references]


def _contents(array: h5py.Dataset) -> tuple[np.ndarray, dict[str, Any]]:
    if h5py.check_string_dtype(array.dtype) and array.dtype == object:
        return np.array(array.asstr()[()], object).astype(str), _attributes(array)
    return np.asarray(array[()]), _attributes(array)


def _attributes(holder: h5py.Dataset | h5py.Group) -> dict[str, Any]:
    stored = holder.attrs
    return {name: _plain(stored[name]) for name in stored if name not in _HIDDEN}


def _plain(value: Any) -> Any:
    if isinstance(value, h5py.Empty):
        return "" if value.dtype.kind == "S" else np.array([], value.dtype)
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.ravel()[0]
    if isinstance(value, np.ndarray) and value.dtype.kind in "OS":
        return [*map(_plain, value)]
    return value.decode() if isinstance(value, bytes) else value
