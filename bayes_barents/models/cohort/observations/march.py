"""Each year's maturing length from the spawners' ages (Hamre and Tjelmeland 1982, §3.1).

It has parameters of its own, and gives no SSB: the March catch misses the young fish
that spawn late, so it is apt to give too great a length.
"""

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable
from scipy.linalg import helmert

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import after_catch, as_of_october, survivors
from bayes_barents.models.cohort.data.fishery import Catch, autumn_harvest, immature_catch
from bayes_barents.models.cohort.data.lengths import Stock
from bayes_barents.models.cohort.data.surveys import Surveys
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.common.surveys import AGES, LEAST_BILLIONS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, from_jax, picked, prior

SPAWNING_AGES = np.array([3, 4, 5])
_IN_AUTUMN = np.searchsorted(AGES, SPAWNING_AGES - 1)
# Three shares have two degrees of freedom. These contrasts keep their sum of squares.
_CONTRASTS = helmert(len(SPAWNING_AGES))


def march_shares(data: Dataset, surveys: Surveys) -> pd.DataFrame:
    """By survey year and age at spawning, where March and the next survey both have such fish."""
    rows = data.rows("capelin_march_ages")
    table = rows.pivot(index="year", columns="age", values="abundance").astype(float)
    table = table.reindex(index=surveys.years + 1, columns=SPAWNING_AGES)
    counted_later = np.nansum(surveys.year_later[:, _IN_AUTUMN], axis=1) > 0
    usable = (table.sum(axis=1, skipna=False) > 0) & counted_later
    table = table[usable].rename(lambda spring: spring - 1)
    return table.div(table.sum(axis=1), axis=0)


def shares_from(contrasts: np.ndarray) -> np.ndarray:
    """(year, season, age), from the values of `age_composition`."""
    return contrasts.reshape(-1, 2, len(_CONTRASTS)) @ _CONTRASTS + 1 / len(SPAWNING_AGES)


def observe_march_ages(
    data: Dataset, spec: Specification, surveys: Surveys, stock: Stock, catch: Catch
) -> None:
    in_march = march_shares(data, surveys)
    if in_march.empty:
        return
    places, count = np.searchsorted(surveys.years, in_march.index), len(surveys.years)
    add_coordinates(march_year=in_march.index)

    def chosen(values: TensorVariable) -> TensorVariable:
        return picked(values, places, count)

    expected = from_jax(expected_shares)(
        Stock(*map(chosen, stock)),
        Catch(*map(chosen, catch)),
        prior(spec, "yearly_maturing_length", "march_year"),
        prior(spec, "march_mortality"),
    )
    later = np.nan_to_num(surveys.year_later[places][:, _IN_AUTUMN])
    observed = np.stack([in_march, later / later.sum(axis=1, keepdims=True)], axis=1)
    labels = [
        f"{season} {year + 1}, {contrast}"
        for year in in_march.index
        for season in ("March", "autumn")
        for contrast in ("age 3 against 4", "both against 5")
    ]
    add_coordinates(age_contrast=labels)
    pm.Normal(
        "age_composition",
        (expected @ _CONTRASTS.T).ravel(),
        prior(spec, "composition_sd"),
        observed=(observed @ _CONTRASTS.T).ravel(),
        dims="age_contrast",
    )


def expected_shares(stock: Stock, catch: Catch, lengths: Array, mortality: Array) -> Array:
    """(year, 2, age): the ages of the spawners, and of the stock next autumn.

    The winter fishery takes the spawners' ages as they come, so it does not change their shares.
    """
    numbers = stock.numbers.sum(axis=-1)
    mature = jax.vmap(lambda fish, length: fish @ ogive(length, None))(stock.numbers, lengths)
    harvest = autumn_harvest(catch.autumn_kt, stock.biomass.sum(axis=-1))
    caught = immature_catch(catch, numbers - mature, numbers, harvest)
    later = survivors(numbers - mature, caught, jnp.broadcast_to(mortality, numbers.shape))
    spawners = after_catch(mature, as_of_october(mature * harvest, mortality))
    fish = jnp.hypot(jnp.stack([spawners, later], axis=1)[..., _IN_AUTUMN], LEAST_BILLIONS)
    return fish / fish.sum(axis=-1, keepdims=True)
