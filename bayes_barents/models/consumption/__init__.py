"""Capelin eaten by cod in winter, and the spawning stock left (Bogstad and Gjøsæter 1994)."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import number, year_ranges
from bayes_barents.models.consumption.forecast import project
from bayes_barents.models.consumption.inputs import (
    Options,
    stomach_cells,
    surveys_by_spring,
    winters,
)
from bayes_barents.models.consumption.model import build
from bayes_barents.specification.definition import (
    ModelDefinition,
    Published,
    Quantity,
    Specification,
)

_QUANTITIES = {
    "spawning_biomass": Quantity("Spawning biomass", "kt", main=True),
    "consumption": Quantity("Consumption by cod", "kt", main=True),
    "overlap_days": Quantity("Overlap", "days", main=True),
    "stomach_ratio": Quantity("Stomach ratio r", "share of body weight", main=True),
    "temperature": Quantity("Temperature", "°C", main=True),
    "autumn_mortality": Quantity("Mortality in the autumn before", "per month", main=True),
    "cod_biomass": Quantity("Immature cod", "kt", main=True),
    "maturing_biomass": Quantity("Maturing stock on 1 October", "kt", main=True),
    "catch": Quantity("Catch after the survey", "kt"),
    "winter_catch_share": Quantity("Winter's share of the year's catch", "share"),
    "autumn_catch_share": Quantity("Autumn's share of the catch after April", "share"),
    "winter_growth": Quantity("Winter growth", "factor"),
    "typical_stomach_ratio": Quantity("Typical stomach ratio", "share of body weight"),
    "stomach_ratio_sd": Quantity("Spread of r between years", "log scale"),
    "overlap_intercept": Quantity("Overlap at a stock of 1,000 kt", "logit"),
    "overlap_stock_slope": Quantity("Rise of overlap with the stock", "logit"),
    "unsurveyed_stock": Quantity("Median stock in years without a survey", "kt"),
    "unsurveyed_stock_sd": Quantity("Spread of the stock in those years", "log scale"),
    "overlap_sd": Quantity("Spread of overlap between years", "logit"),
    "sampling_bias": Quantity("Lasting bias of the samples", "logit"),
    "sampling_sd": Quantity("Yearly error of the samples", "logit"),
    "area_sd": Quantity("Spread of overlap between areas", "logit"),
    "length_effect": Quantity("Overlap by cod length", "logit"),
    "other_food": Quantity("Other food", "share of body weight"),
    "other_food_sd": Quantity("Spread of other food between years", "log scale"),
    "other_food_length_effect": Quantity("Other food by cod length", "log scale"),
    "cell_scatter": Quantity("Scatter of stomach means", "√%"),
    "stomach_scatter": Quantity("Scatter of single stomachs", "√%"),
}

# The ratio of the paper's sensitivity analysis, and the middle one of its Table 1.
_PAPER_RATIO = 0.03


def published(options: Options) -> list[Published]:
    eaten = paper_table("published/1994_consumption").query(f"stomach_ratio == {_PAPER_RATIO}")
    rows = eaten.merge(paper_table("published/1994_settings"))
    columns = {
        "consumption": "consumption_kt",
        "overlap_days": "overlap_days",
        "stomach_ratio": "stomach_ratio",
        "temperature": "temperature_c",
    }
    return [
        Published(variable, int(year), float(value), is_input=variable == "temperature")
        for variable, column in columns.items()
        for year, value in zip(rows.year, rows[column], strict=True)
    ]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    options = spec.options
    assessed, cells = winters(data, options), stomach_cells(data, options)
    censored = (cells.capelin <= cells.capelin_limit).sum()
    growth = spec.priors["winter_growth"]
    no_growth = growth.is_fixed and growth.parameters["c"] == 1
    no_slope = spec.priors["overlap_stock_slope"].quantile(1.0) == 0
    statements = [
        "Only immature cod of age 3 and more eat maturing capelin, in January–March. Among capelin "
        "they eat nothing else, and as fast as their stomachs empty (half-life "
        f"{options.half_life_hours:g} hours, taken as known).",
        f"The stomachs are {len(cells)} means of {cells.n_stomachs.sum():,} cod of "
        f"{options.min_cod_length_cm:g} cm and more, from {year_ranges(cells.year)}. "
        f"{censored} of them show only that capelin was under a limit, and count as censored.",
        "The samples do not represent the whole winter. How far they miss is assumed "
        "(sampling_sd, sampling_bias); no data here can tell.",
        "Overlap is unrelated to the maturing stock, and independent between years."
        if no_slope
        else "Overlap tends to rise with the maturing stock, and is otherwise independent between "
        "years.",
        "The true maturing stock and cod biomass are lognormal, with the recorded figures as "
        f"their means and CVs of {options.survey_cv:g} and {options.cod_cv:g} where a table gives "
        "none. Both records are really indices, while consumption is in true tonnes.",
        "Natural mortality acts in October–December only. The whole catch comes off after it.",
        "Growth between October and spawning is left out, which errs towards a smaller spawning "
        "stock."
        if no_growth
        else f"Before spawning, each fish's weight is multiplied by winter_growth: {growth}.",
    ]
    if unsurveyed := {*cells.year} - {*surveys_by_spring(data).index}:
        statements.append(
            f"The data have no survey before the winters of {year_ranges(unsurveyed)}. Those "
            "stocks are assumed (unsurveyed_stock), and bear on the overlap expected in other "
            "years."
        )
    if unsplit := assessed.years_of_unsplit_catch:
        statements.append(
            "The catch records do not tell how much fell between survey and spawning for "
            f"{year_ranges(unsplit)}, so that share is assumed (winter_catch_share, "
            "autumn_catch_share)."
        )
    if no_autumn := list(assessed.table.index[~assessed.table.has_autumn] - 1):
        statements.append(
            f"No catch is on record for October–December of {year_ranges(no_autumn)}, and none is "
            "counted."
        )
    if assessed.past_years:
        statements.append(
            f"The stock is known to have spawned in {year_ranges(assessed.past_years)}, so "
            "outcomes "
            "in which it ran out are excluded for those winters. Their survival is not taken as "
            "evidence about other winters."
        )
    if year := assessed.forecast_year:
        planned = assessed.table.planned_kt[year]
        catch = (
            f"assumes a catch of {number(planned)} kt" if planned else "is with no winter fishery"
        )
        statements.append(
            f"{year} is a forecast: it has no stomachs, and a stock that is fished or eaten out "
            f"counts as 0. Its spawning biomass {catch}; catch advice puts its own in that place."
        )
    statements += [
        f"No estimate is given for {year_ranges(years)}: the data have no {what}."
        for what, years in assessed.left_out.items()
    ]
    partial = data.rows("survey_coverage").query("covered_fraction != 1").year
    if len(partial := partial[(partial + 1).isin(assessed.table.index)]):
        statements.append(
            f"In {year_ranges(partial)} the survey missed part of the stock. This model takes it "
            "as complete, so the next spring's spawning biomass is too low."
        )
    return statements


DEFINITION = ModelDefinition(
    title="Consumption by cod and spawning biomass",
    paper="Bogstad and Gjøsæter (1994)",
    tables=(
        *("cod_stomachs", "cod_immature", "capelin_maturing", "survey_coverage"),
        *("capelin_catch", "planned_catch"),
    ),
    options=Options,
    signed_priors=frozenset(
        {
            "temperature",
            "overlap_intercept",
            "sampling_bias",
            "length_effect",
            "other_food_length_effect",
        }
    ),
    share_priors=("winter_catch_share", "autumn_catch_share"),
    assumed_errors=("survey_deviate", "cod_deviate"),
    build=build,
    quantities=lambda options: _QUANTITIES,
    observations={
        "capelin_percent": Quantity("Capelin in stomachs", "% of body weight"),
        "other_percent": Quantity("Other food in stomachs", "% of body weight"),
    },
    published=published,
    assumptions=assumptions,
    project=project,
)
