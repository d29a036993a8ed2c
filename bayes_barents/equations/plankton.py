"""Plankton, which regrows towards a maximum while fish graze it (Tjelmeland 1995, eq. 1)."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike


def grazed_plankton(
    biomass: Array, production: ArrayLike, most: Array, grazing: Array
) -> tuple[Array, Array]:
    """The biomass after one step of dB/dt = P (B_max - B) - g B, and its mean over the step.

    The consumption g B falls with the biomass, which therefore stays above 0.
    """
    speed = grazing + production
    balance = most * production / speed
    lasting = jnp.exp(-speed)
    excess = biomass - balance
    return balance + excess * lasting, balance + excess * (1 - lasting) / speed
