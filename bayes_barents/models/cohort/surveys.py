"""The autumn surveys by age and length, and the cohorts that can be followed through them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import WINTER_MONTHS
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.catches import by_season, catch_parts
from bayes_barents.models.cohort.options import SurveyOptions
from bayes_barents.models.maturation.september import CLASS_CM, class_shares, class_width

BOUNDS = np.arange(5, 22 + CLASS_CM / 2, CLASS_CM)
LENGTHS = BOUNDS[:-1] + CLASS_CM / 2
AGES = np.arange(1, 6)  # the last is a plus group
# The survey misses many one-year-olds, and they do not spawn.
RECRUIT_AGE = 2
IS_RECRUITED = AGES >= RECRUIT_AGE
# No fewer are predicted than this, even of a cohort in which every fish matured.
LEAST_BILLIONS = 1e-3


@dataclass(frozen=True)
class SurveyTables:
    at_age: pd.DataFrame  # indexed by year and age, for every survey; a missing row is unknown
    by_length: pd.DataFrame
    years: np.ndarray

    def column(self, name: str, years: np.ndarray | None = None) -> np.ndarray:
        """A column of `at_age` with the shape (year, age); NaN where it is unknown."""
        index = pd.MultiIndex.from_product([self.years if years is None else years, AGES])
        return self.at_age[name].reindex(index).to_numpy(float).reshape(-1, len(AGES))

    @cached_property
    def rebuilt(self) -> np.ndarray:
        """Whether each of `years` lacks a length distribution."""
        return ~np.isin(self.years, self.by_length.year)

    def on_grid(self, name: str, years: np.ndarray | None = None) -> np.ndarray:
        """`number_billions` or `biomass_kt` as (year, age, length); 0 without lengths."""
        years = self.years if years is None else years
        values = np.zeros((len(years), len(AGES), len(LENGTHS)))
        # The end classes take any fish beyond them.
        bounds = np.concatenate([[-np.inf], BOUNDS[1:-1], [np.inf]])
        for at, year in enumerate(years):
            if len(rows := self.by_length[self.by_length.year == year]):
                lengths = rows.length_cm
                shares = class_shares(lengths.to_numpy(), class_width(lengths), bounds)
                values[at] = (
                    np.equal.outer(AGES, rows.age.to_numpy()) * rows[name].to_numpy()
                ) @ shares
        return values


@dataclass(frozen=True)
class Surveys(SurveyTables):
    """`years` are the surveys that a cohort is carried from, each to the one a year later."""

    without_catch: np.ndarray  # the years that are left out for want of it
    options: SurveyOptions

    @cached_property
    def followed(self) -> np.ndarray:
        """(year, age): a cohort of the chosen ages that has fish, and is counted a year on."""
        return self._counted_twice & (self.column("number_billions") > 0)

    @property
    def unseen_years(self) -> np.ndarray:
        """The surveys with a cohort that had no fish, and yet had some a year later."""
        appeared = self._counted_twice & ~self.followed & (self.year_later > 0)
        return self.years[appeared.any(axis=1)]

    @cached_property
    def _counted_twice(self) -> np.ndarray:
        known = np.isfinite(self.column("number_billions") + self.year_later)
        return known & np.isin(AGES, self.options.ages)

    @cached_property
    def year_later(self) -> np.ndarray:
        """The number of each cohort in the next survey."""
        return a_year_older(self.column("number_billions", self.years + 1))

    @property
    def cv(self) -> np.ndarray:
        """Of each of `years`: its ages' mean by biomass, as if their errors went the same way."""
        biomass = np.nan_to_num(self.column("biomass_kt")) * IS_RECRUITED
        stated = np.nan_to_num(self.column("cv"), nan=self.options.survey_cv)
        return (biomass * stated).sum(axis=1) / biomass.sum(axis=1)

    def year_classes(self, springs: np.ndarray) -> pd.DataFrame:
        """`number_billions` and `cv` at age 2, for those `springs` whose young were surveyed."""
        recruits = self.at_age[self.at_age.index.get_level_values("age") == RECRUIT_AGE]
        recruits = recruits.droplevel("age").rename(lambda year: year - RECRUIT_AGE)
        recruits = recruits.loc[recruits.index.intersection(springs), ["number_billions", "cv"]]
        return recruits.fillna({"cv": self.options.survey_cv})


def a_year_older(by_age: np.ndarray) -> np.ndarray:
    """The next age's values in each age's place, along the second axis."""
    return np.concatenate([by_age[:, 1:], np.full_like(by_age[:, :1], np.nan)], axis=1)


