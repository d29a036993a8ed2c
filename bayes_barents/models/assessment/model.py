"""The PyMC model: priors, the states of each year, the observations, and what is reported."""

from functools import partial
from typing import Any

import jax
import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.assessment import series
from bayes_barents.models.assessment.arrays import ADULT_AGES, AGES, labels
from bayes_barents.models.assessment.history import OF_WINTERS, History, Inputs, history_of
from bayes_barents.models.assessment.observation import expectations, log_chance_spawned
from bayes_barents.models.assessment.process import Parameters, State
from bayes_barents.models.assessment.reported import DIMS, FORECAST_DEVIATES, reported
from bayes_barents.models.specification import Specification
from bayes_barents.models.states import latent_states
from bayes_barents.models.transforms import AsWidth
from bayes_barents.models.variables import add_coordinates, deviates, effects, from_jax, prior

GROUPS = {
    **dict.fromkeys(("age_1_catchability", "age_1_sd"), ("early", "later")),
    **dict.fromkeys(
        ("first_numbers", "usual_length", "length_crowding", "length_persistence", "length_sd"),
        tuple(f"age {age}" for age in ADULT_AGES),
    ),
}
_GROUP_DIMS = {"early": "period", "age 2": "adult_age"}
_CATCH_SHARES = ("winter_catch_share", "autumn_catch_share")
_SERIES_TAILS = 4  # Student's degrees of freedom
# A prior that bears only on these observations is left out with them.
_ONLY_FOR = {
    "stated_length_sd": ("stated_length",),
    "series_calibration": ("log_eaten",),
    "series_sd": ("log_eaten",),
    "spawning_survey_catchability": ("log_spawning_survey",),
}


def build(data: Dataset, spec: Specification) -> pm.Model:
    history = history_of(data, spec.options)
    with pm.Model(coords=coordinates(history.years)) as model:
        p, inputs = _parameters(spec, history), _as_arguments(history.inputs)
        vector = _states(p, history)
        density, expected = from_jax(_density_and_expectations)(p, vector, inputs)
        pm.Potential("process", density)
        _observe(history, expected)
        for name, values in from_jax(_reported)(p, vector, inputs).items():
            pm.Deterministic(name, values, dims=DIMS[name] or None)
    return model


def coordinates(survey_years: np.ndarray) -> dict[str, np.ndarray]:
    return {
        "year": survey_years + 1,
        "survey_year": survey_years,
        "past_year": survey_years[1:],
        "class_year": np.arange(survey_years[0] - 2, survey_years[-1] + 2),
        "next_survey_year": survey_years[-1:] + 1,
    }


def named_arrays(inputs: Inputs) -> dict[str, np.ndarray]:
    """The model's data, by the names of their containers."""
    return {
        "_".join(str(getattr(key, "name", None) or key.key) for key in path): np.asarray(a, float)
        for path, a in jax.tree.leaves_with_path(inputs)
    }


def _as_arguments(inputs: Inputs) -> Inputs:
    containers = [
        pt.specify_shape(pm.Data(name, values), values.shape)
        if values.size
        else pt.constant(values)
        for name, values in named_arrays(inputs).items()
    ]
    return jax.tree.unflatten(jax.tree.structure(inputs), containers)


def _parameters(spec: Specification, history: History) -> Parameters:
    add_coordinates(**{_GROUP_DIMS[groups[0]]: groups for groups in GROUPS.values()})
    present = {name for name, seen in history.inputs.observations.items() if len(seen.place)}
    p = {}
    for name in spec.priors:
        if name in _ONLY_FOR and not present & {*_ONLY_FOR[name]}:
            p[name] = pt.constant(np.float64(1))
        elif name == "maturation_intensity":
            p[name] = prior(spec, name, sampled=AsWidth())
        elif name not in _CATCH_SHARES:
            p[name] = prior(spec, name, *([_GROUP_DIMS[GROUPS[name][0]]] if name in GROUPS else []))
    if len(unsplit := history.catches.unsplit_years):
        add_coordinates(catch_year=unsplit)
        p |= {name: prior(spec, name, "catch_year") for name in _CATCH_SHARES}
    add_coordinates(forecast_part=np.arange(FORECAST_DEVIATES))
    return p | {
        "survey_effect": effects("survey_effect", p["survey_cv"], "survey_year", centring=0.7),
        "cod_deviate": deviates("cod_deviate", "year"),
        "predation_effect": p["predation_sd"] * deviates("predation_deviate", "year"),
        "catch_deviate": pm.Logistic("catch_deviate", dims="year", shape=len(history.years)),
        "forecast_deviate": deviates("forecast_deviate", "forecast_part"),
    }


def _states(p: Parameters, history: History) -> Any:
    """Their density is the potential "process", which shares its work with the observations.

    The variable itself is flat, and knows how to draw them from the parameters.
    """
    inputs, years = history.inputs, history.years
    parts = [f"{year}, {part}" for year in years for part in series.STATE_PARTS]
    add_coordinates(
        state=[*parts, *(f"{at}, length" for at in labels(inputs.gaps, years, ADULT_AGES))]
    )
    counted = np.log(np.nan_to_num(history.surveys.numbers, nan=10) + 0.1)
    near = State(
        np.roll(counted[:, 1], -1),
        counted[:, 2:],
        jax.numpy.full(len(years), 0.5),
        inputs.sizes.known_length,
    )
    start = np.asarray(series.packed(near, inputs))
    arrays = jax.tree.map(lambda values: np.asarray(values, float), inputs)

    def simulate(p: Parameters, z: Any) -> Any:
        given = jax.tree.map(jax.numpy.asarray, arrays)
        return series.simulated(p, State(z[:, 0], z[:, 1:3], z[:, 3], z[:, 4:]), given)

    return latent_states(
        p, start, simulate, (len(years), len(series.STATE_PARTS) + len(ADULT_AGES))
    )


def _density_and_expectations(p: Parameters, vector: Any, inputs: Inputs) -> Any:
    course = series.course_of(p, vector, inputs)
    expected = expectations(p, course, inputs)
    present = {name: pair for name, pair in expected.items() if pair[0].size}
    return series.log_density(course, vector, inputs) + log_chance_spawned(course, inputs), present


def _reported(p: Parameters, vector: Any, inputs: Inputs) -> Any:
    return reported(p, series.course_of(p, vector, inputs), inputs)


def _observe(history: History, expected: dict[str, tuple[Any, Any]]) -> None:
    ages = {"log_numbers": AGES, "mean_length": ADULT_AGES, "stated_length": ADULT_AGES}
    for name, (centre, sd) in expected.items():
        years = history.springs if name in OF_WINTERS else history.years
        dim = f"{name}_cell"
        add_coordinates(
            **{dim: labels(history.inputs.observations[name], years, ages.get(name, ()))}
        )
        seen = pm.modelcontext(None)[f"observations_{name}_value"]
        family = partial(pm.StudentT, nu=_SERIES_TAILS) if name == "log_eaten" else pm.Normal
        family(name, mu=centre, sigma=sd, observed=seen, dims=dim, shape=centre.type.shape)
