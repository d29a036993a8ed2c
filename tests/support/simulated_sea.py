"""Every table that MULTSPEC can use, simulated from known values by `multspec_by_loops`."""

from collections import defaultdict

import multspec_by_loops as loops
import numpy as np
import pandas as pd
from scipy import stats

YEARS = (2001, 2002, 2003, 2004, 2005)
SCALING, AUTUMN_MORTALITY, STOCK_CV = 1.5, 0.07, 0.1
OGIVE = {"female": (0.6, 14.2), "male": (0.8, 15.3)}
TRUE_OGIVE = dict(pd.DataFrame(OGIVE, ["maturation_intensity", "length_at_maturity"]).T)
X = {
    2001: (0.7, -0.3, 0.1),
    2002: (-0.6, 0.2, -0.2),
    2003: (0.2, -0.1, 0.3),
    2004: (-0.2, 0.3, -0.35),
    2005: (0.45, -0.35, 0.0),
}
SEA = loops.Sea(
    max_consumption=3.5,
    half_value=0.012,
    other_food={2: 0.0016, 3: 0.001, 4: 0.0014, 5: 0.0022},
    size={2: 20e3, 3: 30e3, 4: 45e3, 5: 70e3},
)
# These have no table, so a user who knows them fixes their priors.
KNOWN_AREAS = {
    "area_size": {"dist": "DiracDelta", "c": list(SEA.size.values())},
    "exposed_immature_share": {"dist": "DiracDelta", "c": 0},
}
# Billions of each sex, and the females' mean length.
_STOCKS = {2001: (60, 13.6), 2002: (25, 14.6), 2003: (45, 12.8), 2004: (8, 14.2), 2005: (50, 13.2)}
_COD = {3: (400, 0.15, 0), 4: (300, 0.6, 0), 5: (180, 1.3, 0.1), 6: (60, 2.4, 0.3), 7: (25, 4, 0.6)}
_CLASSES = np.arange(8.25, 20, 0.5)
_STOMACHS, _MEASURED_FISH, _CELL_SCATTER = 150, 1500, 0.15


def simulate(seed):
    """The tables, and the true spawning biomass and consumption by year."""
    rng, tables, truth = np.random.default_rng(seed), defaultdict(list), {}
    for year in YEARS:
        survey = _survey(year, rng)
        error = rng.lognormal(-(STOCK_CV**2) / 2, STOCK_CV)
        mature = mature_by_area(survey, OGIVE)
        carried = SCALING * error * np.exp(-3 * AUTUMN_MORTALITY)
        stock = {area: carried * mature[area] for area in loops.AREAS}
        catch = np.round(sum(stock.values()) * np.array([0.02, 0.04, 0.06]), 1)
        year_tables = {
            "capelin_survey": survey,
            "capelin_march_lengths": _march_lengths(year, survey, rng),
            "capelin_monthly_catch": pd.DataFrame(
                {"year": [year - 1] * 3 + [year] * 3, "month": [10, 11, 12, 1, 2, 3]}
            ).assign(catch_kt=[0, 0, 0, *catch]),
            **_cod_and_sea(year, rng),
        }
        cod, temperature = cod_by_area(year_tables, year), temperatures(year_tables, year)
        truth[year] = loops.winter(stock, X[year], cod, temperature, catch, SEA)
        year_tables["cod_single_stomachs"] = _stomachs(year, truth[year], temperature, rng)
        for name, table in year_tables.items():
            tables[name].append(table)
    return {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}, truth


def summarised(tables):
    """As much of `tables` as the paper and the public files tell of the real sea."""
    survey = tables["capelin_survey"].groupby(["year", "age", "length_cm"], as_index=False)
    fish = tables["capelin_march_lengths"]
    lengths = fish.loc[fish.index.repeat(fish.n_fish)].groupby(["year", "sex", "coast"]).length_cm
    stomachs = tables["cod_single_stomachs"].groupby(["year", "month", "area"], as_index=False)
    means = stomachs.agg(
        n_stomachs=("capelin_g", "size"),
        capelin_g=("capelin_g", "mean"),
        cod_weight_kg=("cod_weight_kg", "mean"),
    )
    winter = tables["capelin_monthly_catch"].query("month <= 3").groupby("year", as_index=False)
    return {
        "capelin_survey": survey.agg({"number_billions": "sum", "weight_g": "first"}),
        "capelin_march_summary": lengths.agg(
            n_fish="size", mean_length_cm="mean", sd_length_cm="std"
        ).reset_index(),
        "cod_stomach_means": means.query("month > 1"),
        "capelin_catch": winter.catch_kt.sum().assign(season="winter"),
        "cod_at_age": tables["cod_at_age"],
    }


def mature_by_area(survey, ogive):
    biomass = dict.fromkeys(loops.AREAS, 0.0)
    for row in survey[survey.length_cm > 10].itertuples():
        share = loops.mature_share_of_class(row.length_cm, *ogive[row.sex])
        biomass[int(row.area)] += row.number_billions * row.weight_g * share
    return biomass


