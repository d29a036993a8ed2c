"""The labels and units of what `predation` reports, and the paper's figures for them."""

from bayes_barents.datasets.papers import paper_table
from bayes_barents.models import maturation
from bayes_barents.models.predation.dynamics import MONTHS
from bayes_barents.models.predation.model import MIGRATION_LIMITS
from bayes_barents.models.predation.options import Options
from bayes_barents.specification.definition import Published, Quantity

_DENSITY = "kt per nmi²"
QUANTITIES = {
    "spawning_biomass": Quantity("Spawning biomass", "kt", main=True),
    "consumption": Quantity("Consumption by cod", "kt", main=True),
    "acoustic_scaling": Quantity("Acoustic scaling", "factor", main=True),
    "half_value": Quantity("Half value", _DENSITY, main=True),
    "lowest_scaling": Quantity("Lowest scaling that empties no area", "factor", main=True),
    "western_share": Quantity("Share that takes the western route", "share", main=True),
    "x1": Quantity("Westward shift x1", "−1 to 1", main=True),
    "x2": Quantity("Coastward shift x2", "−0.5 to 0.5", main=True),
    "x3": Quantity("Coastward shift x3", "−0.5 to 0.5", main=True),
    "total_mortality": Quantity("Total mortality, January–March", "per month", main=True),
    "natural_mortality": Quantity("Natural mortality, January–March", "per month", main=True),
    "spawning_biomass_survey_scale": Quantity("Spawning biomass ÷ scaling", "kt"),
    "consumption_survey_scale": Quantity("Consumption ÷ scaling", "kt"),
    "total_mortality_survey_scale": Quantity("Total mortality × scaling", "per month"),
    "natural_mortality_survey_scale": Quantity("Natural mortality × scaling", "per month"),
    "typical_migration": Quantity("Typical migration", "logit"),
    "migration_sd": Quantity("Spread of migration between years", "logit"),
    "maturing_biomass": Quantity("Maturing stock on 1 October", "kt"),
    "january_biomass": Quantity("Maturing stock on 1 January", "kt"),
    "mature_ratio": Quantity("Mature biomass over that above 14 cm", "factor"),
    "exposed_immature_share": Quantity("Share of immature capelin among the cod", "share"),
    "exposed_immature_biomass": Quantity("Immature capelin among the cod", "kt"),
    "unmeasured_immature_ratio": Quantity("Immature biomass over that above 14 cm", "factor"),
    "exposed_immature_cv": Quantity("Spread of that share between winters", "CV"),
    "assumed_stock_cv": Quantity("Error of an assumed stock", "CV"),
    "autumn_mortality": Quantity("Mortality in the autumn before", "per month"),
    "other_mortality": Quantity("Winter mortality from other causes", "per month"),
    "capelin_crowding": Quantity("Crowding of capelin in a northern area", "log scale"),
    "winter_catch": Quantity("Catch in winter", "kt"),
    "unrecorded_catch_ratio": Quantity("Unrecorded catch over the stock", "factor"),
    "winter_catch_share": Quantity("Winter's share of the year's catch", "share"),
    "autumn_catch_share": Quantity("Autumn's share of the catch after April", "share"),
    "autumn_catch_mature_share": Quantity("Mature share of the autumn catch", "share"),
    "catch_trend": Quantity("Rise of the catch from month to month", "log scale"),
    "max_consumption": Quantity("Maximum consumption P22", "kg per month"),
    "other_food": Quantity("Other food in area", _DENSITY),
    "other_food_ratio": Quantity("Other food over the half value in area", "factor"),
    "area_size": Quantity("Size of area", "nmi²"),
    "temperature": Quantity("Temperature", "°C"),
    "area_warmth": Quantity("Extra warmth of area", "°C"),
    "unrecorded_cod": Quantity("Unrecorded immature cod", "kt"),
    "cod_weight": Quantity("Weight of cod of unknown age", "kg"),
    "svalbard_share": Quantity("Share of cod at Svalbard", "share"),
    "mature_cod_share": Quantity("Share of mature cod among the capelin", "share"),
    "cod_crowding": Quantity("Crowding of cod in an area", "log scale"),
    "sampled_weight_factor": Quantity("Weight of the sampled cod over that assumed", "factor"),
    "stomach_cv": Quantity("Spread between cod's stomachs", "CV"),
    "cell_scatter": Quantity("Observation error of stomach means", "log scale"),
    **{name: q._replace(main=False) for name, q in maturation.QUANTITIES.items()},
}
# The paper's runs, of which the first is its reference.
CASES = {
    "otolith": "Otolith",
    "double_otolith": "Doubled otolith",
    "working_group": "Working group",
}


def printed_run(case: str) -> list[Published]:
    """Tables 7 and 11–17. The printed mortalities are read as per winter, and given per month."""

    def table(name: str) -> list:
        return [*paper_table(f"published/1990_{name}").query(f"case == '{case}'").itertuples()]

    (run,) = table("predation")
    estimates = [
        Published("acoustic_scaling", None, run.scaling),
        Published("lowest_scaling", None, run.scaling),
        Published("half_value", None, run.half_value_kt_per_nmi2),
        Published("max_consumption", None, run.max_consumption_kg_per_month, is_input=True),
    ]
    for row in table("migration"):
        estimates += [Published(x, row.year, getattr(row, x)) for x in MIGRATION_LIMITS]
    for row in table("spawning_biomass"):
        estimates.append(Published("spawning_biomass", row.year, row.spawning_biomass_kt))
        for name in ("total_mortality", "natural_mortality"):
            estimates.append(Published(name, row.year, round(getattr(row, name) / len(MONTHS), 3)))
    for row in paper_table("published/1990_other_food").itertuples():
        estimates.append(
            Published("other_food", None, row.other_food_kt_per_nmi2, True, str(row.area))
        )
    return estimates


def case_of(options: Options) -> str:
    return options.maturation if options.maturation in CASES else next(iter(CASES))