def by_age_and_length(
    data: Dataset, model: str, first: float = -np.inf, last: float = np.inf, scale: float = 1
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two tables of `SurveyTables`."""
    at_age, by_length = (
        _scaled(table[table.year.between(first, last)], scale)
        for table in (data.require("capelin_at_age", model), data.rows("capelin_survey"))
    )
    return _with_plus_group(at_age, by_length.year.unique()), by_length


def surveys_of(data: Dataset, options: SurveyOptions, model: str = "cohort") -> Surveys:
    first = -np.inf if options.first_year == "auto" else options.first_year
    last = np.inf if options.last_year == "auto" else options.last_year
    at_age, by_length = by_age_and_length(data, model, first, last, options.survey_scale)
    surveyed = at_age[at_age.index.get_level_values("age") >= RECRUIT_AGE].reset_index()
    measured = surveyed.year[surveyed.mean_length_cm.notna()]
    if options.last_year == "auto" and len(measured):
        surveyed = surveyed[surveyed.year <= measured.max()]
    stocked = surveyed.year[surveyed.number_billions > 0]
    years = np.intersect1d(stocked, surveyed.year - 1)
    has_catch = _has_catch(data, years, options.last_autumn_fishery)
    if years.size and not has_catch.any():
        raise MissingTableError(
            f"The model '{model}' needs the catch between its surveys, and the data lack it for "
            f"{year_ranges([*years, *(years + 1)])}. Add capelin_catch (season `all` will do; 0 "
            "for a closed fishery) or capelin_catch_at_age."
        )
    surveys = Surveys(at_age, by_length, years[has_catch], years[~has_catch], options)
    if not surveys.followed.any():
        is_cut = (options.first_year, options.last_year) != ("auto", "auto")
        raise (InputError if is_cut else MissingTableError)(
            f"The model '{model}' needs two surveys in a row, with fish of the ages "
            f"{options.ages} in the first and those cohorts in the second. The data have surveys "
            f"for {year_ranges(data['capelin_at_age'].year)}"
            + (
                f", of which the options leave {year_ranges(surveyed.year) or 'none'}."
                if is_cut
                else "."
            )
        )
    unsized = (surveys.column("number_billions") > 0) & np.isnan(surveys.column("biomass_kt"))
    if (lacking := surveys.years[(unsized & IS_RECRUITED).any(axis=1)]).size:
        raise MissingTableError(
            f"capelin_at_age has fish without a weight_g in {year_ranges(lacking)}. The model "
            f"'{model}' needs it for the parent stock. Add it, or leave those years out."
        )
    return surveys


def tonnages_after(
    data: Dataset, years: np.ndarray, last_autumn_fishery: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`catch_parts` of the spring after each survey, and `by_season` of that year.

    After the last autumn fishery, a summer or autumn without a record had no catch.
    """
    rows, springs = _with_closed_seasons(data), pd.Index(years + 1)
    parts = catch_parts(rows, springs, last_autumn_fishery)
    after = by_season(rows, springs, last_autumn_fishery)
    parts["has_autumn"] |= years > last_autumn_fishery
    after.loc[
        (springs > last_autumn_fishery) & after.summer.isna() & after.late.isna(), "summer"
    ] = 0
    return parts, after


def _with_closed_seasons(data: Dataset) -> pd.DataFrame:
    """capelin_catch, with no catch after April where each such month's catch at age is 0."""
    rows, by_age = data.rows("capelin_catch"), data.rows("capelin_catch_at_age")
    late = by_age[by_age.month > WINTER_MONTHS].groupby("year")
    is_closed = (late.month.nunique() == 12 - WINTER_MONTHS) & (late.number_billions.sum() == 0)
    split = rows.year[~rows.season.isin(["all", "autumn+winter"])]
    unsplit = rows[(rows.season == "all") & ~rows.year.isin(split)]
    closed = unsplit[unsplit.year.isin(is_closed.index[is_closed])]
    return pd.concat([rows, closed.assign(season="summer+autumn", catch_kt=0.0)])


def _has_catch(data: Dataset, years: np.ndarray, last_autumn_fishery: int) -> np.ndarray:
    if not years.size:
        return np.zeros(0, bool)
    parts, after = tonnages_after(data, years, last_autumn_fishery)
    by_age = data.rows("capelin_catch_at_age").year
    has_summer = after[["summer", "late", "whole"]].notna().any(axis=1).to_numpy()
    has_autumn = parts.has_autumn.to_numpy()
    return (has_autumn | np.isin(years, by_age)) & (has_summer | np.isin(years + 1, by_age))


def _scaled(table: pd.DataFrame, scale: float) -> pd.DataFrame:
    table = table[table.age >= AGES[0]]
    number = scale * table.number_billions.astype(float)
    biomass = (number * table.weight_g.astype(float)).where(number > 0, 0.0)
    ages = table.age.astype(int).clip(upper=AGES[-1])
    return table.assign(age=ages, number_billions=number, biomass_kt=biomass)


def _with_plus_group(at_age: pd.DataFrame, whole_years: np.ndarray) -> pd.DataFrame:
    """One row for each year and age. In `whole_years`, an age without a row has no fish."""
    fish, groups = at_age.number_billions, [at_age.year, at_age.age]

    def total(values: pd.Series) -> pd.Series:
        return values.where(fish > 0, 0).groupby(groups).sum(skipna=False)

    table = pd.DataFrame({"number_billions": total(fish), "biomass_kt": total(at_age.biomass_kt)})
    for name in ("mean_length_cm", "cv"):
        table[name] = total(fish * at_age[name]) / table.number_billions
    empty = pd.MultiIndex.from_product([whole_years, AGES], names=["year", "age"])
    empty = empty.difference(table.index)
    table = table.reindex(table.index.union(empty))
    table.loc[empty, ["number_billions", "biomass_kt"]] = 0.0
    return table