def cod_by_area(tables, year, factor=1.0):
    spread = tables["cod_by_area"].query(f"year == {year}").set_index(["age", "area"]).abundance
    return {
        area: [
            loops.Cod(
                factor * row.number_millions * spread[row.age, area] / spread[row.age].sum(),
                row.weight_kg,
                loops.cod_length(row.weight_kg, row.age),
            )
            for row in tables["cod_at_age"].query(f"year == {year}").itertuples()
        ]
        for area in loops.WITH_COD
    }


def temperatures(tables, year):
    rows = tables["area_temperature"].query(f"year == {year}")
    return rows.set_index(["month", "area"]).temperature_c.to_dict()


def _survey(year, rng):
    billions, mean = _STOCKS[year]
    shares, rows = rng.dirichlet([6, 6, 6]), []
    for sex, lead in (("female", 0), ("male", 1)):
        for area, share, gradient in zip((6, 7, 8), shares, (0.3, 0, -0.3), strict=True):
            fish = billions * share * 0.5 * stats.norm.pdf(_CLASSES, mean + lead + gradient, 1.5)
            rows += [
                (year - 1, 3, cm, number, 11.5 * (cm / 14) ** 3.6, sex, str(area), STOCK_CV)
                for cm, number in zip(_CLASSES, fish, strict=True)
            ]
    columns = ["year", "age", "length_cm", "number_billions", "weight_g", "sex", "area", "cv"]
    return pd.DataFrame(rows, columns=columns)


def _march_lengths(year, survey, rng):
    """Longer fish tend west. Each coast is sampled in proportion to its spawners."""
    rows = []
    for sex, ogive in OGIVE.items():
        september = survey[survey.sex == sex]
        weights = september.number_billions / september.number_billions.sum()
        length = rng.choice(september.length_cm, 100 * _MEASURED_FISH, p=weights)
        length = length + rng.uniform(-0.25, 0.25, len(length))
        length = length[rng.uniform(size=len(length)) < loops.mature_share(length, *ogive)]
        length = length[:_MEASURED_FISH]
        is_west = rng.logistic(size=len(length)) < 0.4 * (length - length.mean())
        growth = np.clip(0.5 - 0.1 * (length - length.mean()), 0, None)
        fish = pd.DataFrame(
            {
                "coast": np.where(is_west, "west", "east"),
                "length_cm": np.floor(2 * (length + growth)) / 2 + 0.25,
                "edge": growth / 16,
            }
        )
        classes = fish.groupby(["coast", "length_cm"], as_index=False).edge
        rows.append(classes.agg(n_fish="size", otolith_edge_mm="mean").assign(year=year, sex=sex))
    return pd.concat(rows)


def _cod_and_sea(year, rng):
    at_age = [
        (year, age, millions * rng.lognormal(0, 0.2), kg * rng.lognormal(0, 0.05), mature)
        for age, (millions, kg, mature) in _COD.items()
    ]
    spread = [
        (year, age, area, share)
        for age in _COD
        for area, share in zip((1, 2, 3, 4, 5), rng.dirichlet([8, 4, 6, 9, 13]), strict=True)
    ]
    warmth = rng.normal(0, 0.5)
    temperature = [
        (year, month, area, usual + warmth - 0.2 * month)
        for month in (1, 2, 3)
        for area, usual in zip(loops.WITH_COD, (4.8, 3.0, 3.6, 2.2), strict=True)
    ]
    columns = ["year", "age", "number_millions", "weight_kg", "mature_fraction"]
    return {
        "cod_at_age": pd.DataFrame(at_age, columns=columns),
        "cod_by_area": pd.DataFrame(spread, columns=["year", "age", "area", "abundance"]),
        "area_temperature": pd.DataFrame(
            temperature, columns=["year", "month", "area", "temperature_c"]
        ),
    }


def _stomachs(year, winter, temperature, rng):
    """Each holds a Poisson number of part-digested meals, of up to 20 g."""
    rows = []
    for (month, area), celsius in temperature.items():
        met = winter["met"][month, area], winter["thinning"][month, area]
        patch = rng.lognormal(-(_CELL_SCATTER**2) / 2, _CELL_SCATTER)
        for label, length in enumerate(rng.uniform(22, 65, _STOMACHS)):
            cod = loops.Cod(1, 0.0085e-3 * length**3, length)
            capelin, other = loops.stomach(cod, *met, area, celsius, SEA)
            capelin = rng.uniform(0, 20, rng.poisson(patch * capelin / 10)).sum()
            total = capelin + rng.exponential(other)
            rows.append((year, month, area, str(label), length, cod.weight_kg, capelin, total))
    columns = ["stomach", "cod_length_cm", "cod_weight_kg", "capelin_g", "total_g"]
    return pd.DataFrame(rows, columns=["year", "month", "area", *columns])
