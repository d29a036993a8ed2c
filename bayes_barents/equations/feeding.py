"""What cod eat while they overlap with capelin."""

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.equations.evacuation import daily_ration
from bayes_barents.runtime.replacing import equation

WINTER_DAYS = 90


@equation
def overlap_days(overlap_logit: ArrayLike) -> Array:
    """Days of complete overlap in January–March, from the logit of the share of cod-days."""
    return WINTER_DAYS * jax.nn.sigmoid(overlap_logit)


@equation
def winter_consumption(
    cod_biomass: ArrayLike,
    temperature: ArrayLike,
    stomach_ratio: ArrayLike,
    overlap_days: ArrayLike,
    half_life: ArrayLike,
) -> Array:
    """Capelin eaten by immature cod, in the unit of `cod_biomass`.

    C = B D × daily ration (Bogstad and Gjøsæter 1994, eq. 3, with one D for all ages).
    """
    return daily_ration(stomach_ratio, temperature, half_life) * cod_biomass * overlap_days


@equation
def group_overlap(year_logit: Array, departures: Array, by_year: Array, weights: Array) -> Array:
    """The logit of overlap in groups of cod whose mean share, in each year, is the year's.

    `by_year` marks each group's year, and the rows of `weights` average over a year's groups.
    Scatter on the logit scale pulls a mean share towards a half, by about the factor
    sqrt(1 + 0.346 variance) of the probit approximation; this undoes it.
    """
    centred = departures - by_year @ (weights @ departures)
    stretch = jnp.sqrt(1 + 0.346 * (weights @ centred**2))
    return by_year @ (year_logit * stretch) + centred


@equation
def mean_stomach_content(
    overlap_logit: ArrayLike, stomach_ratio: ArrayLike, other_food: ArrayLike
) -> tuple[Array, Array]:
    """Mean capelin and mean other food in a group of cod, as shares of body weight.

    A share p = logistic(overlap_logit) of the cod is among capelin and holds r of it; the rest
    hold `other_food`. The means are p r and (1 - p) × other food.
    """
    among_capelin = jax.nn.sigmoid(overlap_logit)
    elsewhere = jax.nn.sigmoid(jnp.negative(overlap_logit))
    return among_capelin * stomach_ratio, elsewhere * other_food
