"""The 1982 stock model again, month by month in plain NumPy, and surveys simulated with it."""

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

LENGTHS = np.arange(5.25, 22, 0.5)
GROWTH = {
    "recruit_length": 12.6,
    "recruit_crowding": 1.2,
    "length_increment": 2.6,
    "increment_slowing": 0.15,
    "increment_crowding": 0.4,
    "length_spread": np.array([1.1, 1.3]),
    "weight_at_14_cm": 12.0,
    "weight_power": 3.6,
    "condition_crowding": 0.08,
}
TRUTH = GROWTH | {
    "maturing_length": 14.3,
    "maturation_intensity": 0.6,
    "natural_mortality": 0.06,
    "max_recruitment": 400.0,
    "half_biomass": 350.0,
    "winter_growth": 1.1,
}
OGIVE = special.expit(4 * TRUTH["maturation_intensity"] * (LENGTHS - TRUTH["maturing_length"]))


def crowding(billions):
    return np.log((100 + billions) / 300)


def by_length(billions, mean, age, widening=1):
    density = stats.norm.pdf(LENGTHS, mean, widening * GROWTH["length_spread"][int(age > 2)])
    return billions * density / density.sum()


def grams(stock):
    usual = GROWTH["weight_at_14_cm"] * (LENGTHS / 14) ** GROWTH["weight_power"]
    return usual * np.exp(-GROWTH["condition_crowding"] * crowding(stock))


def recruit_length(billions):
    return GROWTH["recruit_length"] - GROWTH["recruit_crowding"] * crowding(billions)


def grown(length, stock):
    slowing = GROWTH["increment_slowing"] * (length - 12)
    slowing += GROWTH["increment_crowding"] * crowding(stock)
    return length + GROWTH["length_increment"] * np.exp(-slowing)


def recruits_from(parents):
    return TRUTH["max_recruitment"] * parents / (TRUTH["half_biomass"] + parents)


def through_months(fish, mortality, catches):
    for catch in catches:
        fish = (fish * np.exp(-mortality / 2) - catch) * np.exp(-mortality / 2)
    return fish


def fished_winter(
    fish, autumn_f, winter_f, spawner_mortality, mortality=TRUTH["natural_mortality"], ogive=OGIVE
):
    """Catches in kt, and the spawners and immature fish at the end of April, by age and length."""
    weight = grams(fish.sum())
    left = fish * np.exp(-autumn_f * np.array([0.5, 1, 1, 1, 1]))[:, None]
    autumn, winter = ((fish - left) * weight).sum(), 0
    mature, immature = left * ogive, left * (1 - ogive)
    for month in (10, 11, 12, 1, 2, 3, 4):
        if month == 3:
            winter = (1 - np.exp(-winter_f)) * (mature * weight).sum() * TRUTH["winter_growth"]
            mature = mature * np.exp(-winter_f)
        mature = mature * np.exp(-(mortality if month > 9 else spawner_mortality))
        immature = immature * np.exp(-mortality)
    return autumn, winter, (mature * weight).sum() * TRUTH["winter_growth"], mature, immature


def shared_between_seasons(fish, pattern, fishing, spawner_mortality):
    """The winter that leaves exp(-fishing) of the spawners, found by searching."""

    def winter(autumn_f):
        untouched = fished_winter(fish, 0, 0, spawner_mortality)[2]
        rest = fishing + np.log(fished_winter(fish, autumn_f, 0, spawner_mortality)[2] / untouched)
        return fished_winter(fish, autumn_f, rest, spawner_mortality)

    gaps = {"autumn": lambda f: winter(f)[1], "equal": lambda f: winter(f)[1] - winter(f)[0]}
    return winter(optimize.brentq(gaps[pattern], 0, 2 * fishing) if pattern in gaps else 0)


def equilibrium(pattern, fishing, spawner_mortality, survival, years=90):
    """The catch, spawners and autumn stock in kt."""
    fish = np.array([by_length(300 / 3**at, 12 + at, 2 + at) for at in range(5)])
    parents = [500, 500]
    for _ in range(years):
        stock = (fish * grams(fish.sum())).sum()
        autumn, winter, spawners, mature, immature = shared_between_seasons(
            fish, pattern, fishing, spawner_mortality
        )
        parents.append(spawners)
        spent, immature = (
            through_months(part, TRUTH["natural_mortality"], [0] * 5)
            for part in (survival * mature, immature)
        )
        recruits = recruits_from(parents[-3])
        total = recruits + spent.sum() + immature.sum()
        numbers, cm = np.zeros((2, 5))
        numbers[0], cm[0] = recruits, recruits * recruit_length(recruits)
        for at in range(5):
            older, count = min(at + 1, 4), immature[at].sum()
            numbers[older] += count + spent[at].sum()
            cm[older] += count * grown(immature[at] @ LENGTHS / count, total) + spent[at] @ LENGTHS
        fish = np.array([by_length(numbers[at], cm[at] / numbers[at], 2 + at) for at in range(5)])
    return autumn + winter, spawners, stock


def simulated_surveys(years, rng, mortalities=TRUTH["natural_mortality"], ogive=OGIVE):
    """Tables of a stock with a winter fishery. Surveys are exact, and survival has a CV of 0.15."""
    fish = np.array([by_length(300 / 3**at, 12 + at, 2 + at) for at in range(5)])
    parents, surveys, catches = [500, 500], [], []
    for year, mortality in zip(years, np.broadcast_to(mortalities, len(years)), strict=True):
        weight = grams(fish.sum()) * rng.lognormal(0, 0.04)
        surveys += [
            pd.DataFrame({"length_cm": LENGTHS, "number_billions": row, "weight_g": weight}).assign(
                year=year, age=age
            )
            for age, row in enumerate(fish, 2)
        ]
        _, winter, spawners, _, immature = fished_winter(
            fish, 0, rng.uniform(0, 2.5), mortality, mortality, ogive
        )
        catches.append((year + 1, "winter", winter))
        parents.append(spawners)
        left = through_months(immature.sum(axis=1), mortality, [0] * 5)[:-1]
        numbers = [recruits_from(parents[-3]) * rng.gamma(6, 1 / 6), *left]
        numbers[1:] *= rng.gamma(44, 1 / 44, 4)
        older = grown(immature @ LENGTHS / immature.sum(axis=1), sum(numbers))[:-1]
        means = np.array([recruit_length(numbers[0]), *older]) + rng.normal(0, 0.25, 5)
        wider = rng.lognormal(0, 0.1, 5)
        fish = np.array([by_length(numbers[at], means[at], 2 + at, wider[at]) for at in range(5)])
    catch = pd.DataFrame(catches, columns=["year", "season", "catch_kt"])
    return {"capelin_survey": pd.concat(surveys), "capelin_catch": catch}
