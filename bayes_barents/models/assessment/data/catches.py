"""The records of the catch after each survey."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.assessment.data.arrays import AGES, Fishery
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.common.catches import is_known_by_age, recorded_at_age, tonnages_after


@dataclass(frozen=True)
class Catches:
    """The catch of the twelve months after each survey, as recorded or assumed."""

    data: Dataset
    years: np.ndarray  # of the surveys
    options: Options

    @cached_property
    def _tonnages(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        parts, after = tonnages_after(self.data, self.years, self.options.last_autumn_fishery)
        is_known = parts.has_winter | parts.index.isin(self.data.rows("planned_catch").year)
        if (lacking := parts.index[:-1][~is_known[:-1]]).size:
            raise MissingTableError(
                f"The model 'assessment' needs the catch of every past winter, and capelin_catch "
                f"lacks {year_ranges(lacking)}. Add it (0 for a closed fishery; season `all` will "
                "do), or assume it in planned_catch."
                + " Or start later, with options.first_year."
                * bool(lacking[-1] < self.years[-1])
            )
        if self.options.last_year != "auto":
            # That year's total holds an autumn catch which had not been taken yet.
            coming = ["known_kt", "known_autumn_kt", "late_year_before_kt", "whole_year_before_kt"]
            parts.loc[parts.index[-1], coming] = 0.0
        return parts, after

    @property
    def is_last_winter_recorded(self) -> bool:
        return bool(self._tonnages[0].has_winter.iloc[-1])

    @cached_property
    def assumed_kt(self) -> pd.Series:
        """By spring: in place of a past winter's record, or beyond that of the last winter."""
        planned = self.data.rows("planned_catch").set_index("year").catch_kt
        is_open = ~self._tonnages[0].has_winter | (self.years == self.years[-1])
        return planned[planned.index.isin(is_open.index[is_open])].astype(float)

    @property
    def last_joint_kt(self) -> float:
        """The last winter's record, if it does not tell the autumn's part."""
        last = self._tonnages[0].iloc[-1]
        return float(last.known_kt * last.is_joint)

    @property
    def unrecorded_autumns(self) -> np.ndarray:
        return self.years[~self._tonnages[0].has_autumn.to_numpy(bool)]

    @cached_property
    def arrays(self) -> Fishery:
        parts, after = self._tonnages
        at_age = self.data.rows("capelin_catch_at_age")
        immature, mixed = (c[:, 1 : len(AGES)] for c in recorded_at_age(at_age, self.years))
        planned = self.assumed_kt.reindex(self.years + 1, fill_value=0).to_numpy()
        autumn_by_age, summer_by_age = is_known_by_age(at_age, self.years)
        return Fishery(
            immature_catch=immature,
            mixed_catch=mixed,
            autumn_lacks_ages=~autumn_by_age,
            summer_lacks_ages=~summer_by_age,
            known_autumn_kt=parts.known_autumn_kt.to_numpy(),
            known_winter_kt=(parts.known_kt - parts.known_autumn_kt).to_numpy() + planned,
            known_summer_kt=after.summer.fillna(0).to_numpy(),
            whole_year_kt=parts.whole_year_kt.to_numpy(),
            late_year_before_kt=parts.late_year_before_kt.to_numpy(),
            whole_year_before_kt=parts.whole_year_before_kt.to_numpy(),
            late_year_after_kt=(after.late.fillna(0) * after.summer.isna()).to_numpy(),
        )

    @cached_property
    def unsplit_years(self) -> np.ndarray:
        """The calendar years whose catch is not known by season."""
        of = self.arrays
        before = self.years[of.late_year_before_kt + of.whole_year_before_kt > 0]
        return np.union1d(before, self.years[of.whole_year_kt + of.late_year_after_kt > 0] + 1)
