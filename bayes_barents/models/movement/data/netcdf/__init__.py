"""The user's CF NetCDF files, cropped and regridded."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bayes_barents.errors import InputError
from bayes_barents.formatting import listing, shortlist
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.netcdf import files, names
from bayes_barents.models.movement.data.netcdf.fields import changing_field, constant_field
from bayes_barents.models.movement.data.netcdf.times import steps_of
from bayes_barents.models.movement.data.netcdf.variables import Source, source_of
from bayes_barents.models.movement.data.netcdf.window import require_same_grid


class Reading(NamedTuple):
    fields: dict[str, np.ndarray]  # those of a `Forcing` that the files have
    origins: dict[str, str]  # the files of each field
    notes: list[str]  # on what was not read, or was filled in


def fields_in(paths: Sequence[str], year: int | None) -> Reading:
    """Read files, folders or patterns, for the year from 1 October of `year`."""
    notes: list[str] = []
    with ExitStack() as stack:
        found: dict[str, list[Source]] = {}
        for path in files.listed(paths, notes):
            file = stack.enter_context(files.opened(path))
            for role, name in names.roles_in(file, path).items():
                found.setdefault(role, []).append(source_of(path, file, name, role))
        _require_whole_current(found)
        notes += _unread([source for sources in found.values() for source in sources])
        # The headers are checked first, because that needs no values to be read.
        for first, *others in found.values():
            for source in others:
                require_same_grid(source, first, in_full=False)
        try:
            steps = {r: steps_of(found[r], year, notes) for r in found if r in names.CHANGING}
        except InputError as error:
            held = listing(dict.fromkeys(map(names.field_of, found)))
            raise InputError(f"{error} The fields found are: {held}.") from error
        if len(autumns := {own[0].autumn or 0 for own in steps.values()} - {0}) > 1:
            notes.append(
                f"The fields are read for different years, from the autumns of "
                f"{listing(sorted(autumns))}. Set options.year to have them for one."
            )
        fields = {
            role: changing_field(steps[role]) if role in steps else constant_field(sources)
            for role, sources in found.items()
        }
    # Values that were never written can read as zeros, which are a plausible temperature.
    if "temperature" in fields and np.ptp(fields["temperature"]) < 1e-9:
        notes.append(
            f"The temperature in {_files_of(found['temperature'])} is "
            f"{fields['temperature'].mean():z.1f} °C everywhere, all year. Was it ever written?"
        )
    if "x" in fields:
        fields["eastward"], fields["northward"] = (fields.pop("x") + fields.pop("y")).swapaxes(0, 1)
    if "eastward" in fields:
        east, north = fields.pop("eastward"), fields.pop("northward")
        x, y = grid.north_at(grid.X, grid.Y)
        fields["current"] = np.stack([north * x + east * y, north * y - east * x], axis=2)
    origins = {
        field: _files_of(
            [s for role in found if names.field_of(role) == field for s in found[role]]
        )
        for field in fields
    }
    return Reading(fields, origins, [*dict.fromkeys(notes)])


def _files_of(sources: Sequence[Source]) -> str:
    return shortlist((path.name for path in dict.fromkeys(s.path for s in sources)), 2)


def _require_whole_current(found: dict[str, list[Source]]) -> None:
    parts = [role for role in found if names.field_of(role) == "current"]
    if parts and {*parts} not in ({*names.GEOGRAPHIC}, {*names.ALONG_GRID}):
        raise InputError(
            f"{_files_of([found[role][0] for role in parts])}: a current needs both its eastward "
            "and northward part, or else both its parts along the grid's x and y. The parts "
            f"found are: {listing(parts)}."
        )


def _unread(sources: Sequence[Source]) -> list[str]:
    """Notes that name the gridded variables and the groups from which no field is read."""
    by_file: dict[Path, list[Source]] = {}
    for source in sources:
        by_file.setdefault(source.path, []).append(source)
    alike: dict[str, list[Source]] = {}
    for path, own in by_file.items():
        file, used = own[0].file, {name for s in own for name in (s.name, s.lon, s.lat)}
        bounds = {files.text(variable, "bounds") for variable in file.variables.values()}
        places = {dim for source in own for dim in source.places}
        unread = [
            str(name)
            for name, variable in file.data_vars.variables.items()
            if name not in used | bounds
            and not str(name).endswith(("_bounds", "_bnds"))
            and (variable.ndim > 1 or places & {*variable.dims})
        ]
        unread += [f"the group {name}" for name in files.groups_in(path)]
        if unread:
            alike.setdefault(listing(sorted(unread)), []).append(own[0])
    return [
        f"Not read in {_files_of(own)}: {unread}. Temperature, currents and depth are found by "
        "their standard_name."
        for unread, own in alike.items()
    ]
