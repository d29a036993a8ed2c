"""How fast a cod empties its stomach."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

# dos Santos and Jobling (1992), as used by Bogstad and Gjøsæter (1994).
TEMPERATURE_COEFFICIENT = 0.11
MEAL_SIZE_EXPONENT = 0.54
HOURS_PER_DAY = 24


def daily_ration(stomach_ratio: ArrayLike, temperature: ArrayLike, half_life: ArrayLike) -> Array:
    """Daily intake, as a share of body weight, that keeps the stomach at `stomach_ratio`.

    24 ln 2 exp(0.11 T) r^(1 - 0.54) / H, where H is the half-life (hours) at 0 °C of a meal as
    heavy as the cod (Bogstad and Gjøsæter 1994, eq. 2).
    """
    has_food = jnp.greater(stomach_ratio, 0)
    # The power's slope is infinite at 0, so an empty stomach must not reach it.
    meal = jnp.where(has_food, stomach_ratio, 1.0) ** (1 - MEAL_SIZE_EXPONENT)
    hourly = jnp.log(2) * jnp.exp(TEMPERATURE_COEFFICIENT * temperature) * meal / half_life
    return jnp.where(has_food, HOURS_PER_DAY * hourly, 0.0)
