"""All that the assessment reads, from the first survey to the spring after the last."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.cutoff import known_at_survey
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.assessment.data.catches import Catches
from bayes_barents.models.assessment.data.cod import Predators
from bayes_barents.models.assessment.data.surveys import Surveys
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.common.survival import is_evidence
from bayes_barents.runtime.replacing import replacements

FEWEST_SURVEYS = 5
_REVISIONS = {"revised_at_age": "capelin_at_age", "revised_maturing": "capelin_maturing"}


@dataclass(frozen=True)
class History:
    """The data that a fit uses, by kind. Make one with `history_of`."""

    data: Dataset
    options: Options
    years: np.ndarray  # of the surveys, made or not

    @property
    def springs(self) -> np.ndarray:
        return self.years + 1

    @property
    def is_evidence(self) -> np.ndarray:
        """Whether the spawning of each spring informs the parameters. The last is yet to come."""
        is_past = self.springs < self.springs[-1]
        return is_evidence(self.springs, self.options.survival_evidence_from) & is_past

    @cached_property
    def surveys(self) -> Surveys:
        return Surveys(self.data, self.years, self.options)

    @cached_property
    def catches(self) -> Catches:
        return Catches(self.data, self.years, self.options)

    @cached_property
    def predators(self) -> Predators:
        return Predators(self.data, self.options)


def history_of(data: Dataset, options: Options) -> History:
    """The years that these options select, or an error if the data cannot support a fit.

    A report asks for the same history dozens of times, and its arrays take a while to work out.
    """
    if replacements():
        return _history_of(data, options)
    for given, history in _RECENT.copy():
        if given is data and history.options == options:
            return history
    _RECENT.append((data, history := _history_of(data, options)))
    return history


_RECENT: deque[tuple[Dataset, History]] = deque(maxlen=4)


def _history_of(data: Dataset, options: Options) -> History:
    if options.last_year != "auto":
        data = known_at_survey(data, options.last_year, coming_cod=options.coming_cod)
    if options.survey_series == "revised":
        data = _with_revised_surveys(data)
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


def _with_revised_surveys(data: Dataset) -> Dataset:
    if not _REVISIONS.keys() & data.keys():
        raise InputError(
            f"options.survey_series is 'revised', and the data '{data.name}' have neither "
            "revised_at_age nor revised_maturing."
        )
    tables = dict(data)
    for revised in _REVISIONS.keys() & data.keys():
        own, main = data[revised], data.rows(_REVISIONS[revised])
        kept = main[~main.year.isin(own.year)].astype(own.dtypes)
        tables[_REVISIONS[revised]] = pd.concat([kept, own]).sort_values("year", kind="stable")
    return Dataset(data.name, tables, data.sources, data.notes)
