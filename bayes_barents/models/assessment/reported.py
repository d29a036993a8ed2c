"""The quantities that a fit reports, and its forecast beyond the last spring."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.models.assessment import process
from bayes_barents.models.assessment.arrays import ADULT_AGES
from bayes_barents.models.assessment.history import Inputs
from bayes_barents.models.assessment.observation import survey_log_sd
from bayes_barents.models.assessment.process import Memory, Parameters, State
from bayes_barents.models.assessment.series import Course

# Seven for the next state, two for the one after, and five for the errors of the next survey.
FORECAST_DEVIATES = 14
DIMS = {
    "spawning_biomass": ("year",),
    "consumption": ("year",),
    "maturing_biomass": ("survey_year",),
    "biomass_above_14_cm": ("survey_year",),
    "natural_mortality": ("survey_year",),
    "recruitment": ("class_year",),
    "winter_catch": ("year",),
    "autumn_mature_catch": ("survey_year",),
    "cod_ability": ("year",),
    "next_survey": ("next_survey_year",),
    "max_consumption": (),
    "chance_of_lasting": ("past_year",),
}


def reported(p: Parameters, course: Course, inputs: Inputs) -> dict[str, Array]:
    flows = course.flows
    recruits, next_survey = _forecast(p, course, inputs)
    return {
        "spawning_biomass": flows.spawners_kt,
        "consumption": flows.winter.eaten,
        "maturing_biomass": flows.maturing_kt,
        "biomass_above_14_cm": (course.adults * flows.grams_above_14_cm).sum(axis=1),
        "natural_mortality": process.mortality_of(course.states),
        "recruitment": jnp.append(course.adults[:, 0], recruits),
        "winter_catch": flows.winter_catch_kt,
        "autumn_mature_catch": flows.autumn_mature_kt,
        "cod_ability": course.cod,
        "next_survey": next_survey[None],
        "max_consumption": process.max_consumption(p, inputs.switches.half_life_hours),
        "chance_of_lasting": jnp.exp(flows.log_chance_of_lasting[:-1]),
    }


def _forecast(p: Parameters, course: Course, inputs: Inputs) -> tuple[Array, Array]:
    """The next three year classes at age 2, and what the next survey finds above 14 cm."""

    def last(series: Any) -> Any:
        return jax.tree.map(lambda part: part[inputs.yearly.is_last.argmax()], series)

    z, sizes = p["forecast_deviate"], last(inputs.sizes)
    sizes = sizes._replace(is_gap=np.ones(len(ADULT_AGES)))
    before, spawners = last(inputs.surroundings), course.flows.spawners_kt
    # The coming years' herring and temperature are unknown, where they are used at all.
    is_used = (inputs.surroundings.covariates != 0).T @ inputs.yearly.year_used > 0
    unknown = before._replace(covariates=0 * before.covariates, covariate_is_unknown=1.0 * is_used)
    this_spring = last(jnp.append(p["first_parents"], spawners[:-1]))
    now, left = last(course.states), last(course.flows.left_billions)

    memory = Memory(now, left, this_spring, last(course.memory.parents_kt), before)
    coming = process.drawn_state(
        p, memory, State(z[0], z[1:3], z[3], z[4:7]), unknown, jnp.zeros(()), sizes
    )
    memory = Memory(coming, left, last(spawners), this_spring, unknown)
    after = process.drawn_state(
        p, memory, State(z[7], 0 * z[1:3], z[8], 0 * z[4:7]), unknown, jnp.zeros(()), sizes
    )
    recruits = jnp.exp(jnp.stack([state.log_recruits for state in (now, coming, after)]))

    shares = process.length_shares(sizes, coming.lengths)
    kt = process.adults_of(now, coming) * ((shares * sizes.grams) @ process.ABOVE_14_CM)
    shared = survey_log_sd(p, jnp.zeros(()), jnp.ones(())) * z[9] + p["condition_sd"] * z[10]
    return recruits, kt @ jnp.exp(p["age_sd"] * z[11:] + shared) / p["acoustic_scaling"]
