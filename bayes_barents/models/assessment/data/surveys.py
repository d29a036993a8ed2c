"""The autumn surveys, for each year from the first to the last, whether it had one or not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.correlations import age_correlations
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.datasets.sizes import GRAMS_AT_14_CM, WEIGHT_POWER
from bayes_barents.models.assessment.data.arrays import ADULT_AGES, AGES, Coverage, Sizes
from bayes_barents.models.assessment.data.shared_error import shared_loadings
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.common.surveys import (
    FEW_BILLIONS,
    FEWEST_MEASURED,
    LENGTHS,
    SurveyTables,
    by_age_and_length,
)

# Where no year has a length distribution: that of ages 2 to 4 in 1980 is 1.0 to 1.3 cm.
_ASSUMED_SPREAD_CM = 1.2
_USUAL_CM = np.array([13.0, 15.5, 16.5])
_USUAL_AGE_1_GRAMS = 4.0
ABOVE_14_CM = (LENGTHS > MATURING_LENGTH_CM).astype(float)
# The share of the stock that a survey missed is itself a guess: this times its log is the error.
_COVERAGE_DOUBT = 0.5
# A stated maturing biomass this near to what the lengths give is the same figure, rounded.
_SAME_BIOMASS = 0.005
_ROUNDING_UNITS = (0.1, 1.0)  # billions
_ROUNDING_POINTS = (np.arange(50) + 0.5) / 50


@dataclass(frozen=True)
class Surveys:
    """Tables have a row for each of `years`, and NaN for what is unknown."""

    data: Dataset
    years: np.ndarray
    options: Options

    @cached_property
    def _tables(self) -> SurveyTables:
        return SurveyTables(*by_age_and_length(self.data, "assessment"), self.years)

    @cached_property
    def numbers(self) -> np.ndarray:
        """Billions by age. No survey truly finds no one-year-olds, so those were not counted."""
        numbers = _with_plus_group(self._tables.column("number_billions"))
        numbers[:, 1:] *= self._revised_shares.sum(axis=-1)
        return np.where((AGES == 1) & (numbers == 0), np.nan, numbers)

    @cached_property
    def rounding(self) -> np.ndarray:
        """The unit that each year's numbers were rounded to, in billions; 0 if they were not."""
        numbers, unit = self._tables.column("number_billions"), np.zeros(len(self.years))
        for step in _ROUNDING_UNITS:
            is_multiple = ~(np.abs(numbers / step - np.round(numbers / step)) > 1e-6)
            unit[is_multiple.all(axis=1)] = step
        added_up = self._tables.on_grid("number_billions").sum(axis=-1)
        is_stated = (np.abs(numbers - added_up) > 1e-6).any(axis=1)
        return unit * (is_stated & self.options.rounded_numbers)

    @property
    def log_numbers(self) -> tuple[np.ndarray, np.ndarray]:
        """ln(billions + 0.1) by age, and the variance that rounding and the age's own CV add.

        A rounded number is taken as equally likely anywhere in the range that rounds to it.
        """
        half = self.rounding[:, None] / 2
        low, high = np.maximum(self.numbers - half, 0), self.numbers + half
        logs = np.log(low[..., None] + (high - low)[..., None] * _ROUNDING_POINTS + FEW_BILLIONS)
        beyond_shared = np.log1p(self._age_cv**2) - np.log1p(self.shared_cv**2)
        own = np.nan_to_num(beyond_shared).clip(min=0) * self.options.cv_by_age
        return logs.mean(axis=-1), logs.var(axis=-1) + own

    @cached_property
    def has_lengths(self) -> np.ndarray:
        return ~self._tables.rebuilt

    @cached_property
    def maturing_kt(self) -> np.ndarray:
        """Above 14 cm."""
        return self._by_year("capelin_maturing", "biomass_kt")

    @property
    def unsurveyed(self) -> np.ndarray:
        return np.isnan(self.numbers).all(axis=1) & np.isnan(self.maturing_kt)

    @cached_property
    def coverage(self) -> Coverage:
        """A year that is listed with no figure has anything from `least_coverage` to all."""
        share, low, high = (
            self._by_year("survey_coverage", f"{name}_fraction")
            for name in ("covered", "low", "high")
        )
        share = np.where(np.isin(self.years, self.data.rows("survey_coverage").year), share, 1)
        low, high = np.nan_to_num(low, nan=self.options.least_coverage), np.nan_to_num(high, nan=1)
        low, high = (np.where(np.isnan(share), bound, share) for bound in (low, high))
        return Coverage(low, high, -_COVERAGE_DOUBT * np.log(np.nan_to_num(share, nan=1)))

    @property
    def is_coverage_unknown(self) -> np.ndarray:
        return np.less(self.coverage.low, self.coverage.high)

    @cached_property
    def stated_cv(self) -> np.ndarray:
        """Of the error that all ages share.

        The ages can share no more than the least of their own CVs. Where they have none, it is
        that of the stock above 14 cm. Without `cv_by_age` that comes first, and then their mean.
        """
        stated = self._by_year("capelin_maturing", "cv")
        if self.options.cv_by_age:
            least = np.fmin.reduce(self._age_cv[:, 1:], axis=1)
            return np.where(np.isnan(least), stated, least)
        cv = self._tables.column("cv")[:, 1:]
        fish = np.nan_to_num(self._tables.column("number_billions")[:, 1:]) * np.isfinite(cv)
        of_ages = _ratio(np.nansum(fish * cv, axis=1), fish.sum(axis=1))
        return np.where(np.isnan(stated), of_ages, stated)

    @cached_property
    def shared_cv(self) -> np.ndarray:
        """By age. Where the ages' correlations are known, each has its own part in that error."""
        shared = np.repeat(self.stated_cv[:, None], len(AGES), axis=1)
        for at in np.flatnonzero(self.has_correlations):
            loadings = shared_loadings(age_correlations(self.data, self.years[at], AGES))
            of_age = np.sqrt(np.expm1(loadings**2 * np.log1p(self._age_cv[at] ** 2)))
            shared[at] = np.where(np.isnan(of_age), shared[at], of_age)
        return shared

    @property
    def has_correlations(self) -> np.ndarray:
        is_given = np.isin(self.years, self.data.rows("capelin_age_correlation").year)
        return is_given & np.isfinite(self._age_cv[:, 1:]).any(axis=1) & self.options.cv_by_age

    @property
    def has_cv_by_age(self) -> np.ndarray:
        spread = np.fmax.reduce(self._age_cv, axis=1) - np.fmin.reduce(self._age_cv, axis=1)
        return (spread > 1e-6) & self.options.cv_by_age

    @cached_property
    def _age_cv(self) -> np.ndarray:
        """The plus group has the mean of its ages', by numbers."""
        cv = self._tables.column("cv")
        fish = np.nan_to_num(self._tables.column("number_billions")) * np.isfinite(cv)
        return _ratio(_with_plus_group(np.nan_to_num(fish * cv)), _with_plus_group(fish))

    @cached_property
    def revision(self) -> np.ndarray:
        """The factor on the fish above 14 cm that gives a year with lengths its stated biomass."""
        lengths = self.data.rows("capelin_survey")
        if lengths.empty or not self.options.revised_maturing:
            return np.ones(len(self.years))
        added_up = by_year(
            DERIVATIONS["capelin_maturing"].derive(lengths), "biomass_kt", self.years
        )
        is_revised = np.abs(self.maturing_kt / added_up - 1) > _SAME_BIOMASS
        fish, kt = self._by_length
        adults = _with_plus_group(self._tables.column("number_billions"))[:, 1:]
        implied = np.nansum(adults * _ratio(kt @ ABOVE_14_CM, fish.sum(axis=-1)), axis=1)
        return np.where(is_revised & (implied > 0), _ratio(self.maturing_kt, implied), 1)

    @cached_property
    def _revised_shares(self) -> np.ndarray:
        """(year, adult age, length). They add up to the factor on that age's number."""
        fish = self._by_length[0]
        shares = _ratio(fish, fish.sum(axis=-1, keepdims=True))
        revised = shares * (1 + (self.revision[:, None, None] - 1) * ABOVE_14_CM)
        usual = np.exp(-(((LENGTHS - _USUAL_CM[:, None]) / _ASSUMED_SPREAD_CM) ** 2) / 2)
        return np.where(np.isnan(shares), usual / usual.sum(axis=-1, keepdims=True), revised)

    @cached_property
    def sizes(self) -> Sizes:
        """An age that was looked for and had no fish takes the usual sizes."""
        fish, kt = self._by_length
        shares = self._revised_shares / self._revised_shares.sum(axis=-1, keepdims=True)
        grams = _ratio(kt, fish)
        means = shares @ LENGTHS
        spreads = np.sqrt(np.maximum(shares @ LENGTHS**2 - means**2, 0))
        measured = self._is_measured & (spreads > 0)
        spread = _ratio((spreads * measured).sum(axis=0), measured.sum(axis=0))
        return Sizes(
            length_shares=shares,
            grams=np.where(np.isnan(grams), self._usual_grams, grams),
            known_length=means,
            is_gap=np.broadcast_to(~self.has_lengths[:, None], means.shape),
            length_spread=np.tile(np.nan_to_num(spread, nan=_ASSUMED_SPREAD_CM), (len(means), 1)),
            age_1_grams=self._age_1_grams,
        )

    @property
    def _age_1_grams(self) -> np.ndarray:
        """A year without their weight has the median of the others."""
        kt, fish = (self._tables.column(name)[:, 0] for name in ("biomass_kt", "number_billions"))
        grams = _ratio(kt, fish)
        usual = np.nanmedian(grams) if np.isfinite(grams).any() else _USUAL_AGE_1_GRAMS
        return np.nan_to_num(grams, nan=usual)

    @property
    def mean_lengths(self) -> np.ndarray:
        """By adult age, where a distribution of enough fish gives one."""
        return np.where(self._is_measured, self.sizes.known_length, np.nan)

    @property
    def length_hints(self) -> np.ndarray:
        """By adult age, in years without a distribution: as stated, or from the mean weight."""
        stated, kt, fish = (
            self._tables.column(name)[:, 1 : len(AGES)].copy()
            for name in ("mean_length_cm", "biomass_kt", "number_billions")
        )
        for age, spread in enumerate(self.sizes.length_spread[0]):
            shares = np.exp(-((np.subtract.outer(LENGTHS, LENGTHS) / spread) ** 2) / 2)
            grams = np.maximum.accumulate(shares @ self._usual_grams / shares.sum(axis=1))
            from_weight = np.interp(_ratio(kt[:, age], fish[:, age]), grams, LENGTHS)
            stated[:, age] = np.where(np.isnan(stated[:, age]), from_weight, stated[:, age])
        return np.where(self.sizes.is_gap & (fish > 0), stated, np.nan)

    @cached_property
    def _by_length(self) -> tuple[np.ndarray, np.ndarray]:
        fish, kt = (self._tables.on_grid(name) for name in ("number_billions", "biomass_kt"))
        return _with_plus_group(fish)[:, 1:], _with_plus_group(kt)[:, 1:]

    @property
    def _is_measured(self) -> np.ndarray:
        return self._by_length[0].sum(axis=-1) >= FEWEST_MEASURED

    @cached_property
    def _usual_grams(self) -> np.ndarray:
        """By length: a power curve through all the years that have lengths, or else 1980's."""
        fish, kt = (values.sum(axis=(0, 1)) for values in self._by_length)
        logs, seen = np.log(LENGTHS / 14), fish > 0
        if seen.sum() < 2 * len(ADULT_AGES):
            return GRAMS_AT_14_CM * np.exp(WEIGHT_POWER * logs)
        line = np.polyfit(logs[seen], np.log(kt[seen] / fish[seen]), 1, w=np.sqrt(kt[seen]))
        return np.exp(np.polyval(line, logs))

    def _by_year(self, table: str, column: str) -> np.ndarray:
        return by_year(self.data.rows(table), column, self.years)


def by_year(table: pd.DataFrame, column: str, years: np.ndarray) -> np.ndarray:
    return table.set_index("year")[column].reindex(years).to_numpy(float)


def _with_plus_group(by_age: np.ndarray) -> np.ndarray:
    older = np.nan_to_num(by_age[:, len(AGES) :]).sum(axis=1)
    joined = by_age[:, : len(AGES)].copy()
    joined[:, -1] += older
    return joined


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.where(below > 0, above / np.where(below > 0, below, 1), np.nan)
