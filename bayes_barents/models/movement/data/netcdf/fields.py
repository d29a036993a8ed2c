"""One variable, from all of its files, as a field on the model's grid."""

from collections.abc import Sequence

import numpy as np

from bayes_barents.errors import InputError
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.netcdf import limits, names
from bayes_barents.models.movement.data.netcdf.regridding import Regridder
from bayes_barents.models.movement.data.netcdf.rotation import direction_of
from bayes_barents.models.movement.data.netcdf.times import Step
from bayes_barents.models.movement.data.netcdf.variables import Source
from bayes_barents.models.movement.data.netcdf.window import require_same_grid, window_of

# In °C, km a day and m.
_PLAUSIBLE = {"temperature": (-3, 25), "current": (-260, 260), "depth": (0, 6000)}


def constant_field(sources: Sequence[Source]) -> np.ndarray:
    """Depth or a density, as (square,). Every file of a series may repeat it."""
    first, window = sources[0], window_of(sources[0])
    limits.VALUES.require(window.size * len(sources), first.where)
    values = window.read(first)[0]
    for source in sources[1:]:
        require_same_grid(source, first, in_full=True)
        if not np.allclose(window.read(source)[0], values, atol=0, equal_nan=True):
            raise InputError(
                f"{source.path}: has {source.role}, as {first.path.name} does, and with other "
                "values. Give it once."
            )
    regridder = Regridder(window.points)
    if first.role in names.DISTRIBUTIONS:
        return regridder.distribution(values, first.where)
    return _plausible(regridder.field(values, first.where), first)


def changing_field(steps: Sequence[Step]) -> np.ndarray:
    """Temperature or a current, as (knot, layer, square).

    A current along one of the file's own axes is (knot, east or north, layer, square).
    """
    first, window = steps[0].source, window_of(steps[0].source)
    limits.VALUES.require(window.size * len(steps), first.where)
    for source in dict.fromkeys(step.source for step in steps):
        require_same_grid(source, first, in_full=True)
    parts = direction_of(first, window)[:, None] if first.role in names.ALONG_GRID else 1.0
    regridder, fields = Regridder(window.points), []
    for source, position, *_ in steps:
        values = parts * window.read(source, position)
        field = np.apply_along_axis(regridder.field, -1, values, source.where)
        fields.append(_plausible(field, source))
    return np.tensordot([step.weights for step in steps], fields, (0, 0))


def _plausible(field: np.ndarray, source: Source) -> np.ndarray:
    what = names.field_of(source.role)
    (low, high), at_sea = _PLAUSIBLE[what], field[..., grid.sea()]
    if not ((low <= at_sea) & (at_sea <= high)).all():
        raise InputError(
            f"{source.where}: has values that no {what} here can have. Look at its units, its "
            "sign, and whether missing values are marked by _FillValue or valid_min."
        )
    return field
