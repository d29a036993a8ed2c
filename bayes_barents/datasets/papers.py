"""The papers' tables, as they were printed."""

import tomllib
from functools import cache

import pandas as pd

from bayes_barents.errors import unknown_name
from bayes_barents.runtime.resources import bundled


def paper_table(name: str) -> pd.DataFrame:
    """Read one of the papers' tables, as it was printed.

    Parameters
    ----------
    name
        Its name in the catalogue, data/tables.toml.

    Returns
    -------
    pandas.DataFrame
        In the paper's own units.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> "year" in bb.paper_table("observations/1994_stomachs")
    True
    """
    if name not in (names := _catalogue()):
        raise unknown_name("table", name, names)
    return pd.read_csv(bundled("data") / f"{name}.csv")


@cache
def _catalogue() -> list[str]:
    return [*tomllib.loads((bundled("data") / "tables.toml").read_text("utf-8"))["tables"]]


def papers_year_classes() -> pd.DataFrame:
    """Table 4 of 1982, as `stock_recruitment`."""
    printed = paper_table("published/1982_stock_recruitment")
    return printed[["year"]].assign(
        spawning_biomass_kt=(100 * printed.parent_stock_1e5_t).round(),
        recruits_billions=(10 * printed.recruits_1e10).round(),
    )
