"""The cohorts that can be followed from one autumn survey to the next."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.cohort.options import SurveyOptions
from bayes_barents.models.common.catches import is_known_by_age, tonnages_after
from bayes_barents.models.common.surveys import (
    AGES,
    IS_RECRUITED,
    RECRUIT_AGE,
    SurveyTables,
    by_age_and_length,
)


@dataclass(frozen=True)
class Surveys(SurveyTables):
    """`years` are the surveys that a cohort is carried from, each to the one a year later."""

    without_catch: np.ndarray  # the years that are left out because their catch is unknown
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
    def has_own_scale(self) -> np.ndarray:
        """For each of `years`, whether it is an early one in a series that also has later ones."""
        is_early = self.years <= self.options.last_early_survey
        return is_early & (not is_early.all() and not self.options.uses_ratios)

    @property
    def is_spawning_evidence(self) -> bool:
        """Whether past spawning is in the likelihood.

        It is not under the paper's criterion, nor if all surveys are early ones, where it would
        only make up for their scale.
        """
        has_later = self.years[-1] > self.options.last_early_survey
        return bool(
            self.options.spawning_is_evidence and has_later and not self.options.uses_ratios
        )

    @property
    def cv(self) -> np.ndarray:
        """Each survey's CV: the mean of its ages' by biomass, as if fully correlated."""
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
            f"'{model}' needs it for the SSB. Add it, or leave those years out."
        )
    return surveys


def _has_catch(data: Dataset, years: np.ndarray, last_autumn_fishery: int) -> np.ndarray:
    if not years.size:
        return np.zeros(0, bool)
    parts, after = tonnages_after(data, years, last_autumn_fishery)
    autumn_by_age, summer_by_age = is_known_by_age(data.rows("capelin_catch_at_age"), years)
    has_summer = after[["summer", "late", "whole"]].notna().any(axis=1).to_numpy()
    has_autumn = parts.has_autumn.to_numpy()
    return (has_autumn | autumn_by_age) & (has_summer | summer_by_age)
