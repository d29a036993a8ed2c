"""The catch between the October survey and spawning, from records by season or by year."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd


class CatchParts(NamedTuple):
    """What is on record for a winter (kt). Only an uncertain share of the last three counts."""

    known_kt: Any
    whole_year_kt: Any  # the spring's own year, seasons unknown
    late_year_before_kt: Any  # May–December of the year before
    whole_year_before_kt: Any


class CatchShares(NamedTuple):
    winter: Any
    winter_before: Any
    autumn: Any


def winter_catch(parts: CatchParts, shares: CatchShares) -> Any:
    late = parts.late_year_before_kt + (1 - shares.winter_before) * parts.whole_year_before_kt
    return parts.known_kt + shares.winter * parts.whole_year_kt + shares.autumn * late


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
