"""The stock from survey to spawning, in one state-space model."""

from bayes_barents.models.assessment.forecast import project
from bayes_barents.models.assessment.model import GROUPS, build
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.reruns import alternatives, refill
from bayes_barents.models.assessment.statements import assumptions, cautions
from bayes_barents.models.definition import ModelDefinition, Quantity

_QUANTITIES = {
    "spawning_biomass": Quantity("Spawning biomass on 1 April", "kt", main=True),
    "maturing_biomass": Quantity("Maturing stock on 1 October", "kt", main=True),
    "consumption": Quantity("Eaten by cod in January–March", "kt", main=True),
    "recruitment": Quantity("Year class at age 2", "billions", main=True),
    "natural_mortality": Quantity("Mortality in the year after a survey", "per month", main=True),
    "next_survey": Quantity("Above 14 cm in the next survey", "kt"),
    "biomass_above_14_cm": Quantity("Stock above 14 cm on 1 October", "kt"),
    "winter_catch": Quantity("Catch in January–March", "kt"),
    "maturing_length": Quantity("Maturing length", "cm"),
    "maturation_intensity": Quantity("Steepness of the ogive", "per cm"),
    "typical_mortality": Quantity("Mortality in the median year", "per month"),
    "mortality_sd": Quantity("Spread of mortality between years", "per month"),
    "mortality_autocorrelation": Quantity("Autocorrelation of mortality", "correlation"),
    "old_survival": Quantity("Survival to age 4, against that of younger fish", "factor"),
    "survival_sd": Quantity("Scatter of a cohort's survival", "log scale"),
    "winter_growth": Quantity("Winter growth", "factor"),
    "max_recruitment": Quantity("Highest median year class", "billions"),
    "half_biomass": Quantity("Spawners for half the highest year class", "kt"),
    "recruitment_sd": Quantity("Scatter of year classes", "log scale"),
    "recruitment_autocorrelation": Quantity("Autocorrelation of year classes", "correlation"),
    "herring_effect": Quantity("Effect of young herring on a year class", "log scale, per SD"),
    "temperature_effect": Quantity("Effect of temperature on a year class", "log scale, per SD"),
    "max_consumption": Quantity("Most that a billion cod of 1 kg eat", "kt a month"),
    "predation_half_biomass": Quantity("Stock at which they eat half of that", "kt"),
    "predation_sd": Quantity("Spread of predation between winters", "log scale"),
    "full_stomach_ratio": Quantity("Capelin in a full-fed cod", "share of body weight"),
    "winter_temperature": Quantity("Temperature where cod feed", "°C"),
    "immature_prey": Quantity("Immature capelin in stomachs", "share of a full-fed cod's"),
    "sampling_bias": Quantity("Lasting bias of the stomachs", "log scale"),
    "stomach_sd": Quantity("Yearly error of the stomachs", "log scale"),
    "series_calibration": Quantity("Consumption series over true consumption", "factor"),
    "series_sd": Quantity("Yearly error of the series against the stomachs", "log scale"),
    "acoustic_scaling": Quantity("True stock over surveyed stock", "factor"),
    "survey_cv": Quantity("Error that a survey's ages share", "CV"),
    "age_sd": Quantity("Own error of an age from 2", "log scale"),
    "age_1_catchability": Quantity("Share of age 1 that the survey finds", "share"),
    "age_1_sd": Quantity("Own error of age 1", "log scale"),
    "spawning_survey_catchability": Quantity("Share that the spawning survey finds", "share"),
    "usual_length": Quantity("Mean length in a stock of 200 billion", "cm"),
    "length_crowding": Quantity("Length lost to crowding", "cm"),
    "length_persistence": Quantity("Share of a lead in length that lasts a year", "share"),
    "length_coupling": Quantity("Share of age 2's surprise that older fish have", "share"),
    "stated_length_sd": Quantity("Error of a mean length without a distribution", "cm"),
    "condition_sd": Quantity("Spread of weight at length between years", "log scale"),
    "first_numbers": Quantity("Fish in the first year", "billions"),
    "first_parents": Quantity("Spawners before the first survey", "kt"),
    "winter_catch_share": Quantity("Winter's share of the year's catch", "share"),
    "autumn_catch_share": Quantity("Autumn's share of the catch after April", "share"),
    "length_sd": Quantity("Scatter of mean lengths", "cm"),
}


def quantities(options: Options) -> dict[str, Quantity]:
    """A part that is switched off stays in the model, so that one program serves all forms."""
    idle = {
        "herring_effect": not options.herring,
        "temperature_effect": not options.temperature,
        **dict.fromkeys(("maturing_length", "maturation_intensity"), options.ogive != "fitted"),
    }
    return {name: quantity for name, quantity in _QUANTITIES.items() if not idle.get(name)}


DEFINITION = ModelDefinition(
    title="Assessment",
    paper="today's practice, and the papers of 1982 and 1994",
    tables=(
        *("capelin_survey", "capelin_at_age", "capelin_maturing", "survey_coverage"),
        *("capelin_spawning_survey", "capelin_catch", "capelin_catch_at_age", "planned_catch"),
        *("cod_at_age", "cod_immature", "cod_stomachs", "cod_consumption"),
        *("herring_recruits", "kola_temperature", "official_spawning_biomass"),
    ),
    options=Options,
    signed_priors=frozenset(
        {
            *("herring_effect", "temperature_effect", "winter_temperature", "sampling_bias"),
            *("length_crowding", "length_persistence", "length_coupling"),
        }
    ),
    groups=GROUPS,
    share_priors=(
        *("winter_catch_share", "autumn_catch_share"),
        *("mortality_autocorrelation", "recruitment_autocorrelation"),
    ),
    assumed_errors=("cod_deviate",),
    build=build,
    quantities=quantities,
    observations={
        "log_numbers": Quantity("Surveyed numbers", "log of billions + 0.1"),
        "mean_length": Quantity("Mean lengths", "cm"),
        "stated_length": Quantity("Mean lengths without a distribution", "cm"),
        "log_above_14_cm": Quantity("Surveyed biomass above 14 cm", "log of kt"),
        "log_stomach_ratio": Quantity("Capelin in stomachs", "log of share"),
        "log_eaten": Quantity("Consumption series", "log of kg"),
        "log_spawning_survey": Quantity("Spawning survey", "log of kt"),
    },
    published=lambda options: [],
    assumptions=assumptions,
    cautions=cautions,
    project=project,
    refill=refill,
    alternatives=alternatives,
    is_given_survival=True,
)
