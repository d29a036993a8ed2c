"""What a reader of a `consumption` fit must be told of its inputs."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import number, year_ranges
from bayes_barents.models.common.simulated_overlap import UNPROVEN
from bayes_barents.models.consumption.ages import cod_ages
from bayes_barents.models.consumption.data import stomach_cells, surveys_by_spring, winters
from bayes_barents.specification.definition import Specification


def cautions(_: Dataset, spec: Specification) -> list[str]:
    return [UNPROVEN] * (UNPROVEN in spec.priors["overlap_intercept"].why)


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
        "The samples do not represent the whole winter. The size of that error is assumed "
        "(sampling_sd, sampling_bias), because no data here inform it.",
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
    is_aged = cod_ages(data, options, assessed.table.index).known
    if is_aged.any():
        statements.append(
            f"In {year_ranges(assessed.table.index[is_aged])}, each age of cod has the overlap "
            "that the stomachs show for its mean length."
        )
    if options.overlap_by_age and not is_aged.all():
        statements.append(
            f"The cod of {year_ranges(assessed.table.index[~is_aged])} are not known by age, so "
            "they all have the overlap of the sampled cod."
        )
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
            "outcomes in which it ran out are excluded for those winters. Its survival is not "
            "taken as evidence about other winters."
        )
    if year := assessed.forecast_year:
        planned = assessed.table.planned_kt[year]
        catch = f"a catch of {number(planned)} kt" if planned else "no winter fishery"
        statements.append(
            f"{year} is a forecast: it has no stomachs, and a stock that is fished or eaten out "
            f"counts as 0. Its spawning biomass assumes {catch}. The catch advice replaces that "
            "assumption with each catch option."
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
