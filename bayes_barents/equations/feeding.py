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
    """The days of complete overlap between cod and capelin in January–March, D = 90 logistic(x).

    D is that of Bogstad and Gjøsæter (1994), and the logit scale is this package's.

    Parameters
    ----------
    overlap_logit
        x, the logit of the share of cod-days that are spent among capelin.
    """
    return WINTER_DAYS * jax.nn.sigmoid(overlap_logit)


@equation
def winter_consumption(
    cod_biomass: ArrayLike,
    temperature: ArrayLike,
    stomach_ratio: ArrayLike,
    overlap_days: ArrayLike,
    half_life: ArrayLike,
) -> Array:
    """The consumption of capelin by immature cod, C = B D × `daily_ration`, in the unit of B.

    This is eq. 3 of Bogstad and Gjøsæter (1994), in which D is the ages' mean by biomass.

    Parameters
    ----------
    cod_biomass
        B, the immature cod.
    temperature
        °C.
    stomach_ratio
        The capelin in a cod that is among them, as a share of its weight.
    overlap_days
        D, the days of complete overlap.
    half_life
        The half-life of a meal, as in `daily_ration` (hours).
    """
    return daily_ration(stomach_ratio, temperature, half_life) * cod_biomass * overlap_days


@equation
def group_overlap(year_logit: Array, departures: Array, by_year: Array, weights: Array) -> Array:
    """The logit of overlap in groups of cod whose mean share, in each year, is the year's.

    Variation on the logit scale pulls a mean share towards a half. So a group's logit is x √(1 +
    0.346 v) + d, where v is the variance of that year's departures d (the probit approximation).

    Parameters
    ----------
    year_logit
        x, the logit of each year's overlap.
    departures
        d, for each group, on the logit scale. They are centred within each year.
    by_year
        (group, year), with 1 in each group's year.
    weights
        (year, group). Each row adds up to 1, and averages over that year's groups.
    """
    centred = departures - by_year @ (weights @ departures)
    stretch = jnp.sqrt(1 + 0.346 * (weights @ centred**2))
    return by_year @ (year_logit * stretch) + centred


@equation
def mean_stomach_content(
    overlap_logit: ArrayLike, stomach_ratio: ArrayLike, other_food: ArrayLike
) -> tuple[Array, Array]:
    """The mean capelin and the mean other food in a group of cod, as shares of body weight.

    A share p of the cod is among capelin, as in Bogstad and Gjøsæter (1994), so the means are p r
    and (1 - p) × other food.

    Parameters
    ----------
    overlap_logit
        The logit of p.
    stomach_ratio
        r, the capelin in a cod that is among them, as a share of its weight.
    other_food
        The content of the other cod, as a share of their weight.
    """
    among_capelin = jax.nn.sigmoid(overlap_logit)
    elsewhere = jax.nn.sigmoid(jnp.negative(overlap_logit))
    return among_capelin * stomach_ratio, elsewhere * other_food
