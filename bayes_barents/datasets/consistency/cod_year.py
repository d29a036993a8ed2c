"""One winter's cod against those before. The manual says how often real ones break each rule."""

from collections.abc import Iterator

import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding, Tables, rows_of
from bayes_barents.datasets.consistency.survey_year import FOUND_AGAIN, implausible_cv
from bayes_barents.formatting import number, percent

# The largest usual factor from one year to the next, in either direction.
_BIOMASS_CHANGE = 1.7
_WEIGHT_CHANGE = 1.7
_MATURITY_CHANGE = 0.35  # a difference
# A new assessment revises the cohorts, so one may seem to grow a little.
_SURVIVAL = (0.3, 1.3)
_IMMATURE_AGES = range(3, 9)
_BEYOND_ALL_RECRUITS, _FEWEST_YEARS = 2, 10
_LONGEST_GAP = 5  # years


def check_cod(tables: Tables, year: int) -> Iterator[Finding]:
    now, before = (rows_of(tables, "cod_at_age", one).set_index("age") for one in (year, year - 1))
    if len(now) and not now.number_millions.any():
        return  # a placeholder, which is an error of its own
    yield from _biomass_change(rows_of(tables, "cod_immature"), year)
    yield from implausible_cv("cod_immature", rows_of(tables, "cod_immature", year), year)
    yield from _recruits(rows_of(tables, "cod_at_age"), year)
    for rule in (_empty_ages, _cohorts, _weights, _maturity):
        yield from [*rule(now, before, year)][:1]


def _about(year: int, age: int, column: str, message: str, rule: str) -> Finding:
    return Finding("warning", "cod_at_age", column, {"year": [year], "age": [age]}, message, rule)


def _biomass_change(cod: pd.DataFrame, year: int) -> Iterator[Finding]:
    kt = cod.set_index("year").biomass_kt.loc[year - _LONGEST_GAP : year]
    if year in kt.index and len(kt) > 1:
        earlier = kt.index[-2]
        most = _BIOMASS_CHANGE ** ((year - earlier) ** 0.5)
        if not 1 / most <= kt[year] / kt[earlier] <= most:
            message = (
                f"has {number(kt[year])} kt of immature cod, after {number(kt[earlier])} kt in "
                f"{earlier}. Cod live long, so they seldom change so fast. Check the figures, "
                "their units and their ages."
            )
            where = {"year": [year]}
            yield Finding("warning", "cod_immature", "biomass_kt", where, message, "cod biomass")


def _empty_ages(now: pd.DataFrame, before: pd.DataFrame, year: int) -> Iterator[Finding]:
    for age in (age for age in _IMMATURE_AGES if age < now.index.max() and age not in now.index):
        message = f"has no row for cod of age {age}. Add it."
        yield Finding("warning", "cod_at_age", "age", {"year": [year]}, message, "no cod at an age")
    for age in now.index[now.index.isin(_IMMATURE_AGES) & (now.number_millions == 0)]:
        message = f"has no cod at age {age}. If their number is not known yet, give a forecast."
        yield _about(year, age, "number_millions", message, "no cod at an age")


def _recruits(cod: pd.DataFrame, year: int) -> Iterator[Finding]:
    """They have no cohort to be held against."""
    millions = cod[cod.age == _IMMATURE_AGES[0]].set_index("year").number_millions
    seen, now = millions.loc[: year - 1], millions.get(year, 0)
    is_usual = seen.min() / _BEYOND_ALL_RECRUITS <= now <= seen.max() * _BEYOND_ALL_RECRUITS
    if now and len(seen) >= _FEWEST_YEARS and not is_usual:
        message = (
            f"has {number(now)} million cod at age {_IMMATURE_AGES[0]}, where earlier years have "
            f"{number(seen.min())} to {number(seen.max())}. Check the figure and its unit."
        )
        yield _about(year, _IMMATURE_AGES[0], "number_millions", message, "cod recruits")


def _cohorts(now: pd.DataFrame, before: pd.DataFrame, year: int) -> Iterator[Finding]:
    # The oldest age also holds earlier cohorts.
    for age in now.index[:-1].intersection(before.index + 1).intersection(_IMMATURE_AGES[1:]):
        left, were = now.number_millions[age], before.number_millions[age - 1]
        if left and not _SURVIVAL[0] * were <= left <= _SURVIVAL[1] * were:
            message = (
                f"has {number(left)} million cod at age {age}, from {number(were)} million at age "
                f"{age - 1} a year before. Usually {percent(_SURVIVAL[0])} or more are left, and "
                "a cohort cannot grow. Check both years."
            )
            yield _about(year, age, "number_millions", message, FOUND_AGAIN[2])


def _weights(now: pd.DataFrame, before: pd.DataFrame, year: int) -> Iterator[Finding]:
    for age, ratio in (now.weight_kg / before.weight_kg).reindex(_IMMATURE_AGES).dropna().items():
        if not 1 / _WEIGHT_CHANGE <= ratio <= _WEIGHT_CHANGE:
            message = (
                f"has cod of {number(now.weight_kg[age])} kg at age {age}, against "
                f"{number(before.weight_kg[age])} kg a year before. Are the ages a year off, or "
                "the weights wrong?"
            )
            yield _about(year, age, "weight_kg", message, "cod weight")


def _maturity(now: pd.DataFrame, before: pd.DataFrame, year: int) -> Iterator[Finding]:
    change = (now.mature_fraction - before.mature_fraction).abs()
    for age in change.index[change > _MATURITY_CHANGE]:
        message = (
            f"has {percent(now.mature_fraction[age])} of the cod mature at age {age}, against "
            f"{percent(before.mature_fraction[age])} a year before. Check both years."
        )
        yield _about(year, age, "mature_fraction", message, "cod maturity")
