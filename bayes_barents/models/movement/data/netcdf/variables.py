"""A variable that holds a field, and which of its dimensions are place, level and time."""

import math
from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.models.movement.data.netcdf import limits, names
from bayes_barents.models.movement.data.netcdf.files import text


@dataclass(frozen=True, eq=False)
class Source:
    """One variable of one file. The coordinates are given by their names in the file."""

    path: Path
    file: xr.Dataset
    name: str
    role: str
    lon: str
    lat: str
    level: str | None
    time: str | None

    @property
    def where(self) -> str:
        return self.at(self.name)

    @property
    def variable(self) -> xr.Variable:
        return self.file.variables[self.name]

    @property
    def places(self) -> dict[str, int]:
        """The horizontal dimensions, in the variable's order, and their sizes."""
        spanned = {*self.file.variables[self.lon].dims, *self.file.variables[self.lat].dims}
        return {str(dim): size for dim, size in self.variable.sizes.items() if dim in spanned}

    def at(self, name: str) -> str:
        return f"{self.path}, variable '{name}'"


def source_of(path: Path, file: xr.Dataset, name: str, role: str) -> Source:
    """Find the variable's coordinates, and check all that the header alone can show."""
    variable, where = file.variables[name], f"{path}, variable '{name}'"
    if len({*variable.dims}) < variable.ndim:
        raise InputError(f"{where}: has the same dimension twice.")
    if not variable.size:
        raise InputError(f"{where}: is empty.")
    # The variable's own coordinates come first, as a staggered grid has several sets.
    own = [*text(variable, "coordinates").split(), *map(str, variable.dims)]
    fitting = {
        key: other
        for key in (*own, *map(str, file.variables))
        if key != name
        and (other := file.variables.get(key)) is not None
        and len({*other.dims} & {*variable.dims}) == other.ndim
    }
    lon, lat = (_horizontal(fitting, axis, where) for axis in ("longitude", "latitude"))
    places = {*fitting[lon].dims, *fitting[lat].dims}
    level = time = None
    if role in names.CHANGING:
        others = {k: v for k, v in fitting.items() if v.ndim < 2 and not places & {*v.dims}}
        times = [k for k, v in others.items() if _is_time(k, v, k in own)]
        time = max(times, key=lambda key: others[key].size, default=None)
        level = next(
            (k for k, v in others.items() if v.dims == (k,) and k != time and _is_vertical(k, v)),
            None,
        )
    used = places.union(*(fitting[key].dims for key in (level, time) if key))
    if extra := [dim for dim, size in variable.sizes.items() if dim not in used and size > 1]:
        raise InputError(f"{where}: has the dimension {listing(extra)}, which cannot be used.")
    if len(places) > 2:
        raise InputError(f"{where}: its longitude and latitude have more than two dimensions.")
    for key, limit in ((level, limits.LEVELS), (time, limits.TIMES)):
        limit.require(fitting[key].size if key else 1, where)
    source = Source(path, file, name, role, lon, lat, level, time)
    limits.POINTS.require(math.prod(source.places.values()), where)
    names.conversion(variable, role, where)
    return source


def _horizontal(candidates: dict[str, xr.Variable], name: str, where: str) -> str:
    unit = "degrees_east" if name == "longitude" else "degrees_north"
    for key, axis in candidates.items():
        marks = {text(axis, "standard_name"), text(axis, "units"), key.lower()}
        if marks & {name, name[:3], unit} and axis.dims:
            return key
    raise InputError(f"{where}: has no {name}. Give it one with the units {unit}.")


def _is_time(name: str, axis: xr.Variable, is_own: bool) -> bool:
    stated = text(axis, "standard_name")
    if " since " not in text(axis, "units") or (
        stated == "forecast_reference_time" and not axis.dims
    ):
        return False
    return is_own or "time" in (name, stated)


def _is_vertical(name: str, axis: xr.Variable) -> bool:
    return (
        "depth" in (name, text(axis, "standard_name"))
        or "positive" in axis.attrs
        or text(axis, "axis") == "Z"
    )
