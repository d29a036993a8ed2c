"""From the October survey to spawning, and to the next survey."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

AUTUMN_MONTHS = 3
# Hamre and Tjelmeland (1982) count the parents at the end of April. The winter's catch is taken
# halfway there from New Year, on 1 March.
WINTER_MONTHS = 4
MONTHS_TO_SPAWNING = AUTUMN_MONTHS + WINTER_MONTHS
MORTALITY_KNEE = 0.04  # per month


@equation
def autumn_carry_over(monthly_mortality: ArrayLike, growth: ArrayLike) -> Array:
    """Biomass that meets cod and fishery in winter, per unit of biomass on 1 October.

    g exp(-3 M): M acts in October–December, and g is the factor by which each fish gains weight.
    """
    return jnp.exp(-AUTUMN_MONTHS * monthly_mortality) * growth


@equation
def as_of_october(autumn_catch: ArrayLike, monthly_mortality: ArrayLike) -> Array:
    """What an autumn's catch, taken in mid-November, costs the stock of 1 October."""
    return jnp.exp(AUTUMN_MONTHS / 2 * monthly_mortality) * autumn_catch


@equation
def spawning_biomass(winter_biomass: ArrayLike, consumption: ArrayLike, catch: ArrayLike) -> Array:
    """What cod and fishery leave; 0 for a stock that is fished or eaten out."""
    return jnp.maximum(jnp.asarray(winter_biomass) - consumption - catch, 0.0)


@equation
def mortality_in_a_year(usual: ArrayLike, departure: ArrayLike) -> Array:
    """`usual` + `departure` for high rates; low ones bend away from 0 (a softplus).

    A lognormal rate would make survival doubly exponential in its deviate, which is a wall to NUTS.
    """
    return bent_mortality(unbent_mortality(usual) + departure)


@equation
def bent_mortality(unbent: ArrayLike) -> Array:
    return MORTALITY_KNEE * jnp.logaddexp(0, jnp.divide(unbent, MORTALITY_KNEE))


@equation
def unbent_mortality(rate: ArrayLike) -> Array:
    """The inverse of `bent_mortality`."""
    return MORTALITY_KNEE * jnp.log(-jnp.expm1(-jnp.divide(rate, MORTALITY_KNEE))) + rate


@equation
def survivors(number: Array, monthly_catch: Array, monthly_mortality: Array) -> Array:
    """Fish left after as many months as `monthly_catch` has along its last axis.

    Each month, n becomes (n exp(-M/2) - catch) exp(-M/2), unless the catch is too large for that.
    """
    months = monthly_catch.shape[-1]
    to_go = jnp.arange(months - 0.5, 0, -1).reshape(*[1] * number.ndim, months)
    missed = (monthly_catch * jnp.exp(-monthly_mortality[..., None] * to_go)).sum(axis=-1)
    return after_catch(number * jnp.exp(-months * monthly_mortality), missed)


@equation
def after_catch(number: Array, catch: Array) -> Array:
    """`number` - `catch`, while the catch is at most two thirds of it.

    Beyond that, what is left falls smoothly as 4 n³ / 27 c², and never below 0. A count that small
    is more likely to be wrong than the fish to be gone.
    """
    is_large = (3 * catch > 2 * number) & (catch > 0)
    fish_per_catch = number / jnp.where(is_large, catch, 1)
    return jnp.where(is_large, 4 / 27 * number * fish_per_catch**2, number - catch)


@equation
def to_winter_fishery(
    mortality: ArrayLike, spawner_mortality: ArrayLike, growth: ArrayLike
) -> Array:
    """Mature biomass on 1 March, per unit on 1 October. Their own mortality starts in January."""
    return autumn_carry_over(mortality, growth) * through_half_a_winter(spawner_mortality)


@equation
def through_half_a_winter(spawner_mortality: ArrayLike) -> Array:
    """The share of spawners that lasts January and February, or March and April."""
    return jnp.exp(-WINTER_MONTHS / 2 * spawner_mortality)
