"""The catch between the October survey and spawning, from records by season or by year."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import AUTUMN_MONTHS, MONTHS_TO_SPAWNING, WINTER_MONTHS
from bayes_barents.models.common.surveys import AGES

MONTHS = np.roll(np.arange(1, 13), AUTUMN_MONTHS)  # October first
IN_AUTUMN = np.arange(12) < AUTUMN_MONTHS
_IN_SUMMER = np.arange(12) >= MONTHS_TO_SPAWNING
# The fishery was closed from May to mid-August.
SUMMER_FISHERY = np.isin(MONTHS, (8, 9)) / 2

# Plain numbers in a projection, and PyMC variables in a fit.
if TYPE_CHECKING:
    from pytensor.tensor import TensorVariable

Amount: TypeAlias = "float | np.ndarray | TensorVariable"


class CatchParts(NamedTuple):
    """What is on record for a winter (kt). Only an uncertain share of the last three counts."""

    known_kt: Amount
    whole_year_kt: Amount  # the spring's own year, seasons unknown
    late_year_before_kt: Amount  # May–December of the year before
    whole_year_before_kt: Amount


class CatchShares(NamedTuple):
    winter: Amount
    winter_before: Amount
    autumn: Amount


def winter_catch(parts: CatchParts, shares: CatchShares) -> Amount:
    return (
        parts.known_kt
        + shares.winter * parts.whole_year_kt
        + unsplit_autumn(parts.late_year_before_kt, parts.whole_year_before_kt, shares)
    )


def unsplit_autumn(late_year_kt: Amount, whole_year_kt: Amount, shares: CatchShares) -> Amount:
    """October–December's part of the last year's records that lack their seasons."""
    late = late_year_kt + (1 - shares.winter_before) * whole_year_kt
    return shares.autumn * late


def by_season(rows: pd.DataFrame, years: pd.Index, last_autumn_fishery: int) -> pd.DataFrame:
    """What is on record for each calendar year (kt), or follows from it; missing otherwise.

    `late` is May–December, `whole` what is left of a year whose winter is unknown, and `joint`
    the October–April that ends in that year.
    """
    seasons = ["winter", "summer", "autumn", "summer+autumn", "autumn+winter", "all"]
    table = rows.pivot(index="year", columns="season", values="catch_kt")
    table = table.reindex(index=years, columns=seasons).astype(float)
    total, summer = table["all"], table["summer"]

    # Fill in whatever follows from the other records of the year.
    late = table["summer+autumn"].fillna(summer + table["autumn"]).fillna(total - table["winter"])
    winter = table["winter"].fillna(total - late)
    only_total = winter.isna() & total.notna()
    rest = total - summer.fillna(0) - table["autumn"].fillna(0)
    all_in_winter = only_total & ((years > last_autumn_fishery) | (rest == 0))
    winter = winter.mask(all_in_winter, rest)
    autumn = (
        table["autumn"]
        .fillna(late - summer)
        .fillna(late.fillna(total - winter).where(lambda kt: kt == 0))
    )
    autumn = autumn.mask(all_in_winter & autumn.isna(), 0).clip(lower=0)
    return pd.DataFrame(
        {
            "winter": winter,
            "summer": summer.fillna(late - autumn).mask(all_in_winter & summer.isna(), 0),
            "autumn": autumn,
            "late": late,
            "whole": rest.where(only_total & ~all_in_winter),
            "joint": table["autumn+winter"],
        }
    ).clip(lower=0)


def catch_parts(rows: pd.DataFrame, springs: pd.Index, last_autumn_fishery: int) -> pd.DataFrame:
    """The `CatchParts` of each spring, with `has_winter` and `has_autumn`: is there any record?

    `known_autumn_kt` is the part of `known_kt` that is known to be October–December's, and
    `is_joint` marks a record that does not tell autumn from winter.
    """
    years = pd.RangeIndex(springs.min() - 1, springs.max() + 1)
    table = by_season(rows, years, last_autumn_fishery)
    winter, autumn, late, whole = (table[name] for name in ("winter", "autumn", "late", "whole"))
    before = pd.DataFrame(
        {"known": autumn, "late": late.where(autumn.isna()), "whole": whole.where(autumn.isna())}
    ).shift(1)
    parts = pd.DataFrame(
        {
            "known_kt": winter.fillna(0) + before.known.fillna(0),
            "whole_year_kt": whole,
            "late_year_before_kt": before.late,
            "whole_year_before_kt": before.whole,
        }
    ).fillna(0)
    season = table.joint
    parts.loc[season.notna()] = np.outer(season.dropna(), [1, 0, 0, 0])
    return parts.assign(
        has_winter=season.notna() | winter.notna() | whole.notna(),
        has_autumn=season.notna() | before.notna().any(axis=1),
        is_joint=season.notna(),
        known_autumn_kt=before.known.where(season.isna()).fillna(0),
    ).loc[springs]


def calendar_catch(rows: pd.DataFrame) -> pd.Series:
    """kt by year: its total, or else its seasons' sum. A record across New Year is not used."""
    table = rows.pivot(index="year", columns="season", values="catch_kt").astype(float)
    table = table.reindex(columns=["all", "winter", "summer", "autumn", "summer+autumn"])
    late = table["summer+autumn"].fillna(table.summer.add(table.autumn, fill_value=0))
    return table["all"].fillna(table.winter + late.fillna(0)).dropna()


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


def is_known_by_age(at_age: pd.DataFrame, years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether the catch of the autumn after each survey is, and that of the summer after it."""
    in_autumn = at_age.month > 12 - AUTUMN_MONTHS
    in_summer = (at_age.month > MONTHS_TO_SPAWNING - AUTUMN_MONTHS) & ~in_autumn
    return np.isin(years, at_age.year[in_autumn]), np.isin(years + 1, at_age.year[in_summer])


def recorded_at_age(at_age: pd.DataFrame, years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Billions by (year, age, month) after the surveys of `years`: immature, and mixed.

    A cohort is a year older from January. The winter fishery takes mature fish.
    """
    caught = np.zeros((2, len(years), len(AGES), len(MONTHS)))
    for row in at_age.itertuples():
        month = (row.month + AUTUMN_MONTHS - 1) % 12
        year, age = (value - (not IN_AUTUMN[month]) for value in (row.year, row.age))
        is_immature = row.fish == "immature" or _IN_SUMMER[month]
        if year in years and age in AGES and (is_immature or IN_AUTUMN[month]):
            place = int(not is_immature), np.searchsorted(years, year), age - AGES[0], month
            caught[place] += row.number_billions
    return caught[0], caught[1]
