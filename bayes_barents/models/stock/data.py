"""The surveyed lengths and weights at age."""

from typing import NamedTuple

import numpy as np

from bayes_barents.models.cohort import Surveys
from bayes_barents.models.common.surveys import AGES, IS_RECRUITED, LENGTHS

AGE_GROUPS = ("age 2", "older")
# The mean of a scarcer age rests on a few fish.
FEWEST_BILLIONS = 1.0


class Sizes(NamedTuple):
    """The surveys' (year, age) tables."""

    years: np.ndarray
    numbers: np.ndarray
    length: np.ndarray
    weight: np.ndarray
    spread: np.ndarray

    @property
    def stock(self) -> np.ndarray:
        return np.nansum(self.numbers * IS_RECRUITED, axis=1)

    @property
    def usable(self) -> np.ndarray:
        plentiful = (self.numbers >= FEWEST_BILLIONS) & IS_RECRUITED & (AGES[-1] > AGES)
        return plentiful & np.isfinite(self.length)


def sizes_of(surveys: Surveys) -> Sizes:
    years = np.union1d(surveys.years, surveys.years + 1)
    numbers, fish = (
        surveys.column("number_billions", years),
        surveys.on_grid("number_billions", years),
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = fish / fish.sum(axis=-1, keepdims=True)
        spread = np.sqrt(np.maximum(shares @ LENGTHS**2 - (shares @ LENGTHS) ** 2, 0))
        weight = surveys.column("biomass_kt", years) / numbers
    return Sizes(years, numbers, surveys.column("mean_length_cm", years), weight, spread)
