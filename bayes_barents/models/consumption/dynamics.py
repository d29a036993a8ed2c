"""One winter from its inputs, shared by the fit, the forecast and the sensitivity analysis."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.equations.feeding import overlap_days, winter_consumption
from bayes_barents.equations.observation import (
    error_deviate,
    error_factor,
)
from bayes_barents.equations.survival import autumn_carry_over, spawning_biomass

REFERENCE_STOCK_KT = 1000


class Conditions(NamedTuple):
    """What is uncertain about a winter. Deviates are standard normal."""

    stomach_ratio: ArrayLike
    overlap_logit: ArrayLike
    temperature: ArrayLike
    autumn_mortality: ArrayLike
    winter_growth: ArrayLike
    cod_deviate: ArrayLike
    survey_deviate: ArrayLike


class Records(NamedTuple):
    """What the tables say about a winter."""

    survey_kt: ArrayLike
    survey_cv: ArrayLike
    cod_kt: ArrayLike
    cod_cv: ArrayLike


class Outcome(NamedTuple):
    cod_biomass: Array
    consumption: Array
    maturing_biomass: Array
    spawning_biomass: Array


def run_winter(
    conditions: Conditions, records: Records, catch: ArrayLike, half_life: float
) -> Outcome:
    """Autumn mortality acts first; then cod and fishery take their tonnage."""
    cod = error_factor(conditions.cod_deviate, records.cod_cv) * records.cod_kt
    eaten = winter_consumption(
        cod,
        conditions.temperature,
        conditions.stomach_ratio,
        overlap_days(conditions.overlap_logit),
        half_life,
    )
    maturing = error_factor(conditions.survey_deviate, records.survey_cv) * records.survey_kt
    carry_over = autumn_carry_over(conditions.autumn_mortality, conditions.winter_growth)
    return Outcome(cod, eaten, maturing, spawning_biomass(maturing * carry_over, eaten, catch))


def least_survey_deviate(
    conditions: Conditions, records: Records, catch: ArrayLike, half_life: float
) -> Array:
    """The survey's error at which the stock just lasts the winter."""
    eaten = run_winter(conditions, records, catch, half_life).consumption
    carry_over = autumn_carry_over(conditions.autumn_mortality, conditions.winter_growth)
    # The floor keeps the logarithm finite in a winter with neither cod nor catch.
    needed = jnp.maximum(eaten + catch, 1e-9) / carry_over
    return error_deviate(needed / records.survey_kt, records.survey_cv)


def expected_overlap(intercept: ArrayLike, slope: ArrayLike, stock_kt: ArrayLike) -> Array:
    """The logit of overlap that a maturing stock of this size leads one to expect."""
    return jnp.log(stock_kt / REFERENCE_STOCK_KT) * slope + intercept
