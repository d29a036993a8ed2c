"""Fresh projections of the coming winter, for catch options."""

import jax
import numpy as np
import xarray as xr

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.captool.data.inputs import Inputs, inputs_of
from bayes_barents.models.captool.dynamics import (
    DRAWN_LISTS,
    Conditions,
    Deviates,
    Lists,
    conditions_of,
    outlook_of,
)
from bayes_barents.models.common.winter import drivers_of, projection_of
from bayes_barents.specification.definition import Projection, Specification

_CALIBRATED = ("max_consumption", "predation_half_biomass")
_conditions_of = jax.jit(conditions_of)


def project(
    posterior: xr.Dataset,
    data: Dataset,
    spec: Specification,
    rng: np.random.Generator,
    repeats: int,
) -> Projection:
    """`repeats` winters for each posterior draw. Only the calibration comes from the draw."""
    inputs = inputs_of(data, spec.options)
    drawn = fresh_conditions(posterior, inputs.lists, rng, repeats)
    for name in Conditions._fields:
        fitted = posterior[name].to_numpy().reshape(*drawn.cod_ability.shape[:2], 1)
        # What a user has added or given may tell of this winter, which fresh draws would forget.
        if spec.extension.has_variables or np.ptp(fitted) == 0:
            drawn = drawn._replace(**{name: np.repeat(fitted, repeats, axis=-1)})
    return winters_of(drawn, inputs)


def fresh_conditions(
    posterior: xr.Dataset, lists: Lists, rng: np.random.Generator, repeats: int
) -> Conditions:
    """With the posterior's calibration, if it has one. The `lists` may be of another survey."""
    shape = (posterior.sizes["chain"], posterior.sizes["draw"], repeats)
    sizes = (len(lists.survey_cv), lists.ability.shape[1], len(DRAWN_LISTS))
    # Each has its own stream, so that a change in one input leaves the others' draws alone.
    streams = zip(rng.spawn(len(sizes)), sizes, strict=True)
    deviates = Deviates(*(stream.normal(size=(*shape, size)) for stream, size in streams))
    calibrated = (
        posterior[name].to_numpy()[..., None] for name in _CALIBRATED if name in posterior
    )
    return _conditions_of(lists, deviates, tuple(calibrated))


def winters_of(drawn: Conditions, inputs: Inputs) -> Projection:
    outlook = outlook_of(drawn, inputs.autumn_catch_kt, inputs.catch_split)
    drivers = drivers_of(outlook, {}, drawn.biomass_above_14_cm, drawn.cod_ability)
    return projection_of(inputs.year + 1, outlook, {})._replace(drivers=drivers)
