"""The paper's three runs beside the posterior, and why they differ."""

from collections.abc import Iterator

import pandas as pd

from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import as_printed, estimate, listing, number, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.predation.dynamics import MONTHS
from bayes_barents.models.predation.model import MIGRATION_LIMITS
from bayes_barents.models.predation.quantities import CASES, case_of
from bayes_barents.reporting.document import Block, Table

_WINTER = len(MONTHS)
# By label: the printed table and its column, our variable, and what to multiply that by.
_YEARLY = {
    **{x: ("migration", x, x, 1) for x in MIGRATION_LIMITS},
    "SSB (kt)": ("spawning_biomass", "spawning_biomass_kt", "spawning_biomass", 1),
    "Total mortality": ("spawning_biomass", "total_mortality", "total_mortality", _WINTER),
    "Natural mortality": ("spawning_biomass", "natural_mortality", "natural_mortality", _WINTER),
}
_RESCALED = {
    "SSB (kt)": (
        *("rescaled_spawning_biomass", "spawning_biomass_kt"),
        *("spawning_biomass_survey_scale", 1),
    ),
    "Natural mortality": (
        *("rescaled_spawning_biomass", "natural_mortality"),
        *("natural_mortality_survey_scale", _WINTER),
    ),
}
# An estimate this near its bound, as a share of the range's half, is taken to be stuck there.
_AT_BOUND = 0.94


def all_runs(fit: Fit, years: list[int]) -> Block | None:
    posterior = fit.group("posterior")

    def yearly(quantities: dict[str, tuple]) -> Iterator[list[str]]:
        for label, (table, column, variable, factor) in quantities.items():
            printed = paper_table(f"published/1990_{table}")
            printed = printed.pivot(index="year", columns="case", values=column)[list(CASES)]
            draws = posterior[variable]
            for year, values in printed[printed.index.isin(years)].iterrows():
                ours = factor * draws.sel({draws.dims[-1]: year})
                yield [f"{label}, {year}", estimate(ours), *map(as_printed, values)]

    if not (rows := [*yearly(_YEARLY)]):
        return None
    runs = paper_table("published/1990_predation").set_index("case").loc[list(CASES)]
    rows[:0] = [
        [label, estimate(posterior[variable]), *map(as_printed, runs[column])]
        for label, variable, column in (
            ("Scaling", "acoustic_scaling", "scaling"),
            ("Half value", "half_value", "half_value_kt_per_nmi2"),
        )
    ]
    headers = ["", "Posterior", *CASES.values()]
    captions = (
        "The paper's Tables 11–17: one run for each of its ogives. Its mortalities fit its stocks "
        "only as totals for January–March, so ours are totals here too.",
        "On the survey's scale, as the paper's Table 20. Mortality is multiplied by the scaling, "
        "and our biomass divided by it. The paper's biomasses follow no rule that it states, so "
        "they are shown but not compared.",
    )
    tables = zip((rows, yearly(_RESCALED)), captions, strict=True)
    return Block("The paper's three runs", [Table(headers, "lrrrr", *table) for table in tables])


def explanations(fit: Fit, published: pd.DataFrame) -> list[str]:
    missed = published[~published.inside & ~published.is_input.astype(bool)]
    forecast = missed[
        missed.year.notna() & ~missed.year.isin(fit.group("posterior").past_year.values)
    ]
    missed = missed.drop(forecast.index)
    by_variable = {str(name): rows for name, rows in missed.groupby("variable")}
    scaling = published[published.variable == "acoustic_scaling"].iloc[0]
    sentences = [
        f"The paper's figures are those of its run '{CASES[case_of(fit.spec.options)].lower()}', "
        "with its mortalities divided by three months. The priors on maximum consumption and other "
        "food were taken from it, so those rows are not counted; nor is any that is fixed.",
        f"The paper's scaling, {scaling.paper:g}, is the lowest at which no area is emptied. "
        f"That is a floor, not an estimate. The median here is {number(scaling.q50)}.",
    ]
    if len(forecast):
        sentences.append(
            f"{year_ranges(forecast.year)} is a forecast here, made without its stomachs."
        )
    if "half_value" in by_variable:
        sentences.append(
            "The half value is a density, and the paper prints no sizes for its areas: only half "
            "value × size is estimated. The fuller the stomachs are taken to be, for the size of "
            "their cod and the warmth of the water, the lower it comes out. The paper's likelihood "
            "also leans on the emptiest samples, since they have the least spread."
        )
    moves = missed[missed.variable.isin(MIGRATION_LIMITS)]
    is_stuck = moves.paper.abs() >= _AT_BOUND * moves.variable.map(MIGRATION_LIMITS)
    if is_stuck.any():
        sentences.append(
            f"The paper's {_named(moves[is_stuck])} lie at or next to a bound. An equal-tailed "
            "interval never reaches one, and pooling draws each year towards the others."
        )
    if not is_stuck.all():
        weighting = (
            "With its added error, no single large sample can settle the route, as it can there."
            if fit.spec.options.likelihood == "scatter"
            else "The t likelihood makes such differences look surer than they are."
        )
        sentences.append(
            f"For {_named(moves[~is_stuck])}, the route depends on where the capelin started and "
            f"how large the sampled cod were, which the paper does not print. {weighting}"
        )
    if "spawning_biomass" in by_variable:
        sentences.append(
            f"Spawning biomass differs in {year_ranges(by_variable['spawning_biomass'].year)}. It "
            "is what is left of the scaled stock, so it changes faster than the scaling or the "
            "mature share does, and the paper's is for the least stock that lasts."
        )
    if missed.variable.str.endswith("mortality").any():
        sentences.append(
            "The stomachs fix the tonnes eaten, so a larger stock has a lower mortality; compare "
            "on the survey's scale below. Total mortality also holds the catch, and natural "
            "mortality the number and whereabouts of the cod, none of which the paper prints."
        )
    return sentences


def _named(rows: pd.DataFrame) -> str:
    return listing(f"{x} of {year_ranges(some.year)}" for x, some in rows.groupby("variable"))
