"""The papers' tables, and the built-in data set that is made of them."""

import pandas as pd

from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.readers import read_frame
from bayes_barents.resources import bundled

_STOCKS_1994 = "Bogstad and Gjøsæter (1994), Table 1"
_SOURCES = {
    "capelin_maturing": _STOCKS_1994,
    "capelin_catch": _STOCKS_1994,
    "planned_catch": f"{_STOCKS_1994}; assumed there, not observed",
    "cod_immature": _STOCKS_1994,
    "cod_stomachs": "Bogstad and Gjøsæter (1994), Table 2",
    "stock_recruitment": "Hamre and Tjelmeland (1982), Table 4; the spawners are their estimates",
}


def paper_table(name: str) -> pd.DataFrame:
    """A table as printed, by its name in data/tables.toml."""
    return pd.read_csv(bundled("data") / f"{name}.csv")


def papers_layer() -> Layer:
    tables = {**_stocks(), "cod_stomachs": _stomachs(), "stock_recruitment": _recruitment()}
    layer = Layer("papers")
    for name, table in tables.items():
        layer.parts += read_frame(table, name, _SOURCES[name], layer.problems)
    return layer


def _stocks() -> dict[str, pd.DataFrame]:
    stocks = paper_table("observations/1994_stocks")
    planned = paper_table("published/1994_settings")
    return {
        # The paper dates the October stock by the spring that follows.
        "capelin_maturing": pd.DataFrame(
            {"year": stocks.year - 1, "biomass_kt": stocks.maturing_capelin_kt}
        ),
        "capelin_catch": stocks[["year", "catch_kt"]].dropna().assign(season="autumn+winter"),
        "planned_catch": pd.DataFrame(
            {"year": planned.year, "catch_kt": planned.assumed_catch_kt}
        ).dropna(),
        "cod_immature": pd.DataFrame({"year": stocks.year, "biomass_kt": stocks.immature_cod_kt}),
    }


def _stomachs() -> pd.DataFrame:
    cells = paper_table("observations/1994_stomachs")
    # The group 20–29 holds cod from 20 cm up to 30 cm.
    cells["length_cm"] = (cells.pop("length_min_cm") + cells.pop("length_max_cm") + 1) / 2
    return cells.fillna({"capelin_percent": 0.0})


def _recruitment() -> pd.DataFrame:
    printed = paper_table("published/1982_stock_recruitment")
    return pd.DataFrame(
        {
            "year": printed.year,
            "spawning_biomass_kt": (100 * printed.parent_stock_1e5_t).round(),
            "recruits_billions": (10 * printed.recruits_1e10).round(),
        }
    )
