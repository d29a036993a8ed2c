"""What each kind of observation is expected to be, and how far it may miss."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.observation import log_sd
from bayes_barents.equations.winter import MONTHS
from bayes_barents.models.assessment.arrays import ADULT_AGES
from bayes_barents.models.assessment.history import Inputs
from bayes_barents.models.assessment.process import Parameters, log_age_1, max_consumption
from bayes_barents.models.assessment.series import Course, at_places
from bayes_barents.models.surveys import FEW_BILLIONS

# The share of the stock that a survey missed is itself a guess: this times its log is the error.
_COVERAGE_DOUBT = 0.5
_MARCH = 2


def expectations(p: Parameters, course: Course, inputs: Inputs) -> dict[str, tuple[Array, Array]]:
    """The centre and scale of each list of observations."""
    tables = {
        **_autumn_survey(p, course, inputs),
        "mean_length": (course.expected.lengths, course.spread.lengths),
        "stated_length": (course.states.lengths, p["stated_length_sd"]),
        **_winter(p, course, inputs),
    }
    found = {}
    for name, series in inputs.observations.items():
        centre, sd = tables[name]
        centre, sd = (at_places(of, series) for of in (centre, jnp.broadcast_to(sd, centre.shape)))
        found[name] = (series.used * centre, series.used * sd + (1 - series.used))
    return found


def log_chance_spawned(course: Course, inputs: Inputs) -> Array:
    """The stock is known to have spawned in each past spring.

    Without that, cod could have eaten every spawner in most years, as long as recruits came anyway.
    """
    return course.flows.log_chance_of_lasting @ (inputs.yearly.year_used - inputs.yearly.is_last)


def survey_log_sd(p: Parameters, stated_cv: Array, coverage: Array) -> Array:
    """Of the error that all ages share."""
    variance = jnp.log1p(jnp.where(stated_cv > 0, stated_cv, p["survey_cv"]) ** 2)
    return jnp.sqrt(variance + (_COVERAGE_DOUBT * jnp.log(coverage)) ** 2)


def _autumn_survey(p: Parameters, course: Course, inputs: Inputs) -> dict[str, tuple[Array, Array]]:
    yearly = inputs.yearly
    sd = survey_log_sd(p, yearly.stated_cv, yearly.coverage)
    seen = (
        jnp.exp(sd * p["survey_effect"] / p["survey_cv"]) * yearly.coverage / p["acoustic_scaling"]
    )
    found, age_1_sd = (
        jnp.where(yearly.is_early > 0, early, later)
        for early, later in (p["age_1_catchability"], p["age_1_sd"])
    )
    billions = jnp.column_stack([found * jnp.exp(log_age_1(course.states)), course.adults])
    billions *= seen[:, None]
    own_sd = jnp.column_stack([age_1_sd, jnp.full(course.adults.shape, p["age_sd"])])

    # Where the survey has numbers too, its biomass above 14 cm tells only of the fishes' sizes.
    counted = yearly.surveyed_numbers[:, 1:]
    kt = jnp.where(counted >= 0, counted, billions[:, 1:]) * course.flows.grams_above_14_cm
    uncounted = ((counted < 0) * kt / kt.sum(axis=1, keepdims=True)) ** 2 @ np.ones(len(ADULT_AGES))
    kt_sd = jnp.sqrt(p["condition_sd"] ** 2 + uncounted * p["age_sd"] ** 2)
    return {
        "log_numbers": (jnp.log(billions + FEW_BILLIONS), own_sd),
        "log_above_14_cm": (jnp.log(kt.sum(axis=1)), kt_sd),
    }


def _winter(p: Parameters, course: Course, inputs: Inputs) -> dict[str, tuple[Array, Array]]:
    """A winter's stomachs enter once. Where both exist, the series is only set beside them."""
    winter, yearly = course.flows.winter, inputs.yearly
    most_kt = len(MONTHS) * max_consumption(p, inputs.switches.half_life_hours)
    level = winter.eaten / (most_kt * course.cod) + p["immature_prey"]
    when_full = p["full_stomach_ratio"] * jnp.exp(p["sampling_bias"])
    has_stomachs = yearly.stomach_ratio > 0
    series_level = jnp.where(has_stomachs, yearly.stomach_ratio / when_full, level)
    series_sd = jnp.sqrt(p["series_sd"] ** 2 + ~has_stomachs * p["stomach_sd"] ** 2)
    in_march = (
        jnp.maximum(winter.balance[_MARCH], 0)
        * p["spawning_survey_catchability"]
        / p["acoustic_scaling"]
    )
    return {
        "log_stomach_ratio": (jnp.log(when_full * level), p["stomach_sd"]),
        "log_eaten": (jnp.log(p["series_calibration"] * series_level * most_kt / 1000), series_sd),
        "log_spawning_survey": (
            jnp.log(in_march + 1),
            log_sd(yearly.spawning_survey_cv),
        ),
    }
