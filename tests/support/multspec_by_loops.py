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


def demand(kt, cod, area, temperature, sea):
    """The kt a month that an area's cod eat while it holds `kt` of capelin."""
    return sum(group.millions * rations(group, kt, area, temperature, sea)[0] for group in cod)


def in_one_step(kt, *place):
    """A month as the paper takes it. Gives the kt eaten, the kt met, and the mean kt."""
    return demand(kt, *place), kt, kt


def continuously(kt, *place):
    def change(_, state):
        return [demand(state[1], *place), -demand(state[1], *place)]

    eaten = integrate.solve_ivp(change, (0, 1), [0, kt], rtol=1e-8).y[0, -1]
    return eaten, np.nan, np.nan


def at_the_mean_stock(kt, *place):
    """A month as the package takes it: at the rate of the mean stock that the first rate gives."""
    mean = kt
    for _ in range(2):
        met = mean
        eating = demand(met, *place) / met if met > 0 else 0.0
        rate = eating + place[-1].other_mortality
        mean = kt * -np.expm1(-rate) / rate if rate else kt
    return eating * mean, met, mean


def winter(stock, x, cod, temperature, catch, sea, step=at_the_mean_stock):
    """January to March. `cod` has a list for each area, and `temperature` is by (month, area)."""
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
            place = cod.get(area, []), area, temperature.get((month, area)), sea
            eaten, met, mean = step(stock[area], *place)
            other = mean * sea.other_mortality if sea.other_mortality else 0.0
            result["eaten"] += eaten
            result["other"] += other
            stock[area] -= eaten + other
            result["met"][month, area] = met
            result["thinning"][month, area] = mean / met if met > 0 else 1.0
        fish(catch[month - 1] / 2)
    return result | {"spawners": sum(stock.values())}
