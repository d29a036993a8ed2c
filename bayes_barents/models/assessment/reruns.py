"""Other years and other forms, for a model that is already compiled."""

from typing import Any

import jax
import numpy as np
import xarray as xr

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.models.assessment.history import Inputs, history_of
from bayes_barents.models.assessment.model import coordinates, named_arrays
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.surroundings import COVARIATES
from bayes_barents.models.definition import Refill
from bayes_barents.models.specification import Specification

_FORECAST_CLASSES = 3
_LOOSE_CATCH_ERROR = 0.25


def refill(data: Dataset, compiled: Specification, spec: Specification) -> Refill | None:
    frame, own = (history_of(data, of.options) for of in (compiled, spec))
    inputs = _in_the_shape_of(own.inputs, frame.inputs)
    if inputs is None or own.years[0] != frame.years[0]:
        return None
    coords = coordinates(own.years)
    places = {dim: np.arange(len(values)) for dim, values in coords.items()}
    # The forecast year classes come after the filling.
    places["class_year"][-_FORECAST_CLASSES:] += len(frame.years) - len(own.years)

    def trimmed(posterior: xr.Dataset) -> xr.Dataset:
        return posterior.isel(places).assign_coords(coords)

    return Refill(named_arrays(inputs), trimmed)


def _in_the_shape_of(inputs: Inputs, frame: Inputs) -> Inputs | None:
    """`inputs` filled up from a longer fit's, with the filling unused; None if they do not fit."""
    pairs = zip(jax.tree.leaves(inputs), jax.tree.leaves(frame), strict=True)
    if any(np.greater(np.shape(own), np.shape(room)).any() for own, room in pairs):
        return None

    def filled(path: Any, own: Any, room: Any) -> np.ndarray:
        is_mask = path[-1].name.endswith(("used", "is_last", "cod_errors"))
        values = np.array(np.multiply(room, not is_mask), float)
        values[tuple(map(slice, np.shape(own)))] = own
        return values

    return jax.tree.map_with_path(filled, inputs, frame)


def alternatives(data: Dataset, options: Options) -> dict[str, dict[str, Any]]:
    """Each structural option turned over, where the data allow it and it changes anything."""
    is_type_2, is_fitted = options.predation == "type_2", options.ogive == "fitted"
    changes: dict[str, dict[str, Any]] = {
        f"Predation of type {'III' if is_type_2 else 'II'}": {
            "predation": "type_3" if is_type_2 else "type_2"
        },
        "Knife edge at 14 cm" if is_fitted else "Fitted ogive": {
            "ogive": "14_cm" if is_fitted else "fitted"
        },
    }
    if options.catch_error < _LOOSE_CATCH_ERROR:
        changes["Past catches tell little of the stock"] = {"catch_error": _LOOSE_CATCH_ERROR}
    changes["Cod twice as uncertain"] = {"cod_cv": min(2 * options.cod_cv, 2.0)}
    for name in (*COVARIATES, "consumption_series"):
        is_on = getattr(options, name)
        changes[f"{'Without' if is_on else 'With'} {name.replace('_', ' ')}"] = {name: not is_on}
    base = named_arrays(history_of(data, options).inputs)

    def matters(change: dict[str, Any]) -> bool:
        try:
            other = named_arrays(history_of(data, options.model_copy(update=change)).inputs)
        except InputError:
            return False
        return any(not np.array_equal(base[name], other[name]) for name in base)

    return {label: change for label, change in changes.items() if matters(change)}
