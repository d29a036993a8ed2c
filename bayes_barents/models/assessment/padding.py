"""The assessment with spare years and cells, so that one compiled program serves many data sets.

The filling is independent of all that is real, so it leaves the posterior as it is.
"""

from typing import Any

import jax
import numpy as np
import xarray as xr

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.assessment.data.arrays import Cells, Inputs
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.assessment.dimensions import Coordinates, coordinates, series_by_prior
from bayes_barents.models.assessment.inputs import inputs_of, named_arrays
from bayes_barents.models.assessment.model import model_of
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.trajectory import STATE_PARTS, starting_states
from bayes_barents.specification.definition import Frame, Refill, Specification

# Each count is rounded up to a multiple of these. More room would slow every fit.
_YEARS, _GAPS, _UNSPLIT, _PARTIAL = 6, 18, 4, 3
_FORECAST_CLASSES = 3
_BY_YEAR = ("sizes", "coverage", "fishery", "cod", "covariates", "yearly")
_MASKS = ("used", "value", "is_last", "is_evidence", "cod_errors", "covariates", "is_unknown")


def frame_of(data: Dataset, spec: Specification) -> Frame:
    """The model with room for these data, and for any that are shorter or a little longer."""
    history = history_of(data, spec.options)
    inputs = inputs_of(history)
    room = _with_room(inputs, history)
    coords = _numbered(coordinates(history, inputs), inputs, room)

    def refill(data: Dataset, other: Specification) -> Refill | None:
        # A series has its own column and prior, so none may take the place of another.
        ours, theirs = (series_by_prior(one.options) for one in (spec, other))
        if any(names not in ((), ours[prior]) for prior, names in theirs.items()):
            return None
        return _refill(history_of(data, other.options), room, coords)

    shapes = {name: values.shape for name, values in named_arrays(room).items()}
    return Frame(lambda: model_of(_filled(inputs, room), coords, spec), shapes, refill)


def _with_room(inputs: Inputs, history: History) -> Inputs:
    """The last year and the last cells are repeated, so that all the filling can be computed."""

    def longer(part: Any, size: int) -> Any:
        return jax.tree.map(lambda a: np.take(a, np.arange(size), axis=0, mode="clip"), part)

    def in_steps(cells: Cells, step: int) -> Cells:
        return longer(cells, _rounded_up(len(cells.place), step))

    years = _rounded_up(len(history.years), _YEARS)
    room = inputs._replace(**{name: longer(getattr(inputs, name), years) for name in _BY_YEAR})
    observations = {
        kind.name: in_steps(
            inputs.observations[kind.name], years * (len(kind.columns(history.options)) or 1)
        )
        for kind in OBSERVATIONS
    }
    return room._replace(
        cod=room.cod._replace(cod_errors=np.zeros((years, years))),
        gaps=in_steps(inputs.gaps, _GAPS),
        unsplit=in_steps(inputs.unsplit, _UNSPLIT),
        partial=in_steps(inputs.partial, _PARTIAL),
        observations=observations,
    )


def _rounded_up(count: int, step: int) -> int:
    return -(-count // step) * step


def _numbered(own: Coordinates, inputs: Inputs, room: Inputs) -> Coordinates:
    """The dimensions of `room`. Their true labels are given when the filling is cut off."""
    years = len(room.yearly.is_last)
    spare = years - len(inputs.yearly.is_last)
    sizes = {
        **{
            dim: len(own[dim]) + spare for dim in ("year", "survey_year", "past_year", "class_year")
        },
        "catch_year": len(room.unsplit.place),
        "partial_year": len(room.partial.place),
        "state": years * len(STATE_PARTS) + len(room.gaps.place),
        **{f"{name}_cell": len(cells.place) for name, cells in room.observations.items()},
    }
    return {dim: np.arange(sizes.get(dim, len(labels))) for dim, labels in own.items()}


def _filled(inputs: Inputs, room: Inputs) -> Inputs:
    """`inputs` in the shapes of `room`, with the filling marked as unused."""

    def filled(path: Any, own: Any, spare: Any) -> np.ndarray:
        values = np.array(np.multiply(spare, not path[-1].name.endswith(_MASKS)), float)
        values[tuple(map(slice, np.shape(own)))] = own
        return values

    return jax.tree.map_with_path(filled, inputs, room)


def _refill(history: History, room: Inputs, numbered: Coordinates) -> Refill | None:
    own = inputs_of(history)
    pairs = zip(jax.tree.leaves(own), jax.tree.leaves(room), strict=True)
    if any(np.greater(np.shape(one), np.shape(spare)).any() for one, spare in pairs):
        return None
    inputs, coords, years = _filled(own, room), coordinates(history, own), len(history.years)
    places = {dim: np.arange(len(labels)) for dim, labels in coords.items()}
    # The forecast year classes come after the spare years, and so do the estimated lengths.
    spare = len(room.yearly.is_last) - years
    places["class_year"][-_FORECAST_CLASSES:] += spare
    places["state"][years * len(STATE_PARTS) :] += spare * len(STATE_PARTS)

    def trimmed(group: xr.Dataset) -> xr.Dataset:
        group = group.drop_dims(numbered.keys() - coords.keys(), errors="ignore")
        group = group.isel(places, missing_dims="ignore")
        return group.assign_coords({dim: coords[dim] for dim in coords if dim in group.dims})

    starts = {"states": starting_states(inputs)}
    return Refill(named_arrays(inputs), trimmed, starts, named_arrays(own))
