"""Checks across years and tables, made once a folder's rows have joined its base's."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.consistency.captool import LISTS, check_list
from bayes_barents.datasets.consistency.finding import Finding, Tables
from bayes_barents.datasets.correlations import age_correlations
from bayes_barents.datasets.derived import survey_biomass
from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.datasets.readers.vocabulary import TOTALS
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import listing, number, percent, runs


class _Growth(NamedTuple):
    """How many times a cohort may seem to grow in a year, by survey error alone."""

    column: str
    by_age: dict[int, float]  # from each age on
    negligible: float


_GROWTH = {
    # One-year-olds are poorly covered by the survey, and the youngest cod by the assessment.
    "capelin_at_age": _Growth("number_billions", {1: 10, 2: 3}, 1),
    "cod_at_age": _Growth("number_millions", {1: 3, 3: 1.5}, 1),
}
# A survey may miss much of the stock, but not four fifths of it.
_IMPOSSIBLE_CATCH = 5
# Even a small cod eats under 5% of its weight a day, over the winter's 90 days.
_MOST_EATEN_PER_WEIGHT = 5
# Half a centimetre changes a capelin's weight by about 14%.
_ODD_WEIGHT = 1.12
_WELL_SAMPLED_CM = (9.5, 18)
# How far beyond its earlier values the last of a user's own series may lie.
_WILD_FACTOR, _WILD_SDS, _FEWEST_TO_JUDGE = 5, 6, 5
GROWING = "a cohort grows"


def check_series(tables: Tables) -> Iterator[Finding]:
    for name, table in tables.items():
        if name in LISTS:
            yield from check_list(name, table)
        yield from _repeated_years(name, table)
        yield from _placeholder_years(name, table)
        for column in ("area", "fleet", "series"):
            if column in table and SCHEMAS[name][column].kind == "text":
                yield from _spellings(name, table, column)
        if name in _GROWTH:
            yield from _growing_cohorts(name, table)
    checks: dict[str, list[Callable[[pd.DataFrame, Tables], Iterator[Finding]]]] = {
        "capelin_survey": [_totals_among_parts, _area_that_sums_the_rest, _weight_at_length],
        "capelin_age_correlation": [_possible_correlations],
        "survey_coverage": [_coverage_bounds],
        "capelin_spawning_survey": [_spawning_survey_bounds],
        "capelin_catch": [_seasons, _catch_against_stock],
        "cod_consumption": [_consumption_by_a_cod],
        "survey_indices": [_wild_index],
        "covariates": [_wild_covariate],
        "kola_temperature": [_shifted_months],
    }
    for name, own in checks.items():
        for check in own if name in tables else []:
            yield from check(tables[name], tables)


def _repeated_years(name: str, table: pd.DataFrame) -> Iterator[Finding]:
    schema = SCHEMAS[name]
    others = [column for column in schema.key if column != "year"]
    for column in (c.name for c in schema.values if c.measured):
        filled = table[table[column] > 0]
        content: dict[int, list[list[object]]] = {}
        columns = (filled[one].tolist() for one in ("year", *others, column))
        for year, *row in zip(*columns, strict=True):
            content.setdefault(year, []).append(row)
        # One or two rounded figures among many ages or months may well recur.
        fewest = 3 if others else 1
        repeats = [
            year
            for year, rows in content.items()
            if rows == content.get(year - 1) and len(rows) >= fewest
        ]
        for span in runs(repeats):
            first, last = int(span[:4]), int(span[-4:])
            message = f"repeats {first - 1} exactly. Was it copied forward?"
            yield Finding("warning", name, column, {"year": range(first, last + 1)}, message)


def _placeholder_years(name: str, table: pd.DataFrame) -> Iterator[Finding]:
    if name in ("capelin_at_age", "revised_at_age", "cod_at_age"):
        column = SCHEMAS[name].wide_value
        totals = table.groupby("year")[column].sum()
        if years := [*totals.index[totals == 0]]:
            message = (
                "is 0 at every age, which no survey or assessment has found. If the figures are "
                "not known yet, remove that year, or leave its cells empty."
            )
            yield Finding("error", name, column, {"year": years}, message)


def _spellings(name: str, table: pd.DataFrame, column: str) -> Iterator[Finding]:
    labels = table[column].value_counts().index.to_series()
    plural = column.removesuffix("s") + "s"
    for _, alike in labels.groupby(labels.map(plain_name)):
        if len(alike) > 1:
            message = f"has {listing(map(repr, alike))}, which count as different {plural}."
            yield Finding("warning", name, column, {column: [*alike[1:]]}, message)


def _growing_cohorts(name: str, table: pd.DataFrame) -> Iterator[Finding]:
    column, by_age, negligible = _GROWTH[name]
    before = table.assign(year=table.year + 1, age=table.age + 1)
    # The oldest age also holds earlier cohorts.
    oldest = table[table.age == table.groupby("year").age.transform("max")]
    plus = oldest.assign(year=oldest.year + 1).set_index(["year", "age"])[column]
    pairs = table.merge(before, on=["year", "age"], suffixes=("", "_before"))
    stayed = plus.reindex(pd.MultiIndex.from_frame(pairs[["year", "age"]])).fillna(0).to_numpy()
    pairs["earlier"] = pairs[f"{column}_before"] + stayed
    limit = pd.Series(by_age).reindex(pairs.age - 1, method="ffill").to_numpy()
    for row in pairs[pairs[column] > limit * pairs.earlier + negligible].itertuples():
        message = (
            f"has {number(getattr(row, column))} {SCHEMAS[name][column].unit} at age {row.age}, "
            f"from {number(row.earlier)} a year before. A cohort cannot grow, so one of the two "
            "is far off."
        )
        yield Finding(
            "warning", name, column, {"year": [row.year], "age": [row.age]}, message, GROWING
        )


def _totals_among_parts(survey: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    unnamed = survey[survey.area == ""].year
    if years := sorted({*unnamed} & {*survey[survey.area != ""].year}):
        message = (
            "has rows with an area and rows without. All are added up, so a total among them "
            "would count twice. Name every area, or none."
        )
        yield Finding("error", "capelin_survey", "area", {"year": years}, message)
    by_class = survey.assign(sexed=survey.sex != "").groupby(["year", "age", "length_cm", "area"])
    if years := sorted({key[0] for key, kinds in by_class.sexed.nunique().items() if kinds > 1}):
        message = (
            "has classes both by sex and with no sex. They are added up, so if the latter are "
            "totals, remove them."
        )
        yield Finding("warning", "capelin_survey", "sex", {"year": years}, message)


def _area_that_sums_the_rest(survey: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    for year, rows in survey[survey.area != ""].groupby("year"):
        wide = rows.groupby(["age", "length_cm", "area"]).number_billions.sum().unstack().fillna(0)
        for area in wide.columns if wide.shape[1] > 1 else []:
            gap = (2 * wide[area] - wide.sum(axis=1)).abs().sum()
            named_so = {*plain_name(area).split("_")} & {*TOTALS, "all"}
            if named_so or (wide.shape[1] > 2 and gap < 0.01 * wide[area].sum()):
                message = f"has the area '{area}', which seems the total of the others. Remove it."
                where = {"year": [year], "area": [area]}
                yield Finding("error", "capelin_survey", "area", where, message)


def _weight_at_length(survey: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    fish = survey[(survey.number_billions > 0) & survey.length_cm.between(*_WELL_SAMPLED_CM)]
    weights = fish.groupby(["year", "length_cm"]).weight_g.mean().unstack()
    weights = weights.loc[:, weights.count() >= 5]
    ratios = (weights / weights.median()).median(axis=1)
    for year, ratio in ratios[np.log(ratios).abs() > np.log(_ODD_WEIGHT)].items():
        message = (
            f"has fish that weigh {percent(ratio)} of what other years' do at the same length. "
            "Do they all stand one length class off? That would change the stock above 14 cm."
        )
        yield Finding("warning", "capelin_survey", "weight_g", {"year": [year]}, message)


def _faults(
    name: str, table: pd.DataFrame, faults: Sequence[tuple[pd.Series, str]]
) -> Iterator[Finding]:
    """Each is of several columns, so it names the row alone."""
    for is_faulty, message in faults:
        if is_faulty.any():
            yield Finding("error", name, "", {"year": [*table.year[is_faulty]]}, message)


def _coverage_bounds(coverage: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    low, high = coverage.low_fraction, coverage.high_fraction
    faults = (
        (
            coverage.covered_fraction.notna() & (low.notna() | high.notna()),
            "has both a covered_fraction and bounds. Give either the one or the others.",
        ),
        (low > high, "has a low_fraction above its high_fraction. Swap them."),
        (
            low.isna() != high.isna(),
            "has only one bound. Give both low_fraction and high_fraction, or neither.",
        ),
    )
    yield from _faults("survey_coverage", coverage, faults)
    surveys = (
        tables[name].year for name in ("capelin_at_age", "capelin_maturing") if name in tables
    )
    surveyed = {year for years in surveys for year in years}
    if surveyed and (strays := sorted({*coverage.year} - surveyed)):
        message = "is not used, since that year has no survey. Date it by the survey's own autumn."
        yield Finding("warning", "survey_coverage", "year", {"year": strays}, message)


def _spawning_survey_bounds(survey: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    kt, low, high = survey.biomass_kt, survey.low_kt, survey.high_kt
    faults = (
        (low.isna() != high.isna(), "has only one of low_kt and high_kt. Give both, or neither."),
        (kt.isna() & low.isna() & high.isna(), "has no biomass_kt. Give it, or both its bounds."),
        (low >= high, "has a low_kt that is not below its high_kt. Correct them."),
        (
            (low < high) & ((kt < low) | (kt > high)),
            "has a biomass_kt outside its bounds. Correct them, or their unit.",
        ),
    )
    return _faults("capelin_spawning_survey", survey, faults)


def _possible_correlations(pairs: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    for year, rows in pairs.groupby("year"):
        matrix = age_correlations(tables, year, np.union1d(rows.age, rows.other_age))
        pair = [np.minimum(rows.age, rows.other_age), np.maximum(rows.age, rows.other_age)]
        spread = rows.correlation.groupby(pair).agg(np.ptp)
        is_own = (rows.age == rows.other_age) & (rows.correlation != 1)
        # Each may be rounded to two decimals.
        is_impossible = np.linalg.eigvalsh(np.nan_to_num(matrix)).min() < -0.02
        if is_impossible or is_own.any() or spread.max() > 0:
            message = (
                "has correlations that cannot all hold. Give each pair of ages once, all from the "
                "same bootstrap."
            )
            yield Finding(
                "error", "capelin_age_correlation", "correlation", {"year": [year]}, message
            )


def _by_season(catch: pd.DataFrame) -> pd.DataFrame:
    wide = catch.pivot(index="year", columns="season", values="catch_kt")
    years = pd.RangeIndex(wide.index.min(), wide.index.max() + 2)
    wide = wide.reindex(index=years, columns=SCHEMAS["capelin_catch"]["season"].choices)
    return wide.assign(**{"the autumn before": wide.autumn.shift(1)})


def _seasons(catch: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    wide = _by_season(catch)
    sums = (
        ("all", ["winter", "summer", "autumn"]),
        ("all", ["winter", "summer+autumn"]),
        ("summer+autumn", ["summer", "autumn"]),
        ("autumn+winter", ["the autumn before", "winter"]),
    )
    reported: set[int] = set()
    for whole, seasons in sums:
        parts = wide[seasons].sum(axis=1)
        excess = parts - wide[whole]
        excess = excess.where(wide[seasons].isna().any(axis=1), excess.abs())
        # Each figure may be rounded to a whole kt.
        for year in wide.index[excess > 0.01 * wide[whole] + 2].difference(reported):
            reported.add(year)
            given = listing(wide.loc[year, seasons].dropna().index)
            message = (
                f"has {wide[whole][year]:,g} kt for '{whole}', but {parts[year]:,g} kt in {given}. "
                "Correct one of them."
            )
            yield Finding("error", "capelin_catch", "catch_kt", {"year": [year]}, message)


def _catch_against_stock(catch: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    if "capelin_maturing" not in tables:
        return
    maturing = tables["capelin_maturing"].set_index("year").biomass_kt
    whole = survey_biomass(tables["capelin_survey"]) if "capelin_survey" in tables else maturing[:0]
    for row in catch.itertuples():
        surveyed = row.year if row.season == "autumn" else row.year - 1
        spawners_only = row.season in ("winter", "autumn+winter")
        kind, stock = "maturing", maturing.get(surveyed)
        if not spawners_only and surveyed in whole:
            kind, stock = "whole", whole[surveyed]
        if stock is not None and row.catch_kt > stock:
            comparable = spawners_only or kind == "whole"
            impossible = comparable and row.catch_kt > _IMPOSSIBLE_CATCH * stock
            message = (
                f"has a catch of {number(row.catch_kt)} kt, larger than the {kind} stock of "
                f"{number(stock)} kt in the survey of {surveyed}. Check both, and their years."
            )
            where = {"year": [row.year], "season": [row.season]}
            yield Finding(
                "error" if impossible else "warning", "capelin_catch", "catch_kt", where, message
            )


def _consumption_by_a_cod(eaten: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    eaten = eaten.set_index(["year", "age"])
    weight = eaten.cod_weight_kg
    if "cod_at_age" in tables:
        weight = weight.fillna(tables["cod_at_age"].set_index(["year", "age"]).weight_kg)
    times = eaten.capelin_kg / weight
    for age, cases in times[times > _MOST_EATEN_PER_WEIGHT].groupby("age"):
        worst, years = cases.idxmax(), list(cases.index.get_level_values("year"))
        message = (
            f"has cod of age {age} eating over {_MOST_EATEN_PER_WEIGHT} times their own weight in "
            f"one winter. In {worst[0]}, cod of {number(1000 * weight[worst])} g eat "
            f"{number(eaten.capelin_kg[worst])} kg."
        )
        where = {"year": years, "age": [age]}
        yield Finding("warning", "cod_consumption", "capelin_kg", where, message)


def _wild_index(indices: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    return _wild_last_value(
        "survey_indices",
        indices,
        lambda seen: (seen.min() / _WILD_FACTOR, seen.max() * _WILD_FACTOR),
    )


def _wild_covariate(covariates: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    def limits(seen: pd.Series) -> tuple[float, float]:
        return seen.mean() - _WILD_SDS * seen.std(), seen.mean() + _WILD_SDS * seen.std()

    return _wild_last_value("covariates", covariates, limits)


def _wild_last_value(
    name: str, table: pd.DataFrame, limits: Callable[[pd.Series], tuple[float, float]]
) -> Iterator[Finding]:
    for series, rows in table.groupby("series"):
        seen, last = rows.value.iloc[:-1], rows.iloc[-1]
        low, high = limits(seen)
        if len(seen) >= _FEWEST_TO_JUDGE and not low <= last.value <= high:
            message = (
                f"has {number(last.value)} for {series}, where earlier years have "
                f"{number(seen.min())} to {number(seen.max())}. Check the figure and its unit."
            )
            yield Finding(
                "warning", name, "value", {"year": [last.year], "series": [series]}, message
            )


def _shifted_months(temperature: pd.DataFrame, tables: Tables) -> Iterator[Finding]:
    """A year whose months follow the seasons far better when they are all moved along."""
    wide = temperature.pivot(index="year", columns="month", values="temperature_c")
    wide = wide.reindex(columns=range(1, 13))
    if wide.count().min() < 5:
        return
    usual = wide.median().to_numpy()
    shifted = np.array([np.roll(usual, -shift) for shift in range(12)])
    years = wide[wide.count(axis=1) >= 5]
    misfits = np.nanstd(years.to_numpy()[:, None] - shifted, axis=-1)
    for year, count, misfit in zip(years.index, years.count(axis=1), misfits, strict=True):
        shift = int(np.argmin(misfit))
        if misfit[0] > 0.5 and misfit[shift] < misfit[0] / 3:
            message = (
                f"does not follow the seasons, but would if it were moved {shift} months on. "
                f"Are the {count} values of {year} in the wrong columns?"
            )
            yield Finding("warning", "kola_temperature", "temperature_c", {"year": [year]}, message)
