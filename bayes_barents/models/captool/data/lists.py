"""The working group's own tables, and the lists that stand in for those it has not given."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.errors import InputError
from bayes_barents.formatting import counted, number, percent, shortlist, year_ranges
from bayes_barents.models.captool.options import Options

_FEWEST_MORTALITIES = 5
_EVEN_SHARES = (np.arange(100) + 0.5) / 100


class Listed(NamedTuple):
    """Values that are drawn with equal probability, and a sentence on where they come from."""

    values: np.ndarray
    source: str
    is_assumed: bool = False


def in_force(data: Dataset, table: str, year: int) -> pd.DataFrame:
    """The rows of the latest year up to this survey's, or else of the first after it."""
    rows = data.rows(table)
    earlier = rows.year[rows.year <= year]
    return rows[rows.year == (earlier.max() if len(earlier) else rows.year.min())]


def mortalities(data: Dataset, year: int, options: Options, replicates: pd.Series) -> Listed:
    """Per month, with a row for each of the `replicates` or one row for all."""
    given = in_force(data, "captool_mortality", year)
    if given.replicate.notna().any():
        values = _by_replicate(given, replicates)
        return Listed(
            values, f"Autumn mortality is one of each replicate's {values.shape[1]} values"
        )
    if len(given):
        source = f"Autumn mortality is one of the {counted(len(given), 'value')} supplied"
        return Listed(given.mortality.to_numpy(float)[None], source)
    seen = _survey_mortalities(data)
    seen = seen[seen.index.isin(range(options.mortality_from, year))]
    if len(seen) >= _FEWEST_MORTALITIES:
        source = (
            "Autumn mortality is that of one past year, from age 2 to 3 in the surveys of "
            f"{year_ranges(seen.index)}"
        )
        return Listed(seen.to_numpy()[None], source)
    values = options.mortality_mean + options.mortality_sd * stats.norm.ppf(_EVEN_SHARES)
    source = (
        "The data have too few surveys for a list of autumn mortalities, so it is assumed to be "
        f"normal with a standard deviation of {options.mortality_sd:g}"
    )
    return Listed(values[None], source, is_assumed=True)


def _by_replicate(given: pd.DataFrame, replicates: pd.Series) -> np.ndarray:
    names = given.replicate.fillna("(empty)")
    if odd := sorted({*names} ^ {*replicates}):
        raise InputError(
            "captool_mortality has a list for each replicate, so it must name exactly those of "
            f"captool_replicates. Only one of the two has {shortlist(odd)}."
        )
    table = given.pivot(index="replicate", columns="label", values="mortality").loc[replicates]
    if len(short := table.index[table.isna().any(axis=1)]):
        raise InputError(
            f"captool_mortality lacks some labels for the replicate {shortlist(short)}. Give every "
            "replicate the same labels."
        )
    return table.to_numpy(float)


def _survey_mortalities(data: Dataset) -> pd.Series:
    """From the immature fish of age 2 to next year's age 3, by the year of the first survey."""
    lengths, at_age = data.rows("capelin_survey"), data.rows("capelin_at_age")
    young = lengths[(lengths.age == 2) & (lengths.length_cm < MATURING_LENGTH_CM)]
    before = young.groupby("year").number_billions.sum().astype(float)
    older = at_age[(at_age.age == 3) & at_age.year.isin(lengths.year)]
    after = older.set_index("year").number_billions.astype(float).rename(lambda year: year - 1)
    return (np.log(before[before > 0] / after[after > 0]) / 12).dropna().sort_index()


def area_ratios(data: Dataset, year: int) -> Listed:
    """The factors on a survey that missed an area. The source is empty for a complete one."""
    given = data.rows("captool_area_ratios").query("year == @year").ratio.to_numpy(float)
    coverage = data.rows("survey_coverage").query("year == @year")
    missed = f"The survey of {year} missed an area, "
    if len(given):
        return Listed(
            given,
            f"{missed}so it is multiplied by one of {counted(len(given), 'ratio')}, whose median "
            f"is {number(np.median(given))}.",
        )
    if coverage.empty:
        return Listed(np.ones(1), "")
    share, low, high = coverage[["covered_fraction", "low_fraction", "high_fraction"]].iloc[0]
    if pd.notna(share):
        source = f"{missed}and is taken to have covered {percent(share)} of the stock."
        return Listed(np.array([1 / share]), source)
    high = high if pd.notna(high) else 1.0
    if pd.notna(low):
        covered = f"between {percent(low)} and {percent(high)} of the stock"
        source = f"{missed}and is taken to have covered {covered}."
        return Listed(1 / (low + (high - low) * _EVEN_SHARES), source)
    taken = "as it stands" if high == 1 else f"to have covered {percent(high)} of the stock"
    return Listed(
        np.array([1 / high]),
        f"{missed}and nothing tells how much. It is taken {taken}, so the stock is underestimated.",
    )
