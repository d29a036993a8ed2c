"""The quantities that a fit reports."""

import jax.numpy as jnp
from jax import Array

from bayes_barents.models.assessment import dynamics, forecast
from bayes_barents.models.assessment.data.arrays import Inputs
from bayes_barents.models.assessment.observations import autumn_catchability
from bayes_barents.models.assessment.trajectory import Trajectory, at_places, total_biomass
from bayes_barents.models.assessment.winter import max_consumption
from bayes_barents.models.common.winter import Parameters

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
    "last_survey_forecast": (),
    "last_survey_centre": (),
    "max_consumption": (),
    "chance_of_lasting": ("past_year",),
    "survival_is_evidence": ("past_year",),
}


def reported(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> dict[str, Array]:
    """The variables of `DIMS`, but for any that has no years."""
    flows, numbers = trajectory.flows, trajectory.numbers
    recruits, next_survey = forecast.coming_years(p, trajectory, inputs)
    last_survey, centre = forecast.last_survey(p, trajectory, inputs)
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
        "last_survey_forecast": last_survey,
        "last_survey_centre": centre,
        "max_consumption": max_consumption(p, inputs.switches),
        "chance_of_lasting": jnp.exp(flows.log_chance_of_survival[:-1]),
        "survival_is_evidence": jnp.asarray(inputs.yearly.is_evidence[:-1]),
    }
    return {name: values for name, values in found.items() if values.size}
