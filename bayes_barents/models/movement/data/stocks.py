"""The capelin and cod stocks on 1 October, by age."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.predation import cod_length_at_age
from bayes_barents.errors import MissingTableError
from bayes_barents.models.common.catches import calendar_catch

CAPELIN_AGES, COD_AGES = np.arange(1, 5), np.arange(2, 11)
_COD_M = 0.2  # natural mortality per year


class Stock(NamedTuple):
    """Each field has one value for each age."""

    age: np.ndarray
    number: np.ndarray
    weight: np.ndarray  # g
    length: np.ndarray  # cm


class Stocks(NamedTuple):
    capelin: Stock
    cod: Stock
    capelin_catch_kt: float
    cod_f: float


def _cod(millions: list[float] | np.ndarray, kg: list[float] | np.ndarray) -> Stock:
    kg = np.asarray(kg, float)
    length = np.asarray(cod_length_at_age(kg, COD_AGES))
    return Stock(COD_AGES, 1e6 * np.asarray(millions, float), 1000 * kg, length)


def idealised_stocks() -> Stocks:
    """Round figures, of the size that the stocks had in the early 1990s. Nothing is observed."""
    billions, grams, cm = np.array([[250, 170, 35, 1], [4, 10, 19, 25], [10, 13, 15.5, 17]])
    cod = _cod([700, 550, 400, 250, 130, 60, 30, 15, 8], [0.25, 0.6, 1.2, 2, 3, 4.3, 6, 8, 10])
    return Stocks(Stock(CAPELIN_AGES, 1e9 * billions, grams, cm), cod, 300.0, 0.5)


def stocks_in(data: Dataset, year: int) -> Stocks:
    """Capelin as surveyed that autumn; cod as assessed on the next 1 January."""
    rows = data.require("capelin_at_age", "movement").query("year == @year").set_index("age")
    rows = rows.reindex(CAPELIN_AGES).dropna(subset=["number_billions", "weight_g"])
    rows, catch = rows[rows.number_billions > 0], calendar_catch(data.rows("capelin_catch"))
    cod = data.require("cod_at_age", "movement").set_index(["year", "age"])
    january = cod.reindex(pd.MultiIndex.from_product([[year + 1], COD_AGES + 1]))
    f = cod.f.reindex(pd.MultiIndex.from_product([[year + 1], range(5, 11)])).mean()
    lacks = {
        f"capelin_at_age with lengths for {year}": rows.empty or rows.mean_length_cm.isna().any(),
        f"cod_at_age at ages 3–11 for {year + 1}": january.weight_kg.isna().any(),
        f"the column f of cod_at_age for {year + 1}": np.isnan(f),
        f"capelin_catch for {year + 1}": year + 1 not in catch.index,
    }
    if lacking := [what for what, is_lacking in lacks.items() if is_lacking]:
        raise MissingTableError(
            f"To follow the fish from October {year}, the model 'movement' needs "
            f"{'; '.join(lacking)}. Add that, or choose other years."
        )
    sizes = (rows[name].to_numpy(float) for name in ("weight_g", "mean_length_cm"))
    capelin = Stock(rows.index.to_numpy(), 1e9 * rows.number_billions.to_numpy(float), *sizes)
    # Back from January to October, a quarter of a year earlier.
    millions = january.number_millions.to_numpy() * np.exp(_COD_M / 4)
    return Stocks(capelin, _cod(millions, october_kg(data, year)), float(catch[year + 1]), float(f))


def october_kg(data: Dataset, year: int) -> np.ndarray:
    """Cod weights at `COD_AGES`, interpolated on the log scale between two Januaries."""
    kg = data["cod_at_age"].set_index(["year", "age"]).weight_kg
    before, after = (
        kg.reindex(pd.MultiIndex.from_product([[year + on], COD_AGES + on])).to_numpy(float)
        for on in (0, 1)
    )
    # The assessment has no two-year-olds. They are taken to double in a year.
    return np.where(np.isnan(before), after / 2, before) ** 0.25 * after**0.75
