"""What a check across years or tables finds."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from bayes_barents.datasets.problems import Severity
from bayes_barents.datasets.schemas import SCHEMAS

Tables = Mapping[str, pd.DataFrame]


class Finding(NamedTuple):
    """A problem in the rows of `table` that have these values. Its file is looked up later."""

    severity: Severity
    table: str
    column: str
    where: Mapping[str, Sequence[Any]]
    message: str
    rule: str = ""  # its name, where the manual says how often it fires


def rows_of(tables: Tables, name: str, year: int | None = None) -> pd.DataFrame:
    """Those of one year, or of all. A table that is absent has none."""
    table = tables[name] if name in tables else _empty(name)
    return table if year is None else table[table.year == year]


@cache
def _empty(name: str) -> pd.DataFrame:
    return pd.DataFrame({c.name: pd.Series(dtype=c.dtype) for c in SCHEMAS[name].columns})
