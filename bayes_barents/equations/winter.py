"""January to March, in which predators and the fishery take the maturing stock in turns."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.logarithm import quick_power
from bayes_barents.runtime.replacing import equation

MONTHS = ("January", "February", "March")
STEPS_A_MONTH = 6
_CATCH_STEP = 2  # the third step of each month
_WEIGHT_POWER = 0.801  # as in today's practice; the 1990 paper has 0.802
_NEARLY_NONE_KT = 1e-30  # keeps a logarithm finite


class Predation(NamedTuple):
    """What eats the maturing stock in a winter.

    Attributes
    ----------
    max_rate, half_saturation, shape
        The cod's, as in `functional_response`: in kt a month, in kt, and an exponent.
    other_mortality
        From all other predators, per month.
    refuge_share
        The share of the stock on 1 January that the cod never reach.
    """

    max_rate: ArrayLike
    half_saturation: ArrayLike
    shape: ArrayLike = 1.0
    other_mortality: ArrayLike = 0.0
    refuge_share: ArrayLike = 0.0


class Winter(NamedTuple):
    # kt on the first of each month, January to April. It is below 0 if the catch exceeds the stock.
    balance: Sequence[Array]
    consumption: Array  # kt, by cod


@equation
def predation_ability(billions: ArrayLike, weight_kg: ArrayLike) -> Array:
    """The billions of cod of 1 kg that would eat as much as these, N W^0.801.

    The power is that of the working group's method.

    Parameters
    ----------
    billions
        N, the number of cod.
    weight_kg
        W, their mean weight.
    """
    return jnp.power(weight_kg, _WEIGHT_POWER) * billions


@equation
def functional_response(
    biomass: Array, max_rate: ArrayLike, half_saturation: ArrayLike, shape: ArrayLike
) -> Array:
    """Consumption by cod, C B^n / (h^n + B^n), in kt a month.

    Parameters
    ----------
    biomass
        B, the maturing capelin (kt).
    max_rate
        C, the cod's consumption if capelin were unlimited (kt a month).
    half_saturation
        h, the biomass at which their consumption is C / 2 (kt).
    shape
        n, from 1 for Holling's type II to 2 for type III, in which cod turn from a small stock.
    """
    scaled = jnp.maximum(biomass, _NEARLY_NONE_KT) / half_saturation
    relative = scaled ** int(shape) if isinstance(shape, int) else quick_power(scaled, shape)
    return max_rate * relative / (1 + relative)


@equation
def through_winter(
    january_kt: Array, predation: Predation, monthly_catch: Sequence[ArrayLike]
) -> Winter:
    """The maturing stock in 18 steps of a sixth of a month.

    In each step the cod feed, and then the other predators. Each month's catch is taken in its
    third step.

    Parameters
    ----------
    january_kt
        The maturing stock on 1 January.
    predation
        The cod's functional response, and the mortality from other predators. The response is to
        the stock outside the refuge.
    monthly_catch
        kt in January, February and March.
    """
    lost_to_others = -jnp.expm1(-jnp.divide(predation.other_mortality, STEPS_A_MONTH))
    refuge = jnp.maximum(january_kt, 0) * predation.refuge_share
    balance, consumption, monthly = january_kt, jnp.zeros_like(january_kt), [january_kt]
    for catch in monthly_catch:
        for step in range(STEPS_A_MONTH):
            biomass = jnp.maximum(balance, 0)
            exposed = jnp.maximum(biomass - refuge, 0)
            meal = jnp.minimum(
                functional_response(exposed, *predation[:3]) / STEPS_A_MONTH, exposed
            )
            taken = meal + (biomass - meal) * lost_to_others + (step == _CATCH_STEP) * catch
            balance, consumption = balance - taken, consumption + meal
        monthly.append(balance)
    return Winter(monthly, consumption)
