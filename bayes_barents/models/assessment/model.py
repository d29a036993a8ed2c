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
from bayes_barents.models.assessment.data.arrays import ADULT_AGES, AGE_LABELS, Inputs, labels
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.assessment.dynamics import State
from bayes_barents.models.assessment.forecast import FORECAST_DEVIATES
from bayes_barents.models.assessment.inputs import inputs_of, named_arrays
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.reported import DIMS, reported
from bayes_barents.models.assessment.trajectory import STATE_PARTS, trajectory_of
from bayes_barents.models.common.states import latent_states
from bayes_barents.models.common.transforms import AsWidth
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.replacing import parameters_at
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    deviates,
    effects,
    from_jax,
    prior,
)

_BY_PERIOD = ("age_1_catchability", "age_1_sd")
_BY_AGE = ("first_numbers", "usual_length", "length_crowding", "length_persistence", "length_sd")
_PERIODS, _ADULT_LABELS = ("early", "later"), AGE_LABELS[1:]
GROUPS = dict.fromkeys(_BY_PERIOD, _PERIODS) | dict.fromkeys(_BY_AGE, _ADULT_LABELS)
# These have a value for each of the user's series. Their dimension is the option that names them.
_BY_SERIES = {
    "recruitment_effect": "recruitment_covariates",
    "mortality_effect": "mortality_covariates",
    "growth_effect": "growth_covariates",
    "index_log_catchability": "indices",
    "index_sd": "indices",
}
# These have a value for each year that lacks a record, and are left out if none does.
_BY_GAP = {
    "winter_catch_share": "catch_year",
    "autumn_catch_share": "catch_year",
    "coverage_in_range": "partial_year",
}
# How the yearly effects are sampled, which changes only the geometry.
CENTRING = {"maturing_length_error": 0.3, "survey_effect": 0.7}


def build(data: Dataset, spec: Specification) -> pm.Model:
    """The assessment of these data, with the options and priors of `spec`."""
    history = history_of(data, spec.options)
    inputs = inputs_of(history)
    with pm.Model(coords=coordinates(history)) as model:
        p, arguments = _parameters(spec, inputs), _as_arguments(inputs)
        vector = _states(p, history, inputs)
        density, expected = from_jax(_density_and_expectations)(p, vector, arguments)
        pm.Potential("process", density)
        _observe(history, inputs, expected)
        for name, values in from_jax(_reported)(p, vector, arguments).items():
            pm.Deterministic(name, values, dims=DIMS[name] or None)
    return model


def series_by_prior(options: Options) -> dict[str, tuple[str, ...]]:
    """The names of the user's series, for each prior that has a value for every one."""
    return {name: tuple(getattr(options, option)) for name, option in _BY_SERIES.items()}


def coordinates(history: History) -> dict[str, np.ndarray]:
    """The years or series of each dimension that has any."""
    years = history.years
    found = {
        "year": years + 1,
        "survey_year": years,
        "past_year": years[1:],
        "class_year": np.arange(years[0] - 2, years[-1] + 2),
        "next_survey_year": years[-1:] + 1,
        "catch_year": history.catches.unsplit_years,
        "partial_year": years[history.surveys.is_coverage_unknown],
        **{dim: np.array([*getattr(history.options, dim)]) for dim in _BY_SERIES.values()},
    }
    return {dim: values for dim, values in found.items() if len(values)}


def _as_arguments(inputs: Inputs) -> Inputs:
    containers = [
        pt.specify_shape(pm.Data(name, values), values.shape)
        if values.size
        else pt.constant(values)
        for name, values in named_arrays(inputs).items()
    ]
    return jax.tree.unflatten(jax.tree.structure(inputs), containers)


def _parameters(spec: Specification, inputs: Inputs) -> dict[str, TensorVariable]:
    add_coordinates(
        period=_PERIODS,
        adult_age=_ADULT_LABELS,
        age=AGE_LABELS,
        forecast_part=np.arange(FORECAST_DEVIATES),
    )
    present = [kind for kind in OBSERVATIONS if len(inputs.observations[kind.name].place)]
    every, used = ({name for kind in of for name in kind.priors} for of in (OBSERVATIONS, present))
    unused, count = every - used, len(inputs.yearly.is_last)
    dims = dict.fromkeys(_BY_PERIOD, "period") | dict.fromkeys(_BY_AGE, "adult_age") | _BY_GAP
    dims |= _BY_SERIES
    p = {}
    for name in spec.priors:
        if name in unused:
            continue
        if name not in dims:
            p[name] = prior(
                spec, name, sampled=AsWidth() if name == "maturation_intensity" else None
            )
        elif dims[name] in pm.modelcontext(None).coords:
            p[name] = prior(spec, name, dims[name])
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


def _states(p: dict[str, TensorVariable], history: History, inputs: Inputs) -> TensorVariable:
    """Their density is the potential "process", which shares its work with the observations.

    The variable itself is flat, and knows how to draw them from the parameters.
    """
    years = history.years
    parts = [f"{year}, {part}" for year in years for part in STATE_PARTS]
    gaps = [f"{at}, length" for at in labels(inputs.gaps, years, _ADULT_LABELS)]
    add_coordinates(state=[*parts, *gaps])
    arrays = jax.tree.map(lambda values: np.asarray(values, float), inputs)

    def simulate(p: Parameters, z: Array) -> Array:
        given = jax.tree.map(jax.numpy.asarray, arrays)
        with parameters_at(p):
            return trajectory.simulated(p, State(z[:, 0], z[:, 1:3], z[:, 3], z[:, 4:]), given)

    shape = (len(years), len(STATE_PARTS) + len(ADULT_AGES))
    return latent_states(p, trajectory.starting_states(inputs), simulate, shape)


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


def _observe(
    history: History, inputs: Inputs, expected: dict[str, tuple[TensorVariable, TensorVariable]]
) -> None:
    for kind in (kind for kind in OBSERVATIONS if kind.name in expected):
        (centre, sd), dim = expected[kind.name], f"{kind.name}_cell"
        years = history.springs if kind.timing == "winter" else history.years
        columns = kind.columns(history.options)
        add_coordinates(**{dim: labels(inputs.observations[kind.name], years, columns)})
        seen = pm.modelcontext(None)[f"observations_{kind.name}_value"]
        nu = kind.degrees_of_freedom
        family = partial(pm.StudentT, nu=nu) if nu else pm.Normal
        family(kind.name, mu=centre, sigma=sd, observed=seen, dims=dim, shape=centre.type.shape)
