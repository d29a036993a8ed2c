"""Bogstad and Tjelmeland (1990), loop by loop in NumPy. It imports nothing of the package.

Areas are dictionary keys, 1 to 8. Biomass is in kt.
"""

from typing import NamedTuple

import numpy as np
from scipy import integrate, optimize

AREAS, WITH_COD = range(1, 9), (2, 3, 4, 5)


class Cod(NamedTuple):
    millions: float
    weight_kg: float
    length_cm: float


class Sea(NamedTuple):
    max_consumption: float
    half_value: float
    other_food: dict  # by area
    size: dict  # by area
    other_mortality: float = 0.0


def mature_share(length, intensity, length_at_maturity):
    """Eq. 3."""
    return 1 / (1 + np.exp(4 * intensity * (length_at_maturity - length)))


def mature_share_of_class(midpoint, *ogive):
    return integrate.quad(mature_share, midpoint - 0.25, midpoint + 0.25, ogive)[0] / 0.5


def cod_length(weight_kg, age):
    condition, sd = (0.008 if age <= 4 else 0.009), {1: 3, 2: 4}.get(age, 5)
    return optimize.brentq(
        lambda cm: condition * (cm**3 + 3 * cm * sd**2) - 1e3 * weight_kg, 0, 300
    )


def moves(month, x):
    """Tables 8–10, as {(from, to): share}."""
    if month > 1:
        return {(4, 2): 0.5 + x, (5, 3): 0.5 + x}
    if x >= 0:
        return {(6, 4): 1, (7, 4): 0.5 + x / 2, (7, 5): 0.5 - x / 2, (8, 4): x, (8, 5): 1 - x}
    return {(6, 4): 1, (7, 4): 0.5 - abs(x) / 2, (7, 5): 0.5 + abs(x) / 2, (8, 5): 1}


def migrated(stock, month, x):
    """Eq. 1."""
    after = dict(stock)
    for (source, target), share in moves(month, x).items():
        after[source] -= share * stock[source]
        after[target] += share * stock[source]
    return after


def rations(cod, capelin_kt, area, temperature, sea):
    """Eqs. 4–7: the kg of capelin, and of other food, that one cod eats in a month."""
    suitability = min(max((cod.length_cm - 20) / 10, 0), 1)
    capelin = suitability * capelin_kt / sea.size[area]
    food = capelin + sea.other_food[area]
    feeding_level = food / (sea.half_value + food)
    warmth = np.exp(0.104 * temperature - 0.000112 * temperature**3 - 1.5)
    most = sea.max_consumption * warmth * cod.weight_kg**0.802
    return most * feeding_level * capelin / food, most * feeding_level * sea.other_food[area] / food


def stomach(cod, capelin_kt, thinning, area, temperature, sea):
    """Eq. 8 at rest: grams of capelin, and of other food."""
    capelin, other = (kg * 1000 / 720 for kg in rations(cod, capelin_kt, area, temperature, sea))
    return (
        thinning * capelin / (0.0077 + 0.0072 * temperature),
        other / (0.0090 + 0.0075 * temperature),
    )


def winter(stock, x, cod, temperature, catch, sea, in_one_step=False):
    """January to March. `cod` has a list for each area, and `temperature` is by (month, area).

    The paper takes a month's predation `in_one_step`. Otherwise its rate acts on what is left.
    """
    result = {"eaten": 0.0, "caught": 0.0, "other": 0.0, "met": {}, "thinning": {}}

    def fish(kt):
        total = sum(stock.values())
        taken = min(kt, total)
        for area in AREAS:
            stock[area] -= taken * stock[area] / total if total else 0
        result["caught"] += taken

    for month in (1, 2, 3):
        stock = migrated(stock, month, x[month - 1])
        fish(catch[month - 1] / 2)
        for area in AREAS:
            met, demand = stock[area], 0.0
            for group in cod[area] if area in WITH_COD else []:
                kg = rations(group, met, area, temperature[month, area], sea)[0]
                demand += group.millions * kg
            rate = (demand / met if met > 0 else 0) + sea.other_mortality
            thinning = (1 - np.exp(-rate)) / rate if rate and not in_one_step else 1.0
            result["eaten"] += demand * thinning
            result["other"] += met * sea.other_mortality * thinning
            stock[area] -= met * rate * thinning
            result["met"][month, area], result["thinning"][month, area] = met, thinning
        fish(catch[month - 1] / 2)
    return result | {"spawners": sum(stock.values())}
