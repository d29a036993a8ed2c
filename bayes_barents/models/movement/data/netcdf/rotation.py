"""Where the axes of a file's grid point, so that currents along them can be turned."""

import re

import numpy as np

from bayes_barents.errors import InputError
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.netcdf.files import loaded, text
from bayes_barents.models.movement.data.netcdf.variables import Source
from bayes_barents.models.movement.data.netcdf.window import Window

# Matched against a coordinate's axis, then its standard name, and then the dimension's name.
_AXES = {
    "x": r"x|projection_x_coordinate|(grid_)?longitude|r?lon|i|xi?_\w+",
    "y": r"y|projection_y_coordinate|(grid_)?latitude|r?lat|j|(y|eta)_\w+",
}
_REMEDY = "Rotate the currents to east and north, or"


def direction_of(source: Source, window: Window) -> np.ndarray:
    """The unit vector along which the source's current flows, as (east or north, point).

    It comes from the longitudes and latitudes, so it holds for any projection. The model's own
    projection keeps angles.
    """
    dims = {_axis_of(source, dim): dim for dim, size in source.places.items() if size > 1}
    if dims.keys() != _AXES.keys():
        raise InputError(
            f"{source.where}: is a current along the grid, whose x and y axes cannot be told. "
            f"{_REMEDY} give the grid's two coordinates the attributes axis = X and axis = Y."
        )
    along = {axis: _along(source, window, dims[axis]) for axis in _AXES}
    (xx, xy), (yx, yy) = along["x"], along["y"]
    if np.mean(xx * yy - xy * yx > 0) < 0.5:
        raise InputError(
            f"{source.where}: is a current along the grid, whose y axis does not point to the left "
            f"of its x axis. {_REMEDY} give the grid coordinates that grow along each axis."
        )
    (x, y), (north_x, north_y) = along[source.role], grid.north_at(*window.points.T)
    return np.array([x * north_y - y * north_x, x * north_x + y * north_y])


def _axis_of(source: Source, dim: str) -> str | None:
    axis = source.file.variables.get(dim)
    stated = [] if axis is None else [text(axis, "axis"), text(axis, "standard_name")]
    for mark in (*stated, dim):
        for name, pattern in _AXES.items():
            if re.fullmatch(pattern, mark.lower()):
                return name
    return None


def _along(source: Source, window: Window, dim: str) -> np.ndarray:
    """Unit vectors on the model's grid, as (x or y, point), in which the coordinate grows."""
    axis, sign = source.file.variables.get(dim), 1.0
    if axis is not None and axis.dims == (dim,):
        values = loaded(axis, source.at(dim))
        # By the majority, since a longitude may jump at its seam.
        rises, falls = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
        if min(rises, falls) > 1 or rises == falls or not np.isfinite(values).all():
            raise InputError(
                f"{source.at(dim)}: must rise or fall along the grid, to give the direction of "
                f"the current '{source.name}'."
            )
        sign = np.sign(rises - falls)
    with np.errstate(all="ignore"):
        steps = np.concatenate(
            [
                np.gradient(block.position, axis=[*block.slices].index(dim))[block.near]
                for block in window.blocks
            ]
        ).T
        return sign * steps / np.hypot(*steps)
