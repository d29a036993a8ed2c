"""The user's CF NetCDF files, regridded."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.spatial import KDTree

from bayes_barents.errors import InputError
from bayes_barents.formatting import listing, percent, shortlist
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import KNOTS

_STANDARD_NAMES = {
    "temperature": ("sea_water_temperature", "sea_water_potential_temperature"),
    "eastward": ("eastward_sea_water_velocity",),
    "northward": ("northward_sea_water_velocity",),
    "depth": tuple(
        f"sea_floor_depth_below_{of}" for of in ("geoid", "sea_surface", "mean_sea_level")
    ),
}
DISTRIBUTIONS = ("capelin", "immature_cod", "mature_cod")
_CELSIUS = (
    "degc",
    "degree_c",
    "degrees_c",
    "degree_celsius",
    "degrees_celsius",
    "celsius",
    "deg_c",
)
_METRES = ("m", "meter", "meters", "metre", "metres")
# A factor and an offset, to °C, km a day and m.
_SPEEDS = {
    **dict.fromkeys(("m s-1", "m/s", "m s**-1", "m s^-1", "meter second-1"), (86.4, 0)),
    **dict.fromkeys(("cm s-1", "cm/s"), (0.864, 0)),
}
_UNITS: dict[str, Any] = {
    "temperature": {**dict.fromkeys(_CELSIUS, (1, 0)), "k": (1, -273.15), "kelvin": (1, -273.15)},
    "eastward": _SPEEDS,
    "northward": _SPEEDS,
    "depth": dict.fromkeys(_METRES, (1, 0)),
}
_PLAUSIBLE = {
    "temperature": (-3, 25),
    "eastward": (-260, 260),
    "northward": (-260, 260),
    "depth": (0, 6000),
}
_LAYERS_M = ((0, 200), (100, 200))  # capelin's and cod's, as in the paper
_NEAR_SQUARES = 3
# Of the open Barents Sea. Beyond a file's edge, the nearest value is carried on.
_LEAST_COVERED = 0.9
_LONGEST_GAP_DAYS, _HELD_DAYS = 190, 31


def fields_in(
    paths: Sequence[str], year: int | None
) -> tuple[dict[str, np.ndarray], dict[str, str]]:
    """The fields of a `Forcing` that the files have, and the name of the file of each."""
    fields: dict[str, np.ndarray] = {}
    origins: dict[str, str] = {}
    for path in map(Path, paths):
        with _opened(path) as file:
            for role, name in _roles(file, path).items():
                if role in fields:
                    raise InputError(f"{path}: has {role}, as {origins[role]} does. Give it once.")
                where = f"{path}, variable '{name}'"
                fields[role], origins[role] = _field(file[name], file, role, year, where), path.name
    if ("eastward" in fields) != ("northward" in fields):
        raise InputError(f"{listing(paths)}: a current needs both its eastward and northward part.")
    if "eastward" in fields:
        east, north, (x, y) = (
            fields.pop("eastward"),
            fields.pop("northward"),
            grid.north_at(grid.X, grid.Y),
        )
        fields["current"] = np.stack([north * x + east * y, north * y - east * x], axis=2)
        origins["current"] = listing({origins.pop("eastward"): 0, origins.pop("northward"): 0})
    return fields, origins


def _opened(path: Path) -> xr.Dataset:
    if not path.is_file():
        raise InputError(f"{path}: no such file. options.forcing lists CF NetCDF files.")
    try:
        return xr.open_dataset(path, decode_timedelta=False)
    except (OSError, ValueError, TypeError, KeyError, IndexError, ImportError) as error:
        if "calendar" in str(error):
            raise InputError(
                f"{path}: its times cannot be read. Use the standard calendar."
            ) from error
        raise InputError(
            f"{path}: cannot be read. It is cut short, or is no NetCDF file."
        ) from error


def _roles(file: xr.Dataset, path: Path) -> dict[str, str]:
    roles = {name: name for name in DISTRIBUTIONS if name in file}
    for role, wanted in _STANDARD_NAMES.items():
        names = [str(n) for n in file.variables if file[n].attrs.get("standard_name") in wanted]
        if len(names) > 1:
            raise InputError(f"{path}: {listing(names)} are all {role}. Keep one.")
        roles |= dict.fromkeys([role] * len(names), "".join(names))
    stated = {file[name].attrs.get("standard_name") for name in file.variables}
    if "sea_water_x_velocity" in stated and "eastward" not in roles:
        raise InputError(f"{path}: has currents along its own grid. Rotate them to east and north.")
    if not roles:
        known = listing(names[0] for names in _STANDARD_NAMES.values())
        raise InputError(
            f"{path}: has nothing to use. Looked for: the standard names {known}; and variables "
            f"named {listing(DISTRIBUTIONS)}. It has {shortlist(file.data_vars) or 'none'}."
        )
    return roles


def _field(
    values: xr.DataArray, file: xr.Dataset, role: str, year: int | None, where: str
) -> np.ndarray:
    lon, lat = xr.broadcast(
        *(_axis(file, values, name, where) for name in ("longitude", "latitude"))
    )
    places, unit = lon.dims, str(values.attrs.get("units", "")).strip().lower()
    if role in _UNITS and unit not in _UNITS[role]:
        raise InputError(f"{where}: its units are '{unit}'. Valid ones: {', '.join(_UNITS[role])}.")
    changes = role in ("temperature", "eastward", "northward")
    if changes:
        values = _in_layers(_at_knots(values, year, where), where)
    values = values.squeeze([d for d in values.dims if values.sizes[d] == 1 and d not in places])
    if extra := [str(d) for d in values.dims if d not in (*places, "knot", "layer")]:
        raise InputError(f"{where}: has the dimension {listing(extra)}, which cannot be used.")
    flat = values.transpose(*("knot", "layer") * changes, *places).to_numpy().astype(float)
    flat = flat.reshape(*flat.shape[: -len(places)], -1)
    points = np.column_stack(grid.to_grid(lon.to_numpy().ravel(), lat.to_numpy().ravel()))
    if role in DISTRIBUTIONS:
        return _distribution(flat, points, where)
    factor, offset = _UNITS[role][unit]
    field = np.apply_along_axis(_regridded, -1, flat * factor + offset, points, where)
    low, high = _PLAUSIBLE[role]
    if field[..., grid.sea()].min() < low or field[..., grid.sea()].max() > high:
        what = "current" if role.endswith("ward") else role
        raise InputError(
            f"{where}: has values that no {what} here can have. Look "
            "at its units, its sign, and whether missing values are marked by _FillValue."
        )
    return field


def _axis(file: xr.Dataset, values: xr.DataArray, name: str, where: str) -> xr.DataArray:
    unit = "degrees_east" if name == "longitude" else "degrees_north"
    for key in (*file.coords, *(other for other in file.data_vars if other != values.name)):
        axis = file[key]
        marks = (axis.attrs.get("standard_name"), axis.attrs.get("units"), str(key).lower())
        if {*marks} & {name, name[:3], unit} and axis.dims and {*axis.dims} <= {*values.dims}:
            return file[key].reset_coords(drop=True)
    raise InputError(f"{where}: has no {name}. Give it one with the units {unit}.")


def _at_knots(values: xr.DataArray, year: int | None, where: str) -> xr.DataArray:
    """One time holds all year, and twelve months of one year are a climatology."""
    time = next((d for d in values.dims if values[d].dtype.kind == "M"), None)
    if time is None or values.sizes[time] == 1:
        return values.squeeze(time or [], drop=True).expand_dims(knot=len(KNOTS))
    values = values.sortby(time)
    times = pd.DatetimeIndex(values[time].to_numpy())
    if times.month.tolist() == [*range(1, 13)]:
        days = (times - pd.Timestamp(times.year[0], 10, 1)).days.to_numpy()
        weights = [np.interp(KNOTS, days, one, period=KNOTS[-1]) for one in np.eye(12)]
    else:
        first = times.year[0] + (times[0] > pd.Timestamp(times.year[0], 11, 1))
        start = pd.Timestamp(first if year is None else year, 10, 1)
        days = np.asarray((times - start) / pd.Timedelta(days=1))
        needed = np.unique([np.searchsorted(days, KNOTS) - 1, np.searchsorted(days, KNOTS)])
        needed = needed[(needed >= 0) & (needed < len(days))]
        is_short = days[0] > _HELD_DAYS or days[-1] < KNOTS[-1] - _HELD_DAYS
        if is_short or np.diff(days[needed]).max() > _LONGEST_GAP_DAYS:
            raise InputError(
                f"{where}: its times ({times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}) do not cover "
                f"the year from {start:%Y-%m-%d}, at least twice a year. Set options.year, or give "
                "one time, or twelve months."
            )
        values = values.isel({time: needed})
        weights = [np.interp(KNOTS, days[needed], one) for one in np.eye(len(needed))]
    return xr.dot(values, xr.DataArray(weights, dims=(time, "knot")), dim=[time])


def _in_layers(values: xr.DataArray, where: str) -> xr.DataArray:
    """Means over each species' depths. Where the sea is shallower, cod get capelin's."""

    def is_vertical(axis: xr.DataArray) -> bool:
        return (
            axis.attrs.get("standard_name") == "depth"
            or "positive" in axis.attrs
            or axis.attrs.get("axis") == "Z"
            or axis.name == "depth"
        )

    level = next((d for d in values.dims if is_vertical(values[d])), None)
    if level is None or values.sizes[level] == 1:
        return values.squeeze(level or [], drop=True).expand_dims(layer=2)
    if (
        str(values[level].attrs.get("units", "m" if level == "depth" else "")).lower()
        not in _METRES
    ):
        raise InputError(f"{where}: its levels do not have the units m. Give it fixed depths.")
    values = values.isel({level: np.argsort(np.abs(values[level].to_numpy()))})
    depths = np.abs(values[level].to_numpy())
    edges = np.array([0, *(depths[1:] + depths[:-1]) / 2, np.inf])
    thickness = xr.DataArray(
        [np.diff(edges.clip(*layer)) for layer in _LAYERS_M], dims=("layer", level)
    )
    means = values.weighted(thickness).mean([level])
    return means.fillna(means.isel(layer=0))


def _sampled(values: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each square's mean, or else the nearest value; and how many squares away that is."""
    known = np.isfinite(values) & np.isfinite(points).all(axis=1)
    known &= np.abs(points - grid.POLE).max(axis=1) < 2 * grid.ROWS
    if not known.any():
        return np.zeros(grid.SQUARES), np.full(grid.SQUARES, np.inf)
    values, points = values[known], points[known]
    distance, nearest = KDTree(points).query(np.column_stack([grid.X, grid.Y]))
    inside = grid.is_on_grid(*points.T)
    squares = grid.square_of(*points[inside].T)
    total, count = (np.bincount(squares, w, grid.SQUARES) for w in (values[inside], None))
    return np.where(count > 0, total / np.maximum(count, 1), values[nearest]), distance


def _regridded(values: np.ndarray, points: np.ndarray, where: str) -> np.ndarray:
    field, distance = _sampled(values, points)
    middle = grid.sea() & (np.abs(grid.LON - 35) < 18) & (np.abs(grid.LAT - 74.5) < 4.5)
    if (covered := (distance[middle] <= _NEAR_SQUARES).mean()) < _LEAST_COVERED:
        raise InputError(
            f"{where}: has values within {_NEAR_SQUARES * grid.SQUARE_KM} km of only "
            f"{percent(covered)} of the sea at 17–53°E and 70–79°N, at some time or depth. Fill "
            "its gaps, or give a wider or finer grid."
        )
    return field


def _distribution(density: np.ndarray, points: Any, where: str) -> np.ndarray:
    """Missing is no fish, and so is all that lies outside the file."""
    field, distance = _sampled(np.nan_to_num(density, posinf=-1), points)
    field = field * (distance <= _NEAR_SQUARES / 2) * grid.sea()
    if field.min() < 0:
        raise InputError(f"{where}: a density cannot be negative. Is a missing value not marked?")
    if not field.sum() > 0:
        raise InputError(f"{where}: has no fish in this sea.")
    return field
