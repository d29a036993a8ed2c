"""The quantities that a fit reports, and its forecast beyond the last spring."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.observation import log_sd
from bayes_barents.models.assessment import dynamics
from bayes_barents.models.assessment.data.arrays import ADULT_AGES, Covariates, Inputs
from bayes_barents.models.assessment.data.surveys import ABOVE_14_CM
from bayes_barents.models.assessment.dynamics import Memory, State
from bayes_barents.models.assessment.observations import autumn_catchability
from bayes_barents.models.assessment.trajectory import Trajectory, at_places, total_biomass
from bayes_barents.models.assessment.winter import max_consumption
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Tree, Values

# Seven for the next state, two for the one after, and five for the errors of the next survey.
FORECAST_DEVIATES = 14
DIMS = {
    "spawning_biomass": ("year",),
    "consumption": ("year",),
    "maturing_biomass": ("survey_year",),
    "biomass_above_14_cm": ("survey_year",),
    "total_biomass": ("survey_year",),
    "numbers_at_age": ("survey_year", "age"),
    "fitted_survey": ("survey_year", "age"),
    "yearly_maturing_length": ("survey_year",),
    "natural_mortality": ("survey_year",),
    "recruitment": ("class_year",),
    "winter_catch": ("year",),
    "autumn_mature_catch": ("survey_year",),
    "cod_ability": ("year",),
    "coverage": ("partial_year",),
    "next_survey": ("next_survey_year",),
    "max_consumption": (),
    "chance_of_lasting": ("past_year",),
    "survival_is_evidence": ("past_year",),
}


def reported(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> dict[str, Array]:
    """The variables of `DIMS`, but for any that has no years."""
    flows, numbers = trajectory.flows, trajectory.numbers
    recruits, next_survey = _forecast(p, trajectory, inputs)
    found = {
        "spawning_biomass": flows.ssb_kt,
        "consumption": flows.winter.consumption,
        "maturing_biomass": flows.maturing_kt,
        "biomass_above_14_cm": (trajectory.adults * flows.grams_above_14_cm).sum(axis=1),
        "total_biomass": total_biomass(trajectory, inputs),
        "numbers_at_age": numbers,
        "fitted_survey": autumn_catchability(p, trajectory, inputs) * numbers,
        "yearly_maturing_length": flows.maturing_length,
        "natural_mortality": dynamics.mortality_of(trajectory.states),
        "recruitment": jnp.append(trajectory.adults[:, 0], recruits),
        "winter_catch": flows.winter_catch_kt,
        "autumn_mature_catch": flows.autumn_mature_kt,
        "cod_ability": trajectory.immature_cod,
        "coverage": at_places(trajectory.coverage, inputs.partial),
        "next_survey": next_survey[None],
        "max_consumption": max_consumption(p, inputs.switches),
        "chance_of_lasting": jnp.exp(flows.log_chance_of_survival[:-1]),
        "survival_is_evidence": jnp.asarray(inputs.yearly.is_evidence[:-1]),
    }
    return {name: values for name, values in found.items() if values.size}


def _forecast(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> tuple[Array, Array]:
    """The next three year classes at age 2, and what the next survey finds above 14 cm."""

    def last(series: Tree) -> Tree:
        return jax.tree.map(lambda part: part[inputs.yearly.is_last.argmax()], series)

    z, sizes = p["forecast_deviate"], last(inputs.sizes)
    sizes = sizes._replace(is_gap=np.ones(len(ADULT_AGES)))
    before, ssb = last(inputs.covariates), trajectory.flows.ssb_kt
    unknown = unknown_covariates(inputs)
    this_spring = last(jnp.append(p["first_parents"], ssb[:-1]))
    now, left = last(trajectory.states), last(trajectory.flows.left_billions)

    memory = Memory(now, left, this_spring, last(trajectory.memory.parents_kt), before)
    coming = dynamics.drawn_state(
        p, memory, State(z[0], z[1:3], z[3], z[4:7]), unknown, jnp.zeros(()), sizes
    )
    memory = Memory(coming, left, last(ssb), this_spring, unknown)
    after = dynamics.drawn_state(
        p, memory, State(z[7], 0 * z[1:3], z[8], 0 * z[4:7]), unknown, jnp.zeros(()), sizes
    )
    recruits = jnp.exp(jnp.stack([state.log_recruits for state in (now, coming, after)]))

    shares = dynamics.length_shares(sizes, coming.lengths)
    kt = dynamics.adults_of(now, coming) * ((shares * sizes.grams) @ ABOVE_14_CM)
    return recruits, kt @ survey_errors(p, z[9:])


def unknown_covariates(inputs: Inputs) -> Covariates:
    """Those of a coming year: unknown, where they are used at all."""
    in_use = (1.0 * ((own != 0).T @ inputs.yearly.year_used > 0) for own in inputs.covariates[::2])
    return Covariates(*(part for is_used in in_use for part in (0 * is_used, is_used)))


def survey_errors(p: Parameters, z: Values) -> Array:
    """A coming survey's factor on each adult age's biomass. The first two deviates are shared."""
    shared = log_sd(p["survey_cv"]) * z[0] + p["condition_sd"] * z[1]
    return jnp.exp(p["age_sd"] * z[2:] + shared) / p["acoustic_scaling"]
