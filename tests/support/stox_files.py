"""An invented survey, in the files that StoX 3 and 4 write."""

import csv

import h5py
import numpy as np
import pandas as pd
from scipy.special import ndtri

BILLIONS = np.array([400, 95, 24, 1.0])
MEAN_CM = np.array([9.0, 12.9, 15.3, 16.4])
CV = np.array([0.3, 0.15, 0.2, 0.4])
# Each age's correlation with an error that all share.
LOADINGS = np.array([0.2, 0.9, 0.8, 0.5])
GROUP = "ImputeSuperIndividuals/SuperIndividualsData"


def individuals(count=400, seed=0, year=2031):
    rng = np.random.default_rng(seed)
    age = np.arange(count) % 4
    # Evenly spread, since so few random lengths would be as rough as a mistyped table.
    deviates = ndtri((rng.permutation(count // 4).repeat(4) + 0.5) / (count // 4))
    edge = np.floor(2 * (MEAN_CM[age] + deviates).clip(5, 19.9)) / 2
    fish = BILLIONS[age] * 1e9 / (count / 4)
    return pd.DataFrame(
        {
            "Survey": "Survey",
            "Stratum": rng.choice(["North", "South"], count),
            "SpeciesCategory": "lodde/162035/126735/Mallotus villosus",
            "DateTime": f"{year}-09-05T09:22:46Z",
            "IndividualTotalLength": edge,
            "LengthResolution": 0.5,
            "IndividualAge": age + 1.0,
            "Frequency": 38000.0,
            "Abundance": fish,
            "Biomass": fish * 12.3 * ((edge + 0.25) / 14) ** 3.6,
        }
    )


def as_text(table):
    text = table.to_csv(sep="\t", index=False, na_rep="NA", quoting=csv.QUOTE_NONNUMERIC)
    return text.replace('"NA"', "NA")


def report(table, amount, by, unit=None, factor=1):
    sums = (table.groupby(by, dropna=False)[amount].sum() / factor).reset_index(
        name=f"{amount}_sum"
    )
    return sums.assign(Unit=unit) if unit else sums


def age_factors(replicates, seed=0):
    """(replicate, age), lognormal with a mean of 1."""
    rng, sd = np.random.default_rng(seed), np.sqrt(np.log1p(CV**2))
    shared, own = rng.normal(size=(replicates, 1)), rng.normal(size=(replicates, 4))
    return np.exp(sd * (LOADINGS * shared + np.sqrt(1 - LOADINGS**2) * own) - sd**2 / 2)


def write_bootstrap(path, table, factors):
    """With a replicate for each row of `factors`."""
    ages = table.IndividualAge.fillna(1).to_numpy(int) - 1
    with h5py.File(path, "w") as file:
        group = file.create_group(GROUP)
        group["nrow"] = np.full(len(factors), len(table), np.int32)
        for name, column in table.items():
            if name in ("Abundance", "Biomass"):
                values = np.nan_to_num((factors[:, ages] * column.to_numpy()).ravel(), nan=-9)
            elif pd.api.types.is_numeric_dtype(column):
                kind = np.int32 if name == "IndividualAge" else float
                values = np.tile(column.fillna(-9).to_numpy(kind), len(factors))
            else:
                texts = np.array(column.fillna("NA").tolist(), "S")
                values = np.tile(texts.view("S1").reshape(len(table), -1), (len(factors), 1))
            group[name] = values
    return path
