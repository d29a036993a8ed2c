"""The stock by age and length: as surveyed, or rebuilt from each age's mean."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.papers import paper_table
from bayes_barents.datasets.sizes import GRAMS_AT_14_CM, WEIGHT_POWER
from bayes_barents.equations.growth import normal_shares
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.cohort.data.surveys import Surveys
from bayes_barents.models.common.surveys import AGES, BOUNDS, CLASS_CM, LENGTHS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax, prior

# A length that is taken from a weight also bears the error of that year's condition.
_ERROR_FROM_WEIGHT = 2.0


class Stock(NamedTuple):
    """Each has the shape (year, age, length)."""

    numbers: TensorVariable
    biomass: TensorVariable


def spreads_of_1980() -> np.ndarray:
    """The standard deviation of length at each age. The few five-year-olds get age 4's."""
    cells = paper_table("observations/1982_survey_1980").groupby("age")
    variances = [
        np.cov(rows.length_min_cm, aweights=rows.number_1e7, ddof=0)
        for rows in map(cells.get_group, np.minimum(AGES, 4))
    ]
    return np.sqrt(variances)


def stock_by_length(spec: Specification, surveys: Surveys) -> Stock:
    dims = ("survey_year", "age", "length")
    stock = Stock(
        constant("surveyed_numbers", surveys.on_grid("number_billions"), *dims),
        constant("surveyed_biomass", surveys.on_grid("biomass_kt"), *dims),
    )
    if not surveys.rebuilt.any():
        return stock
    years = surveys.years[surveys.rebuilt]
    numbers, biomass = (surveys.column(name, years) for name in ("number_billions", "biomass_kt"))
    means, from_weight = surveys.column("mean_length_cm", years), _from_weight(numbers, biomass)
    if (unsized := (numbers > 0) & np.isnan(means) & np.isnan(from_weight))[
        surveys.followed[surveys.rebuilt]
    ].any():
        raise InputError(
            f"capelin_at_age has fish with neither weight_g nor mean_length_cm in "
            f"{year_ranges(years[unsized.any(axis=1)])}. Add one, or change options.ages."
        )
    ages = AGES[(numbers > 0).any(axis=0)]
    add_coordinates(rebuilt_year=years, rebuilt_age=[f"age {age}" for age in ages])
    cells, all_ages = ("rebuilt_year", "rebuilt_age"), np.equal.outer(ages, AGES).astype(float)
    error = prior(spec, "rebuilt_length_error", *cells) @ all_ages
    spread = prior(spec, "rebuilt_spread", *cells) @ all_ages + ~np.isin(AGES, ages)
    known = np.nan_to_num(np.where(np.isnan(means), from_weight, means), nan=LENGTHS.mean())
    return from_jax(_with_rebuilt)(
        stock,
        np.equal.outer(surveys.years, years).astype(float),
        constant("numbers_at_age", np.nan_to_num(numbers), "rebuilt_year", "age"),
        constant("biomass_at_age", np.nan_to_num(biomass), "rebuilt_year", "age"),
        known + error * np.where(np.isnan(means), _ERROR_FROM_WEIGHT, 1),
        spread * spreads_of_1980(),
    )


def _from_weight(numbers: np.ndarray, biomass: np.ndarray) -> np.ndarray:
    """The mean length of fish with this mean weight, by 1980's weights and spreads."""
    weight = biomass / np.where(numbers > 0, numbers, np.nan)
    of_equal_fish = 14 * (weight / GRAMS_AT_14_CM) ** (1 / WEIGHT_POWER)
    shorter = (WEIGHT_POWER - 1) * spreads_of_1980() ** 2 / (2 * of_equal_fish)
    return np.maximum(of_equal_fish - shorter, BOUNDS[0] + CLASS_CM)


def _with_rebuilt(
    stock: Stock, places: Array, numbers: Array, biomass: Array, mean: Array, sd: Array
) -> Stock:
    shares = normal_shares(LENGTHS, mean, sd)
    weights = shares * LENGTHS[None, None] ** WEIGHT_POWER
    weights /= weights.sum(axis=-1, keepdims=True)
    return Stock(
        stock.numbers + jnp.tensordot(places, numbers[..., None] * shares, 1),
        stock.biomass + jnp.tensordot(places, biomass[..., None] * weights, 1),
    )
