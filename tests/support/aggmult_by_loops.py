"""AGGMULT's year once more, fish by fish in plain Python, with numerical integration.

It shares nothing with the package but the printed tables. A stock is a list of ages, each with its
`immature` and `mature` numbers, `length` and `weight`.
"""

import copy
import math

import numpy as np
from scipy.integrate import solve_ivp

from bayes_barents.datasets.papers import paper_table

AREA = 250
AGES = {"cod": 11, "capelin": 6, "herring": 4}
RECRUIT = {"cod": (9.3, 0.027), "capelin": (2, 1e-5), "herring": (9, 0.013)}
GRAZES = {"capelin": (0, 1, 2), "herring": (1, 2), "cod": (2,)}
PARTS = ("immature", "mature")


def integrated(slope, start, steps=1):
    start = np.atleast_1d(start).astype(float)
    return solve_ivp(lambda _, x: slope(x), (0, steps), start, rtol=1e-10, atol=1e-14).y[:, -1]


def table_6(scaling):
    table = paper_table("published/1995_standard_parameters").query("plankton_scaling == @scaling")
    p = {name: dict(zip(t.parameter, t.value, strict=True)) for name, t in table.groupby("species")}
    for name, quarters in (("capelin", 11), ("herring", 14)):
        of = p[name]

        def growth(w, of=of):
            return of["P8"] * (1 - of["P10"]) * w ** of["P9"]

        (at_4,) = integrated(growth, RECRUIT[name][1], quarters)
        of["P22_0"], of["P22_1"] = 5 * growth(at_4) / at_4**0.8, 0.8
    return p


def suitability(quarter, predator, age, part, prey, prey_age, all_year=False):
    if prey == "plankton":
        return 0.5 * (prey_age in GRAZES[predator])
    if predator == "herring":
        return 30.0 * (prey == "capelin" and prey_age == 0 and age >= 1 and quarter == 3)
    if predator != "cod":
        return 0.0
    if prey == "cod":
        return float(prey_age <= 2 and age >= (1, 3, 5)[prey_age])
    return float((part == "immature" or quarter == 0 or all_year) and age >= (2 if prey_age else 1))


def biomass(group):
    return (group["immature"] + group["mature"]) * group["weight"]


def one_quarter(sea, p, scaling, quarter, cod_f, response):
    """Changes `sea`, and gives the cod catch and the capelin that cod ate."""
    food = {(name, a): biomass(g) for name in AGES for a, g in enumerate(sea[name])}
    food |= {("plankton", at): value for at, value in enumerate(sea["plankton"])}
    rate, by_cod, level = dict.fromkeys(food, 0.0), dict.fromkeys(food, 0.0), {}
    for name in AGES:
        for age, group in enumerate(sea[name]):
            for part in PARTS:
                suits = {
                    prey: suitability(quarter, name, age, part, *prey, p.get("all_year"))
                    for prey in food
                }
                phi = p[name]["P23"] + sum(suits[prey] * food[prey] for prey in food) / AREA
                f = level[name, age, part] = phi / (p[name]["P3"] + phi)
                eats = group[part] * p[name]["P22_0"] * f * group["weight"] ** p[name]["P22_1"]
                for prey in food:
                    rate[prey] += eats * suits[prey] / AREA / phi
                    by_cod[prey] += (name == "cod") * eats * suits[prey] / AREA / phi

    table = paper_table("published/1995_plankton").query("quarter == @quarter + 1")
    grazing = np.array([rate["plankton", at] for at in range(3)])
    production, most = table.production_per_quarter.values, scaling * table.max_biomass.values
    sea["plankton"] = integrated(lambda b: production * (most - b) - grazing * b, sea["plankton"])

    thriving = ((sum(map(biomass, sea["capelin"])) + 0.5) / 3) ** response
    catch = eaten = 0.0
    for name in AGES:
        for age, group in enumerate(sea[name]):
            fishing = cod_f[age] / 4 if name == "cod" else 0
            z = rate[name, age] + p[name]["P20"] + fishing
            dead = biomass(group) * (1 - math.exp(-z))
            catch += dead * fishing / z
            eaten += dead * by_cod[name, age] / z * (name == "capelin")
            total = group["immature"] + group["mature"]
            ripe = group["mature"] / total if total else 0
            f = (1 - ripe) * level[name, age, "immature"] + ripe * level[name, age, "mature"]
            for part in PARTS:
                group[part] *= math.exp(-z)
            is_larva = name == "capelin" and (age == 0 or (age, quarter) == (1, 1))
            if total and not is_larva:
                grow(group, p[name], f, thriving if name == "cod" else 1)
    return catch, eaten


def grow(group, of, f, factor):
    rates = factor * np.array([of["P4"] * f, of["P8"] * (f - of["P10"])])
    sizes = [group["length"], group["weight"]]
    group["length"], group["weight"] = integrated(
        lambda x: rates * x ** [of["P5"], of["P9"]], sizes
    )


def recruits(name, number):
    return {
        "immature": number,
        "mature": 0.0,
        "length": RECRUIT[name][0],
        "weight": RECRUIT[name][1],
    }


def new_year(sea, p, plus_group):
    for name in AGES:
        oldest = sea[name].pop()
        if name == "cod" and plus_group:
            both = (oldest, sea[name][-1])
            numbers = [g["immature"] + g["mature"] for g in both]
            sizes = {
                s: np.average([g[s] for g in both], weights=numbers) for s in ("length", "weight")
            }
            sea[name][-1] = {"immature": sum(numbers), "mature": 0.0, **sizes}
        for group in sea[name]:
            total = group["immature"] + group["mature"]
            share = 1 / (1 + math.exp(4 * p[name]["P1"] * (p[name]["P2"] - group["length"])))
            group["immature"], group["mature"] = total * (1 - share), total * share
        sea[name].insert(0, recruits(name, 0.0))


def fish_feeding_capelin(sea, quota):
    exposed = [0, 0, 0.5, 1, 1, 1]
    stock = sum(share * biomass(g) for share, g in zip(exposed, sea["capelin"], strict=True))
    for share, group in zip(exposed, sea["capelin"], strict=True):
        group["immature"] *= 1 - share * min(quota / stock, 1)


def one_year(sea, p, scaling, cod_f, quotas, herring, plus_group=False, response=0.0):
    """The sea a year on, the spawners of cod and capelin, the cod catch, and the capelin eaten."""
    sea = copy.deepcopy(sea)
    flows = [one_quarter(sea, p, scaling, 0, cod_f, response)]
    fish_feeding_capelin(sea, quotas[0])
    new_year(sea, p, plus_group)
    flows.append(one_quarter(sea, p, scaling, 1, cod_f, response))
    spawners = {
        name: sum(g["mature"] * g["weight"] for g in sea[name]) for name in ("cod", "capelin")
    }
    spawners["capelin"] = max(spawners["capelin"] - quotas[1], 0)
    for group in sea["capelin"]:
        group["mature"] = 0.0
    flows.append(one_quarter(sea, p, scaling, 2, cod_f, response))
    for name, ripe in spawners.items():
        half = p[name]["P14"] * ((1000 * ripe + 10) / 210) ** p[name].get("power", 0)
        sea[name][0] = recruits(name, p[name]["P13"] * ripe / (half + ripe))
    sea["herring"][0], sea["herring"][3] = recruits("herring", herring), recruits("herring", 0.0)
    flows.append(one_quarter(sea, p, scaling, 3, cod_f, response))
    fish_feeding_capelin(sea, quotas[2])
    return sea, [*spawners.values()], *np.sum(flows, axis=0)
