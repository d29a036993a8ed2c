"""A user's rows against those of the base that they replace or overrule."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding, Tables, rows_of
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import number

LARGE_REVISION = "That is a large revision. Is the year right?"
# Revisions are seldom larger than this factor, and a slip in the year often is.
_MOST_REVISED = 1.25
_SAME_FIGURE = 1.02
_HEADLINES = ("capelin_maturing", "capelin_at_age", "cod_immature", "capelin_spawning_survey")


def check_replacements(tables: Tables, own: Tables, base: Tables) -> Iterator[Finding]:
    said: set[int] = set()
    for name in _HEADLINES:
        new, old = _totals(name, rows_of(own, name)), _totals(name, rows_of(base, name))
        years = _further_apart(new, old, _MOST_REVISED)
        years = [year for year in years if name != "capelin_at_age" or year not in said]
        said |= {*years} if name == "capelin_maturing" else set()
        if years:
            column, year = SCHEMAS[name].values[0], years[-1]
            what = " above 14 cm" * (name == "capelin_maturing")
            message = (
                f"replaces the base's {number(old[year])} {column.unit}{what} in {year} by "
                f"{number(new[year])}. {LARGE_REVISION}"
            )
            yield Finding("warning", name, column.name, {"year": years}, message)
    yield from _overruled_lengths(tables, own)


def _overruled_lengths(tables: Tables, own: Tables) -> Iterator[Finding]:
    stated = _totals("capelin_maturing", rows_of(own, "capelin_maturing"))
    lengths = rows_of(tables, "capelin_survey")
    of_base = lengths.year.isin(stated.index) & ~lengths.year.isin(
        rows_of(own, "capelin_survey").year
    )
    if of_base.any():
        added_up = _totals(
            "capelin_maturing", DERIVATIONS["capelin_maturing"].derive(lengths[of_base])
        )
        if years := _further_apart(stated, added_up, _SAME_FIGURE):
            message = (
                f"overrules the base's lengths, which add up to {number(added_up[years[-1]])} kt "
                f"in {years[-1]}. The assessment and `captool` scale the fish above 14 cm to it; "
                "the papers' models that follow lengths do not."
            )
            yield Finding("warning", "capelin_maturing", "biomass_kt", {"year": years}, message)


def _totals(name: str, rows: pd.DataFrame) -> pd.Series:
    totals = rows.groupby("year")[SCHEMAS[name].values[0].name].sum()
    return totals[totals > 0]


def _further_apart(one: pd.Series, other: pd.Series, factor: float) -> list[int]:
    gaps = np.log(one / other).abs()
    return [*gaps.index[gaps > np.log(factor)]]
