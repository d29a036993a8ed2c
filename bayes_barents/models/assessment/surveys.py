"""The autumn surveys, for each year from the first to the last, whether it had one or not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.assessment.arrays import ADULT_AGES, AGES, Sizes
from bayes_barents.models.cohort.lengths import GRAMS_AT_14_CM
from bayes_barents.models.surveys import (
    FEWEST_MEASURED,
    LENGTHS,
    WEIGHT_POWER,
    SurveyTables,
    by_age_and_length,
)

# Where no year has a length distribution: that of ages 2 to 4 in 1980 is 1.0 to 1.3 cm.
_ASSUMED_SPREAD_CM = 1.2
_USUAL_CM = np.array([13.0, 15.5, 16.5])


@dataclass(frozen=True)
class Surveys:
    """Tables have a row for each of `years`, and NaN for what is unknown."""

    data: Dataset
    years: np.ndarray

    @cached_property
    def _tables(self) -> SurveyTables:
        return SurveyTables(*by_age_and_length(self.data, "assessment"), self.years)

    @cached_property
    def numbers(self) -> np.ndarray:
        """Billions by age. No survey truly finds no one-year-olds, so those were not counted."""
        numbers = _with_plus_group(self._tables.column("number_billions"))
        return np.where((AGES == 1) & (numbers == 0), np.nan, numbers)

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

    @property
    def coverage(self) -> np.ndarray:
        return np.nan_to_num(self._by_year("survey_coverage", "covered_fraction"), nan=1)

    @property
    def stated_cv(self) -> np.ndarray:
        """That of the stock above 14 cm, or else the ages' mean."""
        cv = self._tables.column("cv")[:, 1:]
        fish = np.nan_to_num(self._tables.column("number_billions")[:, 1:]) * np.isfinite(cv)
        of_ages = _ratio(np.nansum(fish * cv, axis=1), fish.sum(axis=1))
        stated = self._by_year("capelin_maturing", "cv")
        return np.where(np.isnan(stated), of_ages, stated)

    @cached_property
    def sizes(self) -> Sizes:
        """An age that was looked for and had no fish takes the usual sizes."""
        fish, kt = self._by_length
        shares = _ratio(fish, fish.sum(axis=-1, keepdims=True))
        usual = np.exp(-(((LENGTHS - _USUAL_CM[:, None]) / _ASSUMED_SPREAD_CM) ** 2) / 2)
        shares = np.where(np.isnan(shares), usual / usual.sum(axis=-1, keepdims=True), shares)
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
        )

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
