"""How fast a cod empties its stomach."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

# dos Santos and Jobling (1992), as used by Bogstad and Gjøsæter (1994).
TEMPERATURE_COEFFICIENT = 0.11
MEAL_SIZE_EXPONENT = 0.54
HOURS_PER_DAY = 24
HOURS_PER_MONTH = 30 * HOURS_PER_DAY
# The 1990 paper's rates are lines through 2 and 5.35 °C, and would reach 0 near -1 °C.
COLDEST_C = -0.5


@equation
def daily_ration(stomach_ratio: ArrayLike, temperature: ArrayLike, half_life: ArrayLike) -> Array:
    """The daily intake that keeps a cod's stomach at a given level, as a share of body weight.

    It is 24 ln 2 exp(0.11 T) r^(1 - 0.54) / H (Bogstad and Gjøsæter 1994, eq. 2).

    Parameters
    ----------
    stomach_ratio
        r, the stomach's content as a share of body weight.
    temperature
        T (°C).
    half_life
        H, the half-life at 0 °C of a meal that is as heavy as the cod (hours).
    """
    has_food = jnp.greater(stomach_ratio, 0)
    # The power's slope is infinite at 0, so an empty stomach must not reach it.
    meal = jnp.where(has_food, stomach_ratio, 1.0) ** (1 - MEAL_SIZE_EXPONENT)
    hourly = jnp.log(2) * jnp.exp(TEMPERATURE_COEFFICIENT * temperature) * meal / half_life
    return jnp.where(has_food, HOURS_PER_DAY * hourly, 0.0)


@equation
def capelin_evacuation_rate(temperature: ArrayLike) -> Array:
    """The rate at which capelin leave a cod's stomach, 0.0077 + 0.0072 T, per hour.

    From Bogstad and Tjelmeland (1990, eq. 8).

    Parameters
    ----------
    temperature
        T (°C). Colder water counts as -0.5 °C.
    """
    return 0.0077 + 0.0072 * jnp.maximum(temperature, COLDEST_C)


@equation
def other_food_evacuation_rate(temperature: ArrayLike) -> Array:
    """The rate at which other food leaves a cod's stomach, 0.0090 + 0.0075 T, per hour.

    It is the regression for krill in Bogstad and Tjelmeland (1990).

    Parameters
    ----------
    temperature
        T (°C). Colder water counts as -0.5 °C.
    """
    return 0.0090 + 0.0075 * jnp.maximum(temperature, COLDEST_C)


@equation
def steady_stomach_content(kg_per_month: ArrayLike, evacuation_rate: ArrayLike) -> Array:
    """The grams in a stomach that empties as fast as it is filled, S = C / E (Bogstad and
    Tjelmeland 1990).

    Parameters
    ----------
    kg_per_month
        C, the cod's intake.
    evacuation_rate
        E, per hour.
    """
    return jnp.divide(1000 * kg_per_month, HOURS_PER_MONTH * evacuation_rate)
