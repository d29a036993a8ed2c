"""The PyMC model: one projection's draws, and any calibration of the predation."""

import jax.numpy as jnp
import numpy as np
import pymc as pm
from jax import Array

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.captool.dynamics import (
    DRAWN_LISTS,
    Conditions,
    Deviates,
    conditions_of,
    outlook_of,
)
from bayes_barents.models.captool.observations import calibrate
from bayes_barents.models.common.winter import to_spawning
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, deviates, from_jax


def build(data: Dataset, spec: Specification) -> pm.Model:
    """With replicates it has no observations, and its draws are plain projections."""
    inputs = inputs_of(data, spec.options)
    lists = inputs.lists

    def drawn(given: Deviates, calibrated: tuple[Array, ...]) -> Conditions:
        one = conditions_of(lists, given, calibrated)
        return one._replace(maturing_biomass=one.maturing_biomass[None])

    def unfished(conditions: Conditions) -> tuple[Array, Array]:
        outlook = outlook_of(conditions, inputs.autumn_catch_kt, inputs.catch_split)
        winter = to_spawning(outlook, 0.0)
        return jnp.maximum(winter.balance[-1], 0), winter.consumption

    with pm.Model(coords={"survey_year": [inputs.year], "year": [inputs.year + 1]}) as model:
        add_coordinates(
            survey_part=np.arange(len(lists.survey_cv)),
            cod_group=np.arange(lists.ability.shape[1]),
            drawn_list=DRAWN_LISTS,
        )
        calibrated = tuple(calibrate(inputs, spec)) if inputs.replicates.empty else ()
        dims = ("survey_part", "cod_group", "drawn_list")
        given = Deviates(*map(deviates, Deviates._fields, dims))
        conditions = Conditions(
            *(
                pm.Deterministic(name, value, dims="survey_year" if value.ndim else None)
                for name, value in from_jax(drawn)(given, calibrated)._asdict().items()
            )
        )
        ssb, eaten = from_jax(unfished)(conditions)
        pm.Deterministic("spawning_biomass", ssb, dims="year")
        pm.Deterministic("consumption", eaten, dims="year")
    return model
