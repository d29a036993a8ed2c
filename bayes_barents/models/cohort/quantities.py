"""The labels and units of what `cohort` reports, and the paper's figures for them."""

from bayes_barents.datasets.papers import paper_table
from bayes_barents.models.cohort.options import SurveyOptions
from bayes_barents.specification.definition import Published, Quantity

QUANTITIES = {
    "maturing_length": Quantity("Maturing length", "cm", main=True),
    "maturation_intensity": Quantity("Maturation intensity", "per cm", main=True),
    "natural_mortality": Quantity("Natural mortality", "per month", main=True),
    "yearly_mortality": Quantity("Mortality in the year after a survey", "per month", main=True),
    "spawning_biomass": Quantity("SSB at the end of April", "kt", main=True),
    "yearly_maturing_length": Quantity(
        "Maturing length in autumn, by next March's ages", "cm", main=True
    ),
    "returning_share": Quantity("Share of large fish that skip spawning", "share"),
    "early_survey_scale": Quantity("True stock over the early surveys'", "factor"),
    "cohort_mortality": Quantity("Mortality that a cohort's two counts imply", "per month"),
    "winter_mortality": Quantity("Mortality of maturing fish, January–April", "per month"),
    "max_cod_ration": Quantity("Maximum consumption rate of cod", "body weights a month"),
    "predation_half_biomass": Quantity("Half-saturation biomass", "kt"),
    "predation_cv": Quantity("Process error of predation", "CV"),
    "other_predation": Quantity("Winter mortality from other predators", "per month"),
    "recruits": Quantity("Recruitment at age 2", "billions"),
    "mortality_sd": Quantity("Spread of mortality between years", "per month"),
    "gamma_shape": Quantity("Shape of the surveys' gamma error", "1 / CV²"),
    "ratio_sd": Quantity("Residual error of predicted over surveyed", "ratio"),
    "winter_growth": Quantity("Winter gain in weight of maturing fish", "factor"),
    "march_mortality": Quantity("Mortality used with March ages", "per month"),
    "composition_sd": Quantity("Residual error of the ages' shares", "share"),
    "rebuilt_length_error": Quantity("Error of a rebuilt mean length", "cm"),
    "rebuilt_spread": Quantity("Rebuilt spread of length against 1980's", "factor"),
    "catch_at_age_error": Quantity("Error of a cohort's catch, from tonnage", "factor"),
    "winter_catch_share": Quantity("Winter's share of the year's catch", "share"),
    "autumn_catch_share": Quantity("Autumn's share of the catch after April", "share"),
}


def published(options: SurveyOptions) -> list[Published]:
    overall = paper_table("published/1982_overall_fit").iloc[0]
    printed = [
        Published("maturing_length", None, overall.maturing_length_cm),
        Published("natural_mortality", None, overall.mortality_per_month),
    ]
    lengths = paper_table("published/1982_maturing_length").itertuples(index=False)
    printed += [Published("yearly_maturing_length", *row) for row in lengths]
    for year, age, rate in paper_table("published/1982_natural_mortality").itertuples(index=False):
        printed += [Published("yearly_mortality", year, rate)] * (age == 2)
        cohort = f"{year + 1}, age {age + 1}"
        printed.append(Published("cohort_mortality", None, rate, group=cohort))
    if options.survey_scale == 1 and options.spawner_mortality == "same":
        springs = paper_table("published/1982_stock_recruitment").itertuples()
        printed += [
            Published("spawning_biomass", row.year, round(100 * row.parent_stock_1e5_t))
            for row in springs
        ]
    return printed
