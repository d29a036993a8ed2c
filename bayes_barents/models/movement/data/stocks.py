"""The stocks on 1 October, and their division into super-individuals."""

import heapq
from typing import NamedTuple

import numpy as np
import pandas as pd
from jax import Array
from scipy.special import ndtr, ndtri

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.predation import cod_length_at_age
from bayes_barents.errors import MissingTableError
from bayes_barents.models.common.catches import calendar_catch
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import Forcing

CAPELIN_AGES, COD_AGES = np.arange(1, 5), np.arange(2, 11)
MATURE_CM = {"capelin": 14.2, "cod": 75}
# Of lengths within an age. The paper gets it from the differences between squares.
_LENGTH_CV = 0.09


class Stock(NamedTuple):
    """By age."""

    age: np.ndarray
    number: np.ndarray
    weight: np.ndarray  # g
    length: np.ndarray  # cm


class Stocks(NamedTuple):
    capelin: Stock
    cod: Stock
    capelin_catch_kt: float
    cod_f: float


class Fish(NamedTuple):
    """One value for each super-individual."""

    x: Array
    y: Array
    number: Array
    weight: Array  # g
    structure: Array  # the most that it has weighed
    slimness: Array  # its length over the cube root of that
    age: Array  # on the first 1 October
    mature: Array
    arrived: Array  # on the spawning ground

    @property
    def length(self) -> Array:
        return self.slimness * self.structure ** (1 / 3)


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
        f"its f for {year + 1}": np.isnan(f),
        f"capelin_catch for {year + 1}": year + 1 not in catch.index,
    }
    if lacking := [what for what, is_lacking in lacks.items() if is_lacking]:
        raise MissingTableError(
            f"To follow the fish from October {year}, the model 'movement' needs "
            f"{'; '.join(lacking)}. Add that, or choose other years."
        )
    sizes = (rows[name].to_numpy(float) for name in ("weight_g", "mean_length_cm"))
    capelin = Stock(rows.index.to_numpy(), 1e9 * rows.number_billions.to_numpy(float), *sizes)
    millions = january.number_millions.to_numpy() * np.exp(0.2 / 4)
    return Stocks(capelin, _cod(millions, october_kg(data, year)), float(catch[year + 1]), float(f))


def october_kg(data: Dataset, year: int) -> np.ndarray:
    """At `COD_AGES`: three quarters of the way between two Januaries, on the log scale."""
    kg = data["cod_at_age"].set_index(["year", "age"]).weight_kg
    before, after = (
        kg.reindex(pd.MultiIndex.from_product([[year + on], COD_AGES + on])).to_numpy(float)
        for on in (0, 1)
    )
    # The assessment has no two-year-olds. They are taken to double in a year.
    return np.where(np.isnan(before), after / 2, before) ** 0.25 * after**0.75


def released(
    stocks: Stocks, forcing: Forcing, count: int, rng: np.random.Generator
) -> tuple[Fish, Fish]:
    """`count` super-individuals of capelin, and as many of cod."""
    adults = ndtr((1 - MATURE_CM["cod"] / stocks.cod.length[:, None]) / _LENGTH_CV)
    young, old = (one / one.sum() for one in (forcing.immature_cod, forcing.mature_cod))
    cod = (1 - adults) * young + adults * old
    capelin = np.tile(forcing.capelin, (len(stocks.capelin.age), 1))
    return (
        _released(stocks.capelin, capelin, MATURE_CM["capelin"], count, rng),
        _released(stocks.cod, cod, MATURE_CM["cod"], count, rng),
    )


def _released(
    stock: Stock, density: np.ndarray, mature_cm: float, count: int, rng: np.random.Generator
) -> Fish:
    density = density * grid.sea()
    abundance = stock.number[:, None] * density / density.sum(axis=1, keepdims=True)
    group, number = split(_thinned(abundance, count, rng).ravel(), count)
    at, square = np.divmod(group, grid.SQUARES)
    size = np.empty(count)
    for age in range(len(stock.age)):
        own = rng.permutation(np.flatnonzero(at == age))
        shares = number[own] / number[own].sum()
        spread = 1 + _LENGTH_CV * ndtri(np.cumsum(shares) - shares / 2)
        size[own] = spread / (shares @ spread**3) ** (1 / 3)
    weight, length = stock.weight[at] * size**3, stock.length[at] * size
    x, y = (centre[square] + rng.uniform(-0.49, 0.49, count) for centre in (grid.X, grid.Y))
    slimness, nowhere = length / weight ** (1 / 3), np.zeros(count, bool)
    fields = (x, y, number, weight, weight, slimness, stock.age[at], length > mature_cm, nowhere)
    return Fish._make(fields)


def split(abundance: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """One for each group with fish; then the most abundant is halved until there are `count`."""
    heap = [(-float(abundance[group]), int(group)) for group in np.flatnonzero(abundance)]
    heapq.heapify(heap)
    while len(heap) < count:
        half = (heap[0][0] / 2, heap[0][1])
        heapq.heapreplace(heap, half)
        heapq.heappush(heap, half)
    number, group = np.array(sorted(heap, key=lambda one: one[1])).T
    return group.astype(int), -number


def _thinned(abundance: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """With more occupied squares than super-individuals, each age keeps a systematic sample."""
    if np.count_nonzero(abundance) <= count:
        return abundance
    points, thinned = count // len(abundance), np.zeros_like(abundance)
    for age, row in enumerate(abundance):
        marks = (np.arange(points) + rng.uniform()) / points * row.sum()
        np.add.at(thinned[age], np.searchsorted(np.cumsum(row), marks), row.sum() / points)
    return thinned
