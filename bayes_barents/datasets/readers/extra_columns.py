"""Columns that people's tables have and the tidy ones lack, and what is made of each."""

from functools import cache

import numpy as np
import pandas as pd

from bayes_barents.datasets.columns import Column, Schema
from bayes_barents.datasets.part import (
    COUNTRY,
    HIGH,
    LOW,
    ROW,
    STATED_BIOMASS,
    UNREAD,
    WHOLE_BIOMASS,
)
from bayes_barents.datasets.problems import Complain
from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.datasets.readers.vocabulary import COUNTRIES, TOTALS
from bayes_barents.datasets.rounding import differs
from bayes_barents.datasets.translations import words_for
from bayes_barents.formatting import number, shortlist

BIOMASS = Column(STATED_BIOMASS, "", unit="kt", aliases=words_for("biomass"))
_WHOLE = Column(WHOLE_BIOMASS, "", unit="kt", aliases=("tsb", *words_for("total_biomass")))
_COUNTRY = Column(COUNTRY, "", "text", aliases=("nation", *words_for("country")))
_WIDTH_OF_90_PERCENT = 2 * 1.6448536269514722  # in standard deviations


@cache
def extra_columns(schema: Schema) -> list[Column]:
    lead, found = schema.values[0], []
    if {"number_billions", "weight_g"} <= {*schema.names}:
        found.append(BIOMASS)
    if schema.name.endswith("_maturing"):
        found.append(_WHOLE)
    if schema.name == "capelin_catch":
        found.append(_COUNTRY)
    if "cv" in schema.names[1:] and lead.measured and not {"low_kt", "length_cm"} & {*schema.names}:
        found += [
            Column(name, "", unit=lead.unit, aliases=words_for(name.strip("_")))
            for name in (LOW, HIGH)
        ]
    return found


def weights(kt: pd.Series, billions: pd.Series) -> pd.Series:
    """In grams. A biomass that is rounded to 0 tells none."""
    return kt.where(kt != 0) / billions.where(billions > 0)


def with_cv_from_bounds(frame: pd.DataFrame, lead: str, complain: Complain) -> pd.DataFrame:
    """Of a lognormal error with that 90% interval. Beside a stated CV, the larger holds."""
    low, high, value = (frame.get(n, pd.Series(np.nan, frame.index)) for n in (LOW, HIGH, lead))
    faults = {
        "has only one of its bounds. Give both Low and High, or neither.": (
            low.isna() != high.isna()
        ),
        "has a value outside its bounds, or a lower bound that is not between 0 and the upper. "
        "Correct them, or their unit.": (low <= 0) | (low >= high) | (value < low) | (value > high),
    }
    is_sound = ~frame[UNREAD]
    for message, is_faulty in faults.items():
        if (is_faulty := is_faulty & is_sound).any():
            complain("error", [*frame[ROW][is_faulty]], "", message)
            is_sound &= ~is_faulty
    log_sd = np.log((high / low).where(is_sound)) / _WIDTH_OF_90_PERCENT
    cv = np.sqrt(np.expm1(log_sd.clip(upper=10) ** 2))
    return frame.assign(cv=np.fmax(cv, frame.get("cv", np.nan)))


def countries_added_up(frame: pd.DataFrame, complain: Complain) -> pd.DataFrame:
    """One row for each year and season. A stated total holds, since a country may be left out."""
    names = frame[COUNTRY].map(_country)
    if len(unknown := frame[~names.isin({*COUNTRIES.values(), "total"})]):
        message = (
            f"has {shortlist(map(repr, unknown[COUNTRY].unique()))}, which is taken as a country, "
            "and added to the others. If it is a total or a quota, remove it."
        )
        complain("warning", [*unknown[ROW].unique()], "", message)
    kept = []
    for _, rows in frame.assign(**{COUNTRY: names}).groupby(["year", "season"], dropna=False):
        place, is_total = [*rows[ROW].unique()], rows[COUNTRY] == "total"
        parts, total = rows.catch_kt[~is_total], rows.catch_kt[is_total].max()
        kt = parts.sum(min_count=1) if np.isnan(total) else total
        if rows[COUNTRY].duplicated().any():
            complain("error", place, "", "has the same country twice in one year and season.")
        elif len(parts) > 2 and np.isnan(total) and _has_a_hidden_total(rows):
            complain(
                "error", place, "", "has a country that is the sum of the rest. Call it Total."
            )
        elif (parts < 0).any():
            kt = parts.min()  # to be refused as any negative catch is
        elif parts.notna().any() and np.isnan(total) and parts.isna().any():
            message = "has no catch for some country, which is counted as 0. If so, write 0."
            complain("warning", place, "", message)
        elif parts.notna().any() and not np.isnan(total) and differs(parts, total):
            message = (
                f"has a total of {number(total)} kt, but its countries add up to "
                f"{number(parts.sum())}. The total is used."
            )
            complain("warning", place, "", message)
        kept.append(rows[:1].assign(catch_kt=round(kt, 9), **{UNREAD: rows[UNREAD].any()}))
    return pd.concat(kept, ignore_index=True) if kept else frame


def _country(written: str) -> str:
    name = plain_name(written)
    is_total = name.partition("_")[0] in {*TOTALS, "all", "alle", "все", ""}
    return COUNTRIES.get(name, "total" if is_total and "other" not in name else name)


def _has_a_hidden_total(rows: pd.DataFrame) -> bool:
    unknown = rows.catch_kt[~rows[COUNTRY].isin(COUNTRIES.values()) & (rows.catch_kt > 0)]
    return bool(np.isclose(2 * unknown, rows.catch_kt.sum(), rtol=0.005).any())
