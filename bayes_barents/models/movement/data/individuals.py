"""Super-individuals: the groups of identical fish into which the stocks are divided."""

import heapq
from typing import NamedTuple

import numpy as np
from jax import Array
from scipy.special import ndtr, ndtri

from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import Forcing
from bayes_barents.models.movement.data.stocks import Stock, Stocks

MATURE_CM = {"capelin": 14.2, "cod": 75}
# The CV of length within an age. The paper gets it from the differences between squares.
_LENGTH_CV = 0.09


class Fish(NamedTuple):
    """Each field has one value for each super-individual."""

    x: Array
    y: Array
    number: Array
    weight: Array  # g
    structure: Array  # structural weight: the most that the fish has weighed, in g
    slimness: Array  # length divided by the cube root of the structural weight
    age: Array  # on the first 1 October
    mature: Array
    arrived: Array  # on the spawning ground

    @property
    def length(self) -> Array:
        return self.slimness * self.structure ** (1 / 3)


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
    """The group and the number of fish of each of `count` super-individuals.

    Each group with fish starts as one, and the most abundant is halved until there are enough.
    """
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
