"""All that the assessment reads, from the first survey to the spring after the last."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from bayes_barents.datasets.cutoff import known_at_survey
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.assessment.arrays import (
    Cod,
    Covariates,
    Fishery,
    Observed,
    Sizes,
    observed,
)
from bayes_barents.models.assessment.cod import Predators
from bayes_barents.models.assessment.fishery import Catches
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.surroundings import covariates_of
from bayes_barents.models.assessment.surveys import Surveys, by_year
from bayes_barents.models.surveys import FEW_BILLIONS

FEWEST_SURVEYS = 5
_SPAWNING_SURVEY_CV = 0.3


class Yearly(NamedTuple):
    """By survey year. A year that is not `year_used` fills the list up to another fit's length."""

    year_used: Any
    is_last: Any
    is_early: Any  # before the survey covered age 1
    coverage: Any
    stated_cv: Any  # 0 for none
    surveyed_numbers: Any  # by age; -1 where unknown
    stomach_ratio: Any  # 0 for none
    spawning_survey_cv: Any


class Switches(NamedTuple):
    is_type_3: Any
    is_knife_edge: Any
    catch_split: Any
    catch_error: Any
    half_life_hours: Any


class Inputs(NamedTuple):
    sizes: Sizes
    fishery: Fishery
    cod: Cod
    surroundings: Covariates
    yearly: Yearly
    switches: Switches
    gaps: Observed  # the places of the mean lengths that are estimated
    unsplit: Observed  # those of the calendar years whose catch lacks its seasons
    observations: dict[str, Observed]


@dataclass(frozen=True)
class History:
    data: Dataset
    options: Options
    years: np.ndarray  # of the surveys, made or not

    @property
    def springs(self) -> np.ndarray:
        return self.years + 1

    @cached_property
    def surveys(self) -> Surveys:
        return Surveys(self.data, self.years)

    @cached_property
    def catches(self) -> Catches:
        return Catches(self.data, self.years, self.options)

    @cached_property
    def predators(self) -> Predators:
        return Predators(self.data, self.options)

    @property
    def is_last_winter_observed(self) -> bool:
        """Whether stomachs, consumption or a spawning survey already tell of it."""
        of_winters = (self.inputs.observations[name] for name in OF_WINTERS)
        return any(len(self.years) - 1 in series.place for series in of_winters)

    @cached_property
    def inputs(self) -> Inputs:
        surveys, options, springs = self.surveys, self.options, self.springs
        stomachs = self.predators.stomach_ratios(springs)
        in_winter = self.data.rows("capelin_spawning_survey")
        tables = {
            "log_numbers": np.log(surveys.numbers + FEW_BILLIONS),
            "mean_length": surveys.mean_lengths,
            "stated_length": surveys.length_hints,
            "log_above_14_cm": np.log(np.where(surveys.has_lengths, np.nan, surveys.maturing_kt)),
            "log_stomach_ratio": np.log(stomachs),
            "log_eaten": np.log(self.predators.series_kg(springs)),
            "log_spawning_survey": np.log(by_year(in_winter, "biomass_kt", springs)),
        }
        calendar = np.append(self.years, springs[-1])
        return Inputs(
            surveys.sizes,
            self.catches.arrays,
            self.predators.arrays(springs),
            covariates_of(self.data, self.years - 1, options),
            Yearly(
                year_used=np.ones(len(springs)),
                is_last=springs == springs[-1],
                is_early=self.years < options.age_1_covered_from,
                coverage=surveys.coverage,
                stated_cv=np.nan_to_num(surveys.stated_cv),
                surveyed_numbers=np.nan_to_num(surveys.numbers, nan=-1),
                stomach_ratio=np.nan_to_num(stomachs),
                spawning_survey_cv=np.nan_to_num(
                    by_year(in_winter, "cv", springs), nan=_SPAWNING_SURVEY_CV
                ),
            ),
            Switches(
                options.predation == "type_3",
                options.ogive == "14_cm",
                np.divide(options.catch_split, sum(options.catch_split)),
                options.catch_error,
                options.half_life_hours,
            ),
            observed(np.where(surveys.sizes.is_gap, 0, np.nan)),
            observed(np.where(np.isin(calendar, self.catches.unsplit_years), 0, np.nan)),
            {name: observed(table) for name, table in tables.items()},
        )


OF_WINTERS = ("log_stomach_ratio", "log_eaten", "log_spawning_survey")


def history_of(data: Dataset, options: Options) -> History:
    if options.last_year != "auto":
        data = known_at_survey(data, options.last_year)
    by_age = data.require("capelin_at_age", "assessment").year
    surveyed = np.union1d(by_age, data.rows("capelin_maturing").year).astype(int)
    first = -np.inf if options.first_year == "auto" else options.first_year
    winters = data.require("cod_immature", "assessment").year
    starts = by_age[(by_age >= first) & (by_age + 1).isin(winters)]
    if starts.empty or (surveyed >= starts.min()).sum() < FEWEST_SURVEYS:
        is_cut = (options.first_year, options.last_year) != ("auto", "auto")
        raise (InputError if is_cut else MissingTableError)(
            f"The model 'assessment' needs {FEWEST_SURVEYS} surveys. The first must be by age, "
            f"with cod data for the next winter. The data '{data.name}' have capelin by age for "
            f"{year_ranges(by_age)}, and cod for {year_ranges(winters)}. "
            + ("Widen the years." if is_cut else "Try --data public, or --data example.")
        )
    latest = max([surveyed[-1], *data.rows("capelin_catch").year])
    if options.last_year != "auto" and options.last_year > latest:
        raise InputError(
            f"The last year is {options.last_year}, but the last survey is of {surveyed[-1]}, and "
            f"no catch is later than {latest}. If a survey was missed, add the catches up to it."
        )
    last = surveyed[-1] if options.last_year == "auto" else options.last_year
    return History(data, options, np.arange(starts.min(), last + 1))
