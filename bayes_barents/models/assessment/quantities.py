"""The label and unit of all that the assessment reports, in the order of summary.csv."""

from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.options import Options
from bayes_barents.specification.definition import Quantity

_QUANTITIES = {
    "spawning_biomass": Quantity("Spawning-stock biomass (SSB) on 1 April", "kt", main=True),
    "maturing_biomass": Quantity("Maturing stock on 1 October", "kt", main=True),
    "consumption": Quantity("Consumption by cod in January–March", "kt", main=True),
    "recruitment": Quantity("Recruitment at age 2", "billions", main=True),
    "natural_mortality": Quantity("Mortality in the year after a survey", "per month", main=True),
    "next_survey": Quantity("Above 14 cm in the next survey", "kt"),
    "biomass_above_14_cm": Quantity("Stock above 14 cm on 1 October", "kt"),
    "winter_catch": Quantity("Catch in January–March", "kt"),
    "maturing_length": Quantity("Maturing length", "cm"),
    "maturation_intensity": Quantity("Steepness of the ogive", "per cm"),
    "maturing_length_sd": Quantity("Process error of the maturing length", "cm"),
    "maturing_length_crowding": Quantity("Effect of stock size on the maturing length", "cm"),
    "returning_share": Quantity("Share of large fish that skip spawning", "share"),
    "typical_mortality": Quantity("Mortality in the median year", "per month"),
    "mortality_sd": Quantity("Process error of mortality", "per month"),
    "mortality_autocorrelation": Quantity("Autocorrelation of mortality", "correlation"),
    "autumn_mortality_ratio": Quantity("Autumn mortality, maturing over immature fish", "factor"),
    "old_survival": Quantity("Survival to age 4, against that of younger fish", "factor"),
    "survival_sd": Quantity("Process error of a cohort's survival", "log scale"),
    "winter_growth": Quantity("Winter growth", "factor"),
    "max_recruitment": Quantity("Highest median recruitment", "billions"),
    "half_biomass": Quantity("SSB that gives half the highest recruitment", "kt"),
    "recruitment_sd": Quantity("Process error of recruitment", "log scale"),
    "recruitment_failure": Quantity("Weight of recruitment's lower tail", "0 is normal"),
    "recruitment_autocorrelation": Quantity("Autocorrelation of recruitment", "correlation"),
    "herring_effect": Quantity("Effect of young herring on recruitment", "log scale, per SD"),
    "temperature_effect": Quantity("Effect of temperature on recruitment", "log scale, per SD"),
    "max_consumption": Quantity("Maximum consumption rate of a billion 1 kg cod", "kt a month"),
    "predation_half_biomass": Quantity("Half-saturation biomass", "kt"),
    "predation_shape": Quantity("Shape of the functional response", "exponent"),
    "overlap_share": Quantity("Share of the winter in which cod can feed on capelin", "share"),
    "refuge_share": Quantity("Share of the maturing stock that cod never reach", "share"),
    "mature_cod_feeding": Quantity("Consumption by mature over immature cod", "factor"),
    "other_predation": Quantity("Winter mortality from other predators", "per month"),
    "predation_sd": Quantity("Process error of predation", "log scale"),
    "full_stomach_ratio": Quantity("Capelin in a full-fed cod", "share of body weight"),
    "winter_temperature": Quantity("Temperature where cod feed", "°C"),
    "immature_prey": Quantity("Immature capelin in stomachs", "share of a full-fed cod's"),
    "sampling_bias": Quantity("Persistent bias of the stomachs", "log scale"),
    "stomach_sd": Quantity("Observation error of the stomachs", "log scale"),
    "series_calibration": Quantity("Consumption series over true consumption", "factor"),
    "series_sd": Quantity("Observation error of the series against the stomachs", "log scale"),
    "acoustic_scaling": Quantity("True stock over surveyed stock", "factor"),
    "survey_cv": Quantity("Observation error that a survey's ages share", "CV"),
    "age_sd": Quantity("Observation error of each age from 2", "log scale"),
    "age_1_catchability": Quantity("Catchability of age 1", "share"),
    "age_1_sd": Quantity("Observation error of age 1", "log scale"),
    "coverage": Quantity("Share of the stock that the survey covered", "share"),
    "coverage_in_range": Quantity("Place of that share between its bounds", "0 to 1"),
    "spawning_survey_catchability": Quantity("Catchability of the spawning survey", "share"),
    "spawning_survey_sd": Quantity("Unstated error of the spawning survey", "log scale"),
    "recruitment_effect": Quantity("Effect on recruitment", "log scale, per SD"),
    "mortality_effect": Quantity("Effect on mortality", "per month, per SD"),
    "growth_effect": Quantity("Effect on mean lengths", "cm, per SD"),
    "index_log_catchability": Quantity("Catchability of an index", "log scale"),
    "index_sd": Quantity("Unstated error of an index", "log scale"),
    "usual_length": Quantity("Mean length in a stock of 200 billion", "cm"),
    "length_crowding": Quantity("Length lost to crowding", "cm"),
    "length_persistence": Quantity("Persistence of a cohort's lead in length", "share"),
    "length_coupling": Quantity("Coupling of length residuals, age 2 to older ages", "share"),
    "stated_length_sd": Quantity("Error of a mean length without a distribution", "cm"),
    "condition_sd": Quantity("Spread of weight at length between years", "log scale"),
    "first_numbers": Quantity("Expected numbers in the first year", "billions"),
    "first_parents": Quantity("SSB before the first survey", "kt"),
    "winter_catch_share": Quantity("Winter's share of the year's catch", "share"),
    "autumn_catch_share": Quantity("Autumn's share of the catch after April", "share"),
    "length_sd": Quantity("Process error of mean lengths", "cm"),
    "least_mortality_sd": Quantity("Least process error of mortality", "per month"),
    "least_survival_sd": Quantity("Least process error of survival", "log scale"),
    "least_length_sd": Quantity("Least process error of mean lengths", "cm"),
    "total_biomass": Quantity("Total biomass on 1 October", "kt"),
    "yearly_maturing_length": Quantity("Maturing length of each year", "cm"),
    "numbers_at_age": Quantity("Numbers on 1 October", "billions"),
    "fitted_survey": Quantity("Fitted survey", "billions"),
}
_OF_THE_OGIVE = (
    *("maturing_length", "maturation_intensity", "yearly_maturing_length"),
    *("maturing_length_sd", "maturing_length_crowding"),
)


def quantities(options: Options) -> dict[str, Quantity]:
    off = switched_off(options)
    unlabelled = (n for kind in OBSERVATIONS for n in kind.priors if n not in _QUANTITIES)
    every = _QUANTITIES | {name: Quantity(name) for name in unlabelled}
    return {name: quantity for name, quantity in every.items() if name not in off}


def switched_off(options: Options) -> list[str]:
    """These variables stay in the model without effect, so that one program serves all forms."""
    is_off = {
        "herring_effect": not options.herring,
        "temperature_effect": not options.temperature,
        "predation_shape": options.predation != "fitted",
        **dict.fromkeys(_OF_THE_OGIVE, options.ogive != "fitted"),
    }
    return [name for name in is_off if is_off[name]]
