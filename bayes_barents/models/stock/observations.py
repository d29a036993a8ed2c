"""Length and weight at age against the size of the stock (Hamre and Tjelmeland 1982, §3.4)."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.equations.growth import (
    USUAL_IMMATURE_CM,
    condition,
    length_a_year_on,
    length_at_two,
    normal_shares,
    weight_at_length,
)
from bayes_barents.errors import MissingTableError
from bayes_barents.models.cohort import Cohorts
from bayes_barents.models.common.surveys import AGES, IS_RECRUITED, LENGTHS, RECRUIT_AGE
from bayes_barents.models.stock.data import AGE_GROUPS, FEWEST_BILLIONS, Sizes, sizes_of
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax, picked, prior

_TRACE = 1e-9


class Growth(NamedTuple):
    """The parameters, by the names of their priors."""

    recruit_length: TensorVariable
    recruit_crowding: TensorVariable
    length_increment: TensorVariable
    increment_slowing: TensorVariable
    increment_crowding: TensorVariable
    length_spread: TensorVariable  # for the `AGE_GROUPS`
    weight_at_14_cm: TensorVariable
    weight_power: TensorVariable
    condition_crowding: TensorVariable


def observe_growth(spec: Specification, cohorts: Cohorts) -> None:
    add_coordinates(age_group=AGE_GROUPS)
    growth = Growth(
        *(prior(spec, name, *["age_group"] * (name == "length_spread")) for name in Growth._fields)
    )
    surveys, sizes = cohorts.surveys, sizes_of(cohorts.surveys)
    add_coordinates(size_year=sizes.years)
    numbers = constant("numbers_by_age", np.nan_to_num(sizes.numbers), "size_year", "age")
    from_survey = np.equal.outer(sizes.years, surveys.years + 1).astype(float)
    had_fish = from_survey @ np.nan_to_num(surveys.column("number_billions")) > 0
    measured = sizes.usable & (np.roll(had_fish, 1, axis=1) | (AGES == RECRUIT_AGE))
    weighed = sizes.usable & np.isfinite(sizes.weight)
    if not (measured[:, AGES == RECRUIT_AGE].any() and measured[:, AGES > RECRUIT_AGE].any()):
        raise MissingTableError(
            "Growth needs mean lengths at age 2 and at an older age, each of at least "
            f"{FEWEST_BILLIONS:g} billion fish. Give capelin_survey, or mean_length_cm in "
            "capelin_at_age."
        )

    length = from_jax(expected_lengths)(
        growth, numbers, from_survey, cohorts.stock.numbers, cohorts.ogive
    )
    centre, sd = _given_younger_ages(
        length,
        sizes.length,
        measured,
        _by_age(prior(spec, "length_scatter", "age_group")),
        prior(spec, "length_correlation"),
        prior(spec, "mean_length_error"),
    )
    dim = _cells("length_cell", sizes, measured)
    pm.Deterministic("expected_length", _in_cells(length, measured), dims=dim)
    pm.Normal("mean_length", centre, sd, observed=sizes.length[measured], dims=dim)

    if weighed.any():
        lengths = np.nan_to_num(sizes.length, nan=USUAL_IMMATURE_CM)
        weight = from_jax(expected_weights)(growth, numbers, lengths)
        centre, sd = _given_younger_ages(
            pt.log(weight),
            np.log(np.where(weighed, sizes.weight, 1)),
            weighed,
            prior(spec, "weight_scatter") * np.ones(len(AGES)),
            prior(spec, "weight_correlation"),
        )
        dim = _cells("weight_cell", sizes, weighed)
        pm.LogNormal("mean_weight", centre, sd, observed=sizes.weight[weighed], dims=dim)

    if (spread := sizes.usable & (sizes.spread > 0)).any():
        pm.LogNormal(
            "sd_length",
            np.eye(len(AGES))[np.nonzero(spread)[1]] @ pt.log(_by_age(growth.length_spread)),
            prior(spec, "spread_scatter"),
            observed=sizes.spread[spread],
            dims=_cells("spread_cell", sizes, spread),
        )


def expected_lengths(
    growth: Growth, numbers: Array, from_survey: Array, by_length: Array, ogive: Array
) -> Array:
    """(year, age): recruits from their number, and older fish from last year's immature ones."""
    left, stock = by_length @ (1 - ogive), numbers @ IS_RECRUITED.astype(float)
    immature = (by_length @ ((1 - ogive) * LENGTHS) + _TRACE * USUAL_IMMATURE_CM) / (left + _TRACE)
    older = length_a_year_on(
        jnp.roll(from_survey @ immature, 1, axis=1),
        growth.length_increment,
        growth.increment_slowing,
        growth.increment_crowding,
        stock[:, None],
    )
    recruits = length_at_two(growth.recruit_length, growth.recruit_crowding, numbers)
    return jnp.where((AGES > RECRUIT_AGE)[None], older, recruits)


def expected_weights(growth: Growth, numbers: Array, lengths: Array) -> Array:
    """(year, age): the mean weight of fish with these mean lengths."""
    spread = growth.length_spread[(AGES > RECRUIT_AGE).astype(int)][None]
    weights = weight_at_length(LENGTHS, growth.weight_at_14_cm, growth.weight_power)
    stock = numbers @ IS_RECRUITED.astype(float)
    usual = normal_shares(LENGTHS, lengths, spread) @ weights
    return usual * condition(growth.condition_crowding, stock)[:, None]


def _by_age(by_group: TensorVariable) -> TensorVariable:
    return np.eye(len(AGE_GROUPS))[(AGES > RECRUIT_AGE).astype(int)] @ by_group


def _given_younger_ages(
    expected: TensorVariable,
    observed: np.ndarray,
    cells: np.ndarray,
    process_sd: TensorVariable,
    correlation: TensorVariable,
    survey_error: TensorVariable | float = 0.0,
) -> tuple[TensorVariable, TensorVariable]:
    """The mean and spread in each of the `cells`, given the errors of that year's younger ages.

    The process errors of a year's ages share one `correlation`, and the survey's errors are
    independent. This is their joint normal density, taken one age at a time.
    """
    year, age = np.nonzero(cells)
    mean, sd = _in_cells(expected, cells), np.eye(len(AGES))[age] @ process_sd
    shared, own_variance = sd * pt.sqrt(correlation), sd**2 * (1 - correlation) + survey_error**2
    younger = (np.equal.outer(year, year) & np.greater.outer(age, age)).astype(float)
    precision = 1 + younger @ (shared**2 / own_variance)
    year_effect = younger @ (shared * (observed[cells] - mean) / own_variance) / precision
    return mean + shared * year_effect, pt.sqrt(own_variance + shared**2 / precision)


def _in_cells(values: TensorVariable, cells: np.ndarray) -> TensorVariable:
    return picked(values.ravel(), np.flatnonzero(cells), cells.size)


def _cells(dim: str, sizes: Sizes, cells: np.ndarray) -> str:
    places = zip(*np.nonzero(cells), strict=True)
    add_coordinates(**{dim: [f"{sizes.years[year]}, age {AGES[age]}" for year, age in places]})
    return dim
