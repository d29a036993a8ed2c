"""January to March as in today's practice: cod and fishery take the maturing stock in turns."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

MONTHS = ("January", "February", "March")
STEPS_A_MONTH = 6
_CATCH_STEP = 2  # the third
_WEIGHT_POWER = 0.801  # as in today's practice; the 1990 paper has 0.802


class Predation(NamedTuple):
    appetite: ArrayLike  # kt a month that the cod would eat of an endless stock
    half_biomass: ArrayLike  # kt at which they eat half of that
    is_type_3: ArrayLike = False


class Winter(NamedTuple):
    # kt on the first of each month, January to April; below 0 by any catch that was not there.
    balance: Sequence[Array]
    eaten: Array


def predation_ability(billions: ArrayLike, weight_kg: ArrayLike) -> Array:
    """Billions of cod of 1 kg that would eat as much as these."""
    return jnp.power(weight_kg, _WEIGHT_POWER) * billions


def share_eaten_a_month(biomass: Array, predation: Predation) -> Array:
    """Intake over B, where intake is C B / (h + B) (type II) or C B² / (h² + B²) (type III)."""
    appetite, half, is_type_3 = predation
    relative = biomass / half
    bend = jnp.where(is_type_3, relative, 1.0)
    return bend * appetite / (half * (1 + bend * relative))


def through_winter(
    january_kt: Array, predation: Predation, monthly_catch: Sequence[ArrayLike]
) -> Winter:
    """18 steps of a sixth of a month. Each month's catch is taken in its third."""
    balance, eaten, monthly = january_kt, jnp.zeros_like(january_kt), [january_kt]
    for catch in monthly_catch:
        for step in range(STEPS_A_MONTH):
            biomass = jnp.maximum(balance, 0)
            share = share_eaten_a_month(biomass, predation) / STEPS_A_MONTH
            meal = biomass * jnp.minimum(share, 1)
            balance, eaten = balance - meal - (step == _CATCH_STEP) * catch, eaten + meal
        monthly.append(balance)
    return Winter(monthly, eaten)


def left_given_some(balance: Array, scale: Array, deviate: Array) -> Array:
    """A draw of `balance` less a logistic error of this `scale`, given that it is above 0.

    `deviate` is standard logistic. The chance of the condition is sigmoid(balance / scale).
    """
    return scale * jax.nn.softplus(jax.nn.softplus(balance / scale) - deviate)
