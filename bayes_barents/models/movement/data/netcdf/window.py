"""The part of a file's grid that is read: around the Barents Sea, and down to 200 m."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.netcdf import limits, names
from bayes_barents.models.movement.data.netcdf.files import loaded, text
from bayes_barents.models.movement.data.netcdf.variables import Source

_LAYERS_M = ((0, 200), (100, 200))  # capelin's and cod's, as in the paper
_MARGIN_SQUARES = 5
_VALUES_AT_ONCE = 10_000_000


@dataclass(frozen=True)
class Block:
    """A rectangle of the file's grid. The arrays have its dimensions."""

    slices: dict[str, slice]
    position: np.ndarray  # x and y in the model's squares, along a last axis
    near: np.ndarray  # whether a point is on the model's grid or its margin


@dataclass(frozen=True)
class Window:
    blocks: list[Block]
    levels: range
    thickness: np.ndarray  # (layer, level in `levels`), in m

    @property
    def points(self) -> np.ndarray:
        """(point, x or y), in the order of `read`."""
        return np.concatenate([block.position[block.near] for block in self.blocks])

    @property
    def size(self) -> int:
        """How many values are loaded for each time."""
        return len(self.levels) * sum(block.near.size for block in self.blocks)

    def read(self, source: Source, position: int = 0) -> np.ndarray:
        """Means over each species' depths at one time, as (layer, point), in the model's units.

        Where the sea is shallower than the cod's layer, cod get the mean of the capelin's.
        """
        factor, offset = names.conversion(source.variable, source.role, source.where)
        means = np.concatenate([self._means(source, position, b) for b in self.blocks], axis=1)
        return np.where(np.isnan(means), means[0], means) * factor + offset

    def _means(self, source: Source, position: int, block: Block) -> np.ndarray:
        kept = [source.level] if source.level else []
        times = source.file.variables[source.time].dims if source.time else ()
        chosen = {d: position * (d in times) for d in source.variable.dims if d not in kept}
        cropped = source.variable.isel({**chosen, **block.slices})
        total, weight = np.zeros((2, len(_LAYERS_M), block.near.sum()))
        count = max(_VALUES_AT_ONCE // block.near.size, 1)
        for first in range(0, len(self.levels), count):
            levels, thickness = (
                self.levels[first : first + count],
                self.thickness[:, first : first + count],
            )
            part = cropped.isel(dict.fromkeys(kept, slice(levels.start, levels.stop)))
            values = xr.Variable(part.dims, loaded(part, source.where))
            flat = values.transpose(*kept, *block.slices).to_numpy()[..., block.near]
            flat = flat.reshape(len(levels), -1)
            if np.isinf(flat).any():
                raise InputError(f"{source.where}: has infinite values. Mark them by _FillValue.")
            total += thickness @ np.nan_to_num(flat)
            weight += thickness @ ~np.isnan(flat)
        return total / np.where(weight > 0, weight, np.nan)


def window_of(source: Source) -> Window:
    lon, lat = (_coordinate(source, name) for name in (source.lon, source.lat))
    with np.errstate(all="ignore"):
        x, y = grid.to_grid(lon, lat)
    near = (np.abs(x - grid.COLUMNS / 2) < grid.COLUMNS / 2 + _MARGIN_SQUARES) & (
        np.abs(y - grid.ROWS / 2) < grid.ROWS / 2 + _MARGIN_SQUARES
    )
    near &= (np.abs(lat) <= 90) & (np.abs(lon) <= 720)
    if not near.any():
        raise InputError(
            f"{source.where}: has no point in the Barents Sea. Look at '{source.lon}' and "
            f"'{source.lat}', which must be longitude and latitude in degrees."
        )
    spans = [_spans(np.unique(along), near.shape[i]) for i, along in enumerate(np.nonzero(near))]
    count = math.prod(sum(span.stop - span.start for span in one) for one in spans)
    limits.NEAR_POINTS.require(count, source.where)
    blocks = [
        Block(
            dict(zip(source.places, part, strict=True)),
            np.stack([x[part], y[part]], axis=-1),
            near[part].copy(),
        )
        for part in product(*spans)
        if near[part].any()
    ]
    return Window(blocks, *_layers(source))


def require_same_grid(source: Source, first: Source, in_full: bool) -> None:
    """Refuse a source on another grid. Only `in_full` loads and compares the coordinates."""

    def refuse(difference: str) -> InputError:
        return InputError(
            f"{source.where}: is on another grid than in {first.path.name}: {difference}. The "
            "files of one field must share their grid and levels."
        )

    if source is first:
        return
    if [*source.places.items()] != [*first.places.items()]:
        shapes = (" × ".join(f"{n} {d}" for d, n in s.places.items()) for s in (source, first))
        raise refuse(" against ".join(shapes))
    if not _alike(_depths(source), _depths(first)):
        raise refuse("its levels differ")
    for own, other in ((source.lon, first.lon), (source.lat, first.lat)) * in_full:
        if not _alike(_coordinate(source, own), _coordinate(first, other)):
            raise refuse(f"its '{own}' differs")


def _alike(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and np.allclose(one, other, atol=1e-4, equal_nan=True)


def _coordinate(source: Source, name: str) -> np.ndarray:
    """Longitude or latitude, shaped to broadcast over the source's horizontal dimensions."""
    axis = source.file.variables[name]
    values = xr.Variable(axis.dims, loaded(axis, source.at(name)))
    return values.set_dims([*source.places]).to_numpy()


def _spans(wanted: np.ndarray, size: int) -> list[slice]:
    """The slices to read along one axis: two if its seam crosses the sea, as 0–360°E's does.

    Each slice has a point to spare at its ends, from which the axes get their direction.
    """
    gaps = np.diff(wanted)
    has_seam = gaps.max(initial=0) > max(size // 4, 3)
    parts = np.split(wanted, [gaps.argmax() + 1] if has_seam else [])
    return [slice(max(int(part[0]) - 1, 0), min(int(part[-1]) + 2, size)) for part in parts]


def _depths(source: Source) -> np.ndarray:
    """The levels' depths in m. A single level serves both species, whatever its depth."""
    if not source.level or source.file.variables[source.level].size == 1:
        return np.zeros(1)
    axis = source.file.variables[source.level]
    if (text(axis, "units") or "m" * (source.level == "depth")).lower() not in names.METRES:
        raise InputError(
            f"{source.where}: its levels do not have the units m. Give it fixed depths."
        )
    depths = np.abs(loaded(axis, source.at(source.level)))
    if not np.isfinite(depths).all() or len(np.unique(depths)) < len(depths):
        raise InputError(f"{source.at(source.level)}: a level is missing or repeated.")
    return depths


def _layers(source: Source) -> tuple[range, np.ndarray]:
    """The levels that reach into a species' depths, and how many metres of those each has."""
    depths = _depths(source)
    ordered = np.sort(depths)
    edges = np.array([0, *(ordered[1:] + ordered[:-1]) / 2, np.inf])
    thickness = np.array([np.diff(edges.clip(*layer)) for layer in _LAYERS_M])
    thickness = thickness[:, np.searchsorted(ordered, depths)]
    used = np.flatnonzero(thickness.any(axis=0))
    return range(used[0], used[-1] + 1), thickness[:, used[0] : used[-1] + 1]
