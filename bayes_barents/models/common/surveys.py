"""The autumn surveys on one grid of ages and lengths, as several models read them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset

CLASS_CM = 0.5
BOUNDS = np.arange(5, 22 + CLASS_CM / 2, CLASS_CM)
LENGTHS = BOUNDS[:-1] + CLASS_CM / 2
AGES = np.arange(1, 6)  # the last is a plus group
# The survey misses many one-year-olds, and they do not spawn.
RECRUIT_AGE = 2
IS_RECRUITED = AGES >= RECRUIT_AGE
# No fewer are predicted than this, even of a cohort in which every fish matured.
LEAST_BILLIONS = 1e-3
# Added to a count before its logarithm is taken. Below it a count rests on a few hauls, or is 0.
FEW_BILLIONS = 0.1
# The mean size of a scarcer age, in billions, rests on a few fish.
FEWEST_MEASURED = 0.3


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


def by_age_and_length(
    data: Dataset, model: str, first: float = -np.inf, last: float = np.inf, scale: float = 1
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two tables of `SurveyTables`."""
    at_age, by_length = (
        _scaled(table[table.year.between(first, last)], scale)
        for table in (data.require("capelin_at_age", model), data.rows("capelin_survey"))
    )
    return _with_plus_group(at_age, by_length.year.unique()), by_length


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


def class_shares(midpoints: np.ndarray, width: float, bounds: np.ndarray) -> np.ndarray:
    """The share of each class of this `width` that lies between each pair of `bounds`."""
    below = np.clip((bounds[None] - midpoints[:, None]) / width + 0.5, 0, 1)
    return np.diff(below, axis=1)


def class_width(lengths: pd.Series) -> float:
    gaps = np.diff(np.unique(lengths.round(6)))
    return min(float(gaps.min()), 2.0) if len(gaps) else CLASS_CM
