"""A small invented input of `captool`, as tidy tables and as bifrost's list."""

import numpy as np
import pandas as pd

YEAR = 2030
LENGTHS = np.arange(9.25, 19, 0.5)
GRAMS = 12.3 * (LENGTHS / 14) ** 3.5
_MEANS, _BILLIONS = np.array([10, 13.2, 15, 16.3, 17]), np.array([250, 220, 90, 14, 1])
_SHAPES = np.exp(-(((LENGTHS[:, None] - _MEANS) / 1.1) ** 2) / 2)
NUMBERS = (_SHAPES / _SHAPES.sum(axis=0) * _BILLIONS).round(3)  # by length and age
REPLICATES = pd.DataFrame(
    {
        "replicate": ["1", "2", "3"],
        "max_consumption_kt": [150, 180, 200],
        "half_saturation_kt": [100, 141.42, 200],
        "maturation_intensity": 3.5,
        "maturing_length_cm": [13.9, 14.0, 14.1],
    }
)
MORTALITIES = [0.02, 0.05, 0.08, 0.15]
CVS = [0.3, 0.2, 0.25, 0.4, 0.5]
COD = pd.DataFrame(
    {
        "age": range(3, 9),
        "number_millions": [550.0, 750, 600, 350, 150, 60],
        "weight_kg": [0.25, 0.6, 1.1, 1.9, 2.9, 4.2],
        "mature_fraction": [0, 0, 0.05, 0.3, 0.6, 0.85],
    }
)


def settings(year=YEAR):
    """All but the survey."""
    svalbard = pd.DataFrame({"label": ["low", "high"], "svalbard_fraction": [0.15, 0.35]})
    tables = {
        "captool_replicates": REPLICATES,
        "captool_mortality": pd.DataFrame({"label": [*"abcd"], "mortality": MORTALITIES}),
        "captool_survey_cv": pd.DataFrame({"age": range(1, 6), "cv": CVS}),
        "captool_suitability": pd.DataFrame({"age": [3], "suitability": 0.5}),
        "captool_svalbard": svalbard.merge(COD[["age"]], "cross"),
    }
    dated = {name: table.assign(year=year) for name, table in tables.items()}
    return dated | {"cod_at_age": COD.assign(year=year + 1)}


def tables():
    row, age = np.nonzero(NUMBERS)
    survey = {
        "year": YEAR,
        "age": age + 1,
        "length_cm": LENGTHS[row],
        "number_billions": NUMBERS[row, age],
        "weight_g": GRAMS[row],
    }
    return settings() | {"capelin_survey": pd.DataFrame(survey)}


def data_list(biomass_kt=1000.0, cod_millions=1000.0):
    """In a unit of biomass and of cod of these sizes. bifrost's own are the defaults."""
    cap = pd.DataFrame(NUMBERS / biomass_kt, columns=[*"12345"])
    cap.insert(0, "length.group", [f"{cm - 0.25}-{cm + 0.25}" for cm in LENGTHS])
    cap = cap.assign(weight=GRAMS, biomass=0.0, length=LENGTHS)
    young = {"age": [1, 2], "number_millions": 2000.0, "weight_kg": 0.05, "mature_fraction": 0.0}
    cod = pd.concat([pd.DataFrame(young), COD], ignore_index=True)
    most = REPLICATES.max_consumption_kt / biomass_kt * cod_millions / 1000
    return {
        "year": float(YEAR),
        "cap": cap.astype({"length.group": object}),
        "cod1": pd.DataFrame(
            {
                "stock": cod.number_millions / cod_millions,
                "stockW": cod.weight_kg,
                "maturity": cod.mature_fraction,
                "suit": [0, 0, 0.5, 1, 1, 1, 1, 1],
            }
        ),
        "svalbard": pd.DataFrame({"low": [0.15] * 8, "high": 0.35}),
        "stochasticHistory": pd.DataFrame(
            {
                "capelinP1": REPLICATES.maturation_intensity,
                "capelinP2": REPLICATES.maturing_length_cm,
                "maxCons": most,
                "halfConsBiomass": (REPLICATES.half_saturation_kt / biomass_kt) ** 2,
            }
        ),
        "NewFallMortality": np.array(MORTALITIES),
        "cap_cv": np.array(CVS),
        "consumptionType": 3.0,
    }


def by_loops(catch, count, rng, ratios=(1,)):
    """SSBs on 1 April, in plain NumPy."""
    row = REPLICATES.iloc[rng.integers(3, size=count)]
    ogive = 1 / (1 + np.exp(4 * 3.5 * (row.maturing_length_cm.to_numpy()[:, None] - LENGTHS)))
    stock = (((ogive * GRAMS) @ NUMBERS) * rng.normal(1, CVS, (count, 5))).sum(axis=1)
    stock *= rng.choice(ratios, count) * np.exp(-3 * rng.choice(MORTALITIES, count))
    cod = COD.number_millions / 1000 * (1 - COD.mature_fraction) * COD.weight_kg**0.801
    sd = np.sqrt(np.log(1 + 0.3**2))
    ability = rng.lognormal(-(sd**2) / 2, sd, (count, 6)) @ (cod * [0.5, 1, 1, 1, 1, 1])
    most = row.max_consumption_kt.to_numpy() * ability * (1 - rng.choice([0.15, 0.35], count))
    for step in range(18):
        eaten = most / 6 * stock**2 / (row.half_saturation_kt.to_numpy() ** 2 + stock**2)
        stock = np.maximum(stock - eaten - catch * {8: 0.3, 14: 0.7}.get(step, 0), 0)
    return stock
