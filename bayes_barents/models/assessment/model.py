"""The PyMC model: priors, the states of each year, the observations, and what is reported."""

from functools import partial

import jax
import numpy as np
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.assessment import trajectory
from bayes_barents.models.assessment.data.arrays import ADULT_AGES, Inputs
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.dimensions import (
    CENTRING,
    PRIOR_DIMS,
    Coordinates,
    coordinates,
)
from bayes_barents.models.assessment.dynamics import State
from bayes_barents.models.assessment.inputs import inputs_of, named_arrays
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.reported import DIMS, reported
from bayes_barents.models.assessment.trajectory import STATE_PARTS, trajectory_of
from bayes_barents.models.common.states import latent_states
from bayes_barents.models.common.transforms import AsWidth
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.replacing import parameters_at
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    deviates,
    effects,
    from_jax,
    prior,
)


def build(data: Dataset, spec: Specification) -> pm.Model:
    """The assessment of these data, with the options and priors of `spec`."""
    history = history_of(data, spec.options)
    inputs = inputs_of(history)
    return model_of(inputs, coordinates(history, inputs), spec)


def model_of(inputs: Inputs, coords: Coordinates, spec: Specification) -> pm.Model:
    """It takes only the priors from `spec`. The options are among the inputs."""
    with pm.Model(coords=coords) as model:
        p, arguments = _parameters(spec, inputs), _as_arguments(inputs)
        vector = _states(p, inputs)
        density, expected = from_jax(_density_and_expectations)(p, vector, arguments)
        pm.Potential("process", density)
        _observe(expected)
        for name, values in from_jax(_reported)(p, vector, arguments).items():
            pm.Deterministic(name, values, dims=DIMS[name] or None)
    return model


def _as_arguments(inputs: Inputs) -> Inputs:
    containers = [
        pt.specify_shape(pm.Data(name, values), values.shape)
        if values.size
        else pt.constant(values)
        for name, values in named_arrays(inputs).items()
    ]
    return jax.tree.unflatten(jax.tree.structure(inputs), containers)


def _parameters(spec: Specification, inputs: Inputs) -> dict[str, TensorVariable]:
    present = [kind for kind in OBSERVATIONS if len(inputs.observations[kind.name].place)]
    every, used = ({name for kind in of for name in kind.priors} for of in (OBSERVATIONS, present))
    unused, count = every - used, len(inputs.yearly.is_last)
    p = {}
    for name in spec.priors:
        if name in unused:
            continue
        if name not in PRIOR_DIMS:
            p[name] = prior(
                spec, name, sampled=AsWidth() if name == "maturation_intensity" else None
            )
        elif PRIOR_DIMS[name] in pm.modelcontext(None).coords:
            p[name] = prior(spec, name, PRIOR_DIMS[name])
    length_sd = spec.priors["maturing_length_sd"]
    is_ogive_constant = length_sd.is_fixed and length_sd.parameters["c"] == 0
    return p | {
        "maturing_length_error": pt.constant(np.zeros(count))
        if is_ogive_constant
        else effects(
            "maturing_length_error",
            p["maturing_length_sd"],
            "survey_year",
            centring=CENTRING["maturing_length_error"],
        ),
        "survey_effect": effects(
            "survey_effect", p["survey_cv"], "survey_year", centring=CENTRING["survey_effect"]
        ),
        "cod_deviate": deviates("cod_deviate", "year"),
        "predation_effect": p["predation_sd"] * deviates("predation_deviate", "year"),
        "catch_deviate": pm.Logistic("catch_deviate", dims="year", shape=count),
        "forecast_deviate": deviates("forecast_deviate", "forecast_part"),
    }


def _states(p: dict[str, TensorVariable], inputs: Inputs) -> TensorVariable:
    """Their density is the potential "process", which shares its work with the observations.

    The variable itself is flat, and knows how to draw them from the parameters.
    """
    shape = (len(inputs.yearly.is_last), len(STATE_PARTS) + len(ADULT_AGES))
    arrays = jax.tree.map(lambda values: np.asarray(values, float), inputs)
    return latent_states(p, trajectory.starting_states(arrays), _simulated, shape, arrays)


def _simulated(p: Parameters, z: Array, inputs: Inputs) -> Array:
    with parameters_at(p):
        return trajectory.simulated(p, State(z[:, 0], z[:, 1:3], z[:, 3], z[:, 4:]), inputs)


def _density_and_expectations(
    p: Parameters, vector: Array, inputs: Inputs
) -> tuple[Array, dict[str, tuple[Array, Array]]]:
    present = (kind for kind in OBSERVATIONS if inputs.observations[kind.name].place.size)
    with parameters_at(p):
        followed = trajectory_of(p, vector, inputs)
        expected = {kind.name: kind.expected(p, followed, inputs) for kind in present}
        return trajectory.log_density(p, followed, vector, inputs), expected


def _reported(p: Parameters, vector: Array, inputs: Inputs) -> dict[str, Array]:
    with parameters_at(p):
        return reported(p, trajectory_of(p, vector, inputs), inputs)


def _observe(expected: dict[str, tuple[TensorVariable, TensorVariable]]) -> None:
    for kind in (kind for kind in OBSERVATIONS if kind.name in expected):
        (centre, sd), dim = expected[kind.name], f"{kind.name}_cell"
        seen = pm.modelcontext(None)[f"observations_{kind.name}_value"]
        nu = kind.degrees_of_freedom
        family = partial(pm.StudentT, nu=nu) if nu else pm.Normal
        family(kind.name, mu=centre, sigma=sd, observed=seen, dims=dim, shape=centre.type.shape)
