"""The series that the simulator is fitted to and driven by."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.cutoff import SURVEY_MONTH
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.errors import MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.common.catches import tonnages_after
from bayes_barents.models.common.surveys import FEW_BILLIONS, FEWEST_MEASURED
from bayes_barents.models.multispecies.dynamics import Fishing
from bayes_barents.models.multispecies.form import KT
from bayes_barents.models.multispecies.groups import AGE, COD
from bayes_barents.models.multispecies.options import PRINTED_SCALINGS, Options
from bayes_barents.models.multispecies.printed import yearly_table

MODEL = "multispecies"
# An assessment's ages of one year class all follow from each other, so two of them are enough.
COUNTED_COD_AGES, WEIGHED_COD_AGES = (3, 7), (4, 7)
_ASSUMED_COD_M = 0.2
_FEWEST_YEARS = 15
# Added to a winter's consumption before its log is taken, since the stomachs may hold no capelin.
TRACE_KT = 10
_HERRING_COUNTED_AT = 2


class Cells(NamedTuple):
    """Observations, and where they stand among the fit's years."""

    row: np.ndarray
    age: np.ndarray
    value: np.ndarray


@dataclass(frozen=True, eq=False)
class Records:
    data: Dataset
    options: Options

    @cached_property
    def years(self) -> np.ndarray:
        """The years of the surveys. Each model year runs from one survey to the next."""
        surveyed = self.data.require("capelin_at_age", MODEL).year
        cod = self.data.require("cod_at_age", MODEL).year
        first, last = max(surveyed.min(), cod.min() - 1), min(surveyed.max(), cod.max())
        if self.options.first_year != "auto":
            first = max(first, self.options.first_year)
        if self.options.last_year != "auto":
            last = min(last, self.options.last_year)
        elif len(self.unsized_years):
            last = min(last, self.unsized_years[0] - 1)
        if last - first + 1 < _FEWEST_YEARS:
            raise MissingTableError(
                f"The model '{MODEL}' needs {_FEWEST_YEARS} years of capelin_at_age and cod_at_age "
                f"side by side, and has {max(last - first + 1, 0)}. Add years, widen "
                "options.first_year and last_year, or use options.source=appendix."
            )
        return np.arange(first, last + 1)

    @cached_property
    def unsized_years(self) -> np.ndarray:
        """The surveys after the last with weights, if a gap in their catches rules them out."""
        surveys = self.data.require("capelin_at_age", MODEL)
        later = np.unique(surveys.year[surveys.year > surveys.year[surveys.weight_g.notna()].max()])
        return later[:0] if np.isin(later, self.data.rows("capelin_catch").year).all() else later

    @cached_property
    def fishing(self) -> Fishing:
        """Cod's F and the capelin catch, with a first axis of model years."""
        f = self._cod_f.to_numpy()
        by_quarter = np.stack([f[:-1], f[1:], f[1:], f[1:]], axis=1)
        catch = self._capelin_catch / KT
        quotas = [catch.autumn.iloc[:-1], catch.winter.iloc[1:], catch.summer.iloc[1:]]
        return Fishing(by_quarter, np.column_stack(quotas))  # type: ignore[arg-type]

    @cached_property
    def herring(self) -> pd.Series:
        """Billions by year class, from two years before the first. A gap takes the nearest."""
        years = np.arange(self.years[0] - 2, self.years[-1] + 1)
        return self._known_herring.reindex(years, method="nearest")

    @property
    def assumed_herring_years(self) -> np.ndarray:
        return np.setdiff1d(self.years, self._known_herring.index)

    @cached_property
    def temperature(self) -> pd.Series:
        """September in the Kola section, less its mean over these years; missing where unknown."""
        kola = self.data.require("kola_temperature", MODEL)
        known = kola[kola.month == SURVEY_MONTH].set_index("year").temperature_c.reindex(self.years)
        if known.count() < len(self.years) / 2 or not known.std() > 0:
            raise MissingTableError(
                f"The model '{MODEL}' needs September's kola_temperature for most of "
                f"{year_ranges(self.years)}, and has it for {known.count()} years."
            )
        return known - known.mean()

    @cached_property
    def first_cod(self) -> np.ndarray:
        """Billions from age 2 on the first 1 October: next January's, with the autumn's deaths."""
        january = self._cod("number_millions").iloc[1].fillna(0) / 1000
        oldest, ages = AGE[COD][-1], january.index.to_numpy() - 1
        october = january.groupby(np.minimum(ages, oldest)).sum()
        october = october.reindex(range(FIRST_COD_AGE - 1, oldest + 1), fill_value=0)
        return (october * np.exp((self._cod_f.iloc[0][october.index] + _ASSUMED_COD_M) / 4)).values

    @cached_property
    def cod_biomass_kt(self) -> pd.Series:
        return (self._cod("number_millions") * self._cod("weight_kg")).sum(axis=1, min_count=1)

    @cached_property
    def capelin_biomass_kt(self) -> pd.Series:
        biomass = self._capelin("number_billions") * self._capelin("weight_g")
        return biomass.loc[:, 1:].sum(axis=1, min_count=1)

    @cached_property
    def consumption_kt(self) -> pd.Series:
        """Each winter's consumption by immature cod from age 3; missing if no age has a figure.

        As in `assessment`, the cod near Svalbard meet none of these capelin.
        """
        eaten = self.data.rows("cod_consumption")
        if eaten.empty or not self.options.consumption_series:
            return pd.Series(np.nan, self.years)
        away = self._cod("svalbard_fraction").astype(float)
        away = away.fillna(away.mean()).fillna(away.stack().mean()).fillna(0)
        immature = self._cod("number_millions") * (1 - self._cod("mature_fraction")) * (1 - away)
        kg = eaten.pivot(index="year", columns="age", values="capelin_kg").reindex_like(immature)
        # An age without a figure eats as much for its weight as those with one.
        biomass = immature * self._cod("weight_kg")
        covered = biomass.where(kg.notna()).sum(axis=1, min_count=1) / biomass.sum(axis=1)
        return ((immature * kg).sum(axis=1) / covered).where(self.years > self.years[0])

    @cached_property
    def observations(self) -> dict[str, Cells]:
        """Capelin's sizes count only for the year classes that have grown up within the model."""
        fish, cod = self._capelin("number_billions"), self._cod("number_millions")
        counted = fish.loc[:, 1:4].copy()
        is_missed = (counted.index < self.options.age_1_covered_from) | (counted.get(1) == 0)
        counted.loc[is_missed, counted.columns == 1] = np.nan
        lengths, grams = (
            self._hatched_in_the_model(self._capelin(name).where(fish >= FEWEST_MEASURED))
            for name in ("mean_length_cm", "weight_g")
        )
        # The oldest age may be a plus group.
        single = cod.iloc[:, :-1].where(cod > 0)
        started = single.where(
            np.subtract.outer(self.years, single.columns.values) >= self.years[0] - 1
        )
        kg = self._cod("weight_kg").iloc[1:, :-1]
        mature_kt = (cod * self._cod("weight_kg") * self._cod("mature_fraction")).sum(axis=1)
        share = (
            (mature_kt / self.cod_biomass_kt)
            .iloc[1:]
            .where(lambda share: share.between(0.001, 0.999))
        )
        tables = {
            "log_capelin": np.log(counted + FEW_BILLIONS),
            "capelin_length": lengths.loc[:, 1:3],
            "log_capelin_weight": np.log(grams.loc[:, 1:3]),
            "log_cod": np.log(started.filter(COUNTED_COD_AGES)),
            "log_cod_weight": np.log(kg.filter(WEIGHED_COD_AGES)),
            "cod_maturity": np.log(share / (1 - share)).to_frame(FIRST_COD_AGE),
            "log_consumption": np.log(self.consumption_kt + TRACE_KT).to_frame(FIRST_COD_AGE),
        }
        cells = {name: self._cells(table) for name, table in tables.items()}
        return {name: one for name, one in cells.items() if one.value.size}

    @cached_property
    def lengths_of_weighed(self) -> np.ndarray:
        """The mean length beside each observation of capelin's weight; missing where unknown."""
        cells, lengths = self.observations["log_capelin_weight"], self._capelin("mean_length_cm")
        return lengths.reindex(columns=range(4)).to_numpy()[cells.row, cells.age]

    @property
    def derived_f_years(self) -> np.ndarray:
        return self.years[1:][self._cod("f").iloc[1:].isna().all(axis=1)]

    @cached_property
    def _cod_f(self) -> pd.DataFrame:
        """As stated, or else from the fall in numbers; the nearest age or year fills the rest."""
        number = self._cod("number_millions", ahead=1).iloc[:, :-1].where(lambda n: n > 0)
        fall = np.log(number / number.shift(-1).shift(-1, axis=1)).loc[self.years]
        derived = (fall - self._cod("m").fillna(_ASSUMED_COD_M)).clip(lower=0)
        f = self._cod("f").fillna(derived).reindex(columns=AGE[COD])
        return f.ffill(axis=1).ffill().bfill().fillna(0)

    @cached_property
    def _capelin_catch(self) -> pd.DataFrame:
        """kt by calendar year and season. A yearly total is split by the options' shares."""
        options = self.options
        self.data.require("capelin_catch", MODEL)
        known = tonnages_after(self.data, self.years - 1, options.last_autumn_fishery)[1]
        is_lacking = known[["winter", "whole", "joint"]].isna().all(axis=1)
        if (lacking := self.years[1:][is_lacking.iloc[1:]]).size:
            raise MissingTableError(
                f"The model '{MODEL}' needs the catch of every winter, and capelin_catch lacks "
                f"{year_ranges(lacking)}. Add it (0 for a closed fishery), or set "
                "options.first_year or last_year."
            )
        rows, autumn = [], 0.0
        for year in known.itertuples():
            by_share = options.winter_catch_share * year.whole
            winter = _first_known(year.winter, year.joint - autumn, by_share)
            late = _first_known(year.late, year.whole - winter)
            autumn = _first_known(year.autumn, options.autumn_catch_share * late)
            rows.append((winter, _first_known(year.summer, late - autumn), autumn))
        return pd.DataFrame(rows, self.years, ["winter", "summer", "autumn"])

    @cached_property
    def _known_herring(self) -> pd.Series:
        counted = self.data.require("herring_recruits", MODEL).set_index("year").recruits_billions
        printed = yearly_table(PRINTED_SCALINGS[0], "herring").recruits_billions
        return counted.rename(lambda year: year - _HERRING_COUNTED_AT).combine_first(printed)

    def _capelin(self, column: str) -> pd.DataFrame:
        table = self.data["capelin_at_age"].pivot(index="year", columns="age", values=column)
        return table.reindex(self.years).astype(float)

    def _cod(self, column: str, ahead: int = 0) -> pd.DataFrame:
        cod = self.data["cod_at_age"]
        if (lacking := np.setdiff1d(self.years[1:], cod.year)).size:
            raise MissingTableError(
                f"The model '{MODEL}' needs cod_at_age for every year, and it lacks "
                f"{year_ranges(lacking)}. Add them, or set options.first_year or last_year."
            )
        if cod.age.max() <= max(COUNTED_COD_AGES):
            raise MissingTableError(
                f"The model '{MODEL}' needs cod_at_age up to age {max(COUNTED_COD_AGES) + 1} at "
                f"least, and it ends at {cod.age.max()}."
            )
        table = cod[cod.age >= FIRST_COD_AGE].pivot(index="year", columns="age", values=column)
        return table.reindex(range(self.years[0], self.years[-1] + 1 + ahead)).astype(float)

    def _hatched_in_the_model(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.where(np.subtract.outer(self.years, table.columns.values) > self.years[0])

    def _cells(self, table: pd.DataFrame) -> Cells:
        known = table.stack().dropna()
        years, ages = (known.index.get_level_values(level).to_numpy(int) for level in (0, 1))
        return Cells(years - self.years[0], ages, known.to_numpy(float))


def _first_known(*catches: float) -> float:
    return max(next((kt for kt in catches if not np.isnan(kt)), 0.0), 0.0)
