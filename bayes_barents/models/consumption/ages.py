"""Overlap by age of cod, as in the paper's eq. 3, from the stomachs' groups of length."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.equations.predation import cod_length_at_age
from bayes_barents.models.consumption.data import stomach_cells
from bayes_barents.models.consumption.options import Options

# The last is a plus group. Few older cod are immature.
COD_AGES = np.arange(FIRST_COD_AGE, 9)


class CodAges(NamedTuple):
    """The cod's ages in each winter. If they are unknown, all have the sampled cod's overlap."""

    known: np.ndarray  # (year,)
    shares: np.ndarray  # (year, age), of the immature biomass
    contrasts: np.ndarray  # (year, age, length group); times length_effect, an age's departure


def cod_ages(data: Dataset, options: Options, years: pd.Index) -> CodAges:
    """An age takes the effect of its mean length, against that of all the sampled cod."""
    sampled = stomach_cells(data, options).groupby("length_cm").n_stomachs.sum()
    midpoints = sampled.index.to_numpy(float)
    cod = data.rows("cod_at_age").query(f"age >= {FIRST_COD_AGE}")
    # Only a year with all its ages gives a biomass.
    known = years.isin(DERIVATIONS["cod_immature"].derive(cod).year) & options.overlap_by_age
    cod = cod[cod.year.isin(years[known]) & (cod.weight_kg > 0)]
    kt = (cod.number_millions * cod.weight_kg * (1 - cod.mature_fraction)).to_numpy(float)
    lengths = np.asarray(cod_length_at_age(cod.weight_kg.to_numpy(float), cod.age.to_numpy(float)))
    at_length = np.transpose([np.interp(lengths, midpoints, one) for one in np.eye(len(sampled))])
    place = years.get_indexer(cod.year), cod.age.clip(upper=COD_AGES[-1]) - COD_AGES[0]
    biomass = np.zeros((len(years), len(COD_AGES)))
    contrasts = np.zeros((*biomass.shape, len(sampled)))
    np.add.at(biomass, place, kt)
    np.add.at(contrasts, place, kt[:, None] * (at_length - (sampled / sampled.sum()).to_numpy()))
    contrasts /= np.where(biomass > 0, biomass, 1)[..., None]
    biomass[~known] = 1
    return CodAges(known, biomass / biomass.sum(axis=1, keepdims=True), contrasts)
