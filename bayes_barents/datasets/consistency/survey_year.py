"""An autumn survey against those before it. The manual says how often real ones break each rule."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding, Tables, rows_of
from bayes_barents.datasets.consistency.length_classes import check_lengths
from bayes_barents.formatting import number, percent

FOUND_AGAIN = ("fish found again", "one cohort", "a cohort of cod")
FEWEST_BILLIONS = 0.3  # an age that is scarcer rests on a few fish

# The share of last year's fish that a survey finds again: of all, and by their age this year.
_FOUND_OF_ALL = (0.12, 1.2)
_FOUND_BY_AGE = {2: (0.1, 2.0), 3: (0.05, 1.0), 4: (0.003, 0.6)}
_NEGLIGIBLE_BILLIONS = 0.05
_BIOMASS_CHANGE = 4
_BEYOND_AGE_1 = 2  # times the record
_LEAST_COVERAGE = 0.4  # where it is unknown
# How far beyond all earlier years an age's mean size may lie, given enough of them.
_BEYOND_CM, _BEYOND_GRAMS, _FEWEST_YEARS = 1.0, 1.3, 10
_LEAST_CV, _MOST_CV = 0.03, 1.0
_COMMON_AGE = 0.05  # of the fish of age 2 and more


def check_survey(tables: Tables, year: int) -> Iterator[Finding]:
    by_age = rows_of(tables, "capelin_at_age")
    now, before = (by_age[by_age.year == one].set_index("age") for one in (year, year - 1))
    if len(now) and not now.number_billions.any():
        return  # a placeholder, which is an error of its own
    missing = [*_missing_ages(now, by_age, year)]
    yield from missing
    if {1, 2} <= {*before.index} and before.number_billions.any() and now.index.max() > 1:
        yield from [] if missing else _found_again(now, before, tables, year)
    else:
        yield from _biomass_change(tables, year)
    yield from _age_1(now, by_age[by_age.year < year], year)
    yield from _sizes(now, before, by_age[by_age.year < year], year)
    yield from check_lengths(rows_of(tables, "capelin_survey"), year)
    yield from _stated_errors(now, tables, year)


def coverage_bounds(tables: Tables, year: int) -> tuple[float, float]:
    for row in rows_of(tables, "survey_coverage", year).itertuples():
        if not np.isnan(row.covered_fraction):
            return row.covered_fraction, row.covered_fraction
        low, high = np.nan_to_num(row.low_fraction), np.nan_to_num(row.high_fraction)
        return low or _LEAST_COVERAGE, high or 1
    return 1, 1


def _about(year: int, message: str, rule: str, column: str = "number_billions") -> Finding:
    return Finding("warning", "capelin_at_age", column, {"year": [year]}, message, rule)


def _allowing_for_coverage(
    limits: tuple[float, float], tables: Tables, year: int, earlier: int
) -> tuple[float, float]:
    now, then = coverage_bounds(tables, year), coverage_bounds(tables, earlier)
    return limits[0] * now[0] / then[1], limits[1] * now[1] / then[0]


def _missing_ages(now: pd.DataFrame, by_age: pd.DataFrame, year: int) -> Iterator[Finding]:
    """An age is missed if it is empty below a well-filled one, and earlier surveys had it."""
    fish = now.number_billions
    had = {*by_age.age[(by_age.year < year) & (by_age.number_billions > 0)]} | {*fish.index}
    for age in (1, 2, 3):
        older = fish[(fish.index > age) & (fish >= FEWEST_BILLIONS)]
        younger = fish[(fish.index < age) & (fish > 0)]
        if not fish.get(age, 0) and len(older) and (age in had or len(younger)):
            between = f"between ages {younger.index[-1]} and" if len(younger) else "below age"
            message = (
                f"has no fish at age {age}, {between} {older.index[0]}. Is a row or column lost, "
                "or are the ages shifted?"
            )
            yield _about(year, message, "missing age")


def _found_again(
    now: pd.DataFrame, before: pd.DataFrame, tables: Tables, year: int
) -> Iterator[Finding]:
    found, were = now.number_billions.loc[2:].sum(), before.number_billions.loc[1:].sum()
    low, high = _allowing_for_coverage(_FOUND_OF_ALL, tables, year, year - 1)
    if were and not low <= found / were <= high:
        kt = rows_of(tables, "capelin_maturing", year).biomass_kt
        beside = "".join(f"{one:,.0f} kt above 14 cm, and " for one in kt)
        message = (
            f"has {beside}{number(found)} billion fish of age 2 and more, though the survey before "
            f"found {number(were)} billion of all ages. That is {percent(found / were)} of them, "
            f"where {percent(low)} to {percent(high)} is usual. Check the numbers and their unit."
        )
        yield _about(year, message, FOUND_AGAIN[0])
        return
    for age, limits in _FOUND_BY_AGE.items():
        low, high = _allowing_for_coverage(limits, tables, year, year - 1)
        found, were = now.number_billions.get(age, 0), before.number_billions.get(age - 1, np.nan)
        # An age that last year's survey lacked too is simply not reported.
        is_lost = found < low * were - _NEGLIGIBLE_BILLIONS and age in {*now.index, *before.index}
        if is_lost or found > high * were + FEWEST_BILLIONS:
            message = (
                f"has {number(found)} billion fish at age {age}, from {number(were)} billion at "
                f"age {age - 1} a year before. A survey usually finds {percent(low, 1)} "
                f"to {percent(high)} of such a cohort again. Check both years."
            )
            yield _about(year, message, FOUND_AGAIN[1])


def _biomass_change(tables: Tables, year: int) -> Iterator[Finding]:
    """The stock swings so widely that this rule is only for a survey whose cohorts are unknown."""
    kt = rows_of(tables, "capelin_maturing").set_index("year").biomass_kt.loc[:year]
    if year not in kt.index or len(kt) < 2 or year - kt.index[-2] > _FEWEST_YEARS:
        return
    earlier, record = kt.index[-2], kt.iloc[:-1].max()
    low, high = _allowing_for_coverage(
        (1 / _BIOMASS_CHANGE, _BIOMASS_CHANGE), tables, year, earlier
    )
    if not low <= kt[year] / kt[earlier] <= high:
        doubt = f"after {number(kt[earlier])} kt in {earlier}. So large a change is rare"
    elif len(kt) > _FEWEST_YEARS and kt[year] > record:
        doubt = f"more than any earlier survey, of which the largest had {number(record)} kt"
    else:
        return
    message = f"has {number(kt[year])} kt above 14 cm, {doubt}. Check the figure and its unit."
    yield Finding("warning", "capelin_maturing", "biomass_kt", {"year": [year]}, message, "biomass")


def _age_1(now: pd.DataFrame, earlier: pd.DataFrame, year: int) -> Iterator[Finding]:
    """It has no cohort to be held against, and a year class may fail almost wholly."""
    found, seen = now.number_billions.get(1, 0), earlier.number_billions[earlier.age == 1]
    if len(seen) >= _FEWEST_YEARS and found > _BEYOND_AGE_1 * seen.max():
        message = (
            f"has {number(found)} billion fish at age 1, where no earlier survey has more than "
            f"{number(seen.max())}. Check the figure and its unit."
        )
        yield _about(year, message, "age 1")


def _sizes(
    now: pd.DataFrame, before: pd.DataFrame, earlier: pd.DataFrame, year: int
) -> Iterator[Finding]:
    now, before, earlier = (
        rows[rows.number_billions >= FEWEST_BILLIONS] for rows in (now, before, earlier)
    )
    for column, what, unit in (("mean_length_cm", "length", "cm"), ("weight_g", "weight", "g")):
        for age, size in now[column].loc[1:3].dropna().items():
            seen = earlier[column][earlier.age == age].dropna()
            low, high = seen.min() / _BEYOND_GRAMS, seen.max() * _BEYOND_GRAMS
            if unit == "cm":
                low, high = seen.min() - _BEYOND_CM, seen.max() + _BEYOND_CM
            found = f"has a mean {what} of {number(size)} {unit} at age {age}"
            if len(seen) >= _FEWEST_YEARS and not low <= size <= high:
                message = (
                    f"{found}, where earlier years have {number(seen.min())} to "
                    f"{number(seen.max())}. Are the ages a year off, or the {what}s wrong?"
                )
                yield _about(year, message, "size at age", column)
                return
            if age > 1 and size < (then := before[column].get(age - 1, 0)):
                message = (
                    f"{found}, though that cohort had {number(then)} a year before. Fish do not "
                    f"shrink. Are the ages a year off, or the {what}s wrong?"
                )
                yield _about(year, message, "a cohort shrinks", column)
                return


def _stated_errors(now: pd.DataFrame, tables: Tables, year: int) -> Iterator[Finding]:
    """A scarce age may well have a large CV."""
    common = now[now.number_billions > _COMMON_AGE * now.number_billions.loc[2:].sum()].loc[2:]
    of_ages = [*implausible_cv("capelin_at_age", common, year)]
    yield from of_ages or implausible_cv(
        "capelin_maturing", rows_of(tables, "capelin_maturing", year), year
    )


def implausible_cv(table: str, rows: pd.DataFrame, year: int) -> Iterator[Finding]:
    for cv in rows.cv[(rows.cv < _LEAST_CV) | (rows.cv > _MOST_CV)][:1]:
        message = (
            f"has a CV of {cv:.2g}, where {_LEAST_CV:g} to {_MOST_CV:g} is usual. The advice "
            "depends on it. A CV is a fraction, such as 0.2, and not a variance."
        )
        yield Finding("warning", table, "cv", {"year": [year]}, message, "CV")
