"""From the October survey to spawning on 1 April."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

AUTUMN_MONTHS = 3


def autumn_carry_over(monthly_mortality: ArrayLike, growth: ArrayLike) -> Array:
    """Biomass that meets cod and fishery in winter, per unit of biomass on 1 October.

    g exp(-3 M): M acts in October–December, and g is the factor by which each fish gains weight.
    """
    return jnp.exp(-AUTUMN_MONTHS * monthly_mortality) * growth


def spawning_biomass(winter_biomass: ArrayLike, consumption: ArrayLike, catch: ArrayLike) -> Array:
    """What cod and fishery leave; 0 for a stock that is fished or eaten out."""
    return jnp.maximum(jnp.asarray(winter_biomass) - consumption - catch, 0.0)
