"""The plankton that capelin and herring live on."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

# Days of the calendar year.
_PEAK_DAY, _PEAK_WIDTH, _BLOOM_DAYS = 196, 18, (182, 273)


@equation
def zooplankton(temperature: Array, day_of_year: ArrayLike) -> Array:
    """A relative measure of zooplankton, Z = (T + 2) S (Huse et al. 2004, eq. 3).

    S is a normal curve that peaks at 1 in mid-July, and is never under 0.1. In July–September,
    water of 0–1.5 °C is the ice edge, and has 30% more.

    Parameters
    ----------
    temperature
        T (°C).
    day_of_year
        Of the calendar year.
    """
    day = jnp.asarray(day_of_year)
    season = jnp.maximum(jnp.exp(-(((day - _PEAK_DAY) / _PEAK_WIDTH) ** 2) / 2), 0.1)
    in_bloom = (day >= _BLOOM_DAYS[0]) & (day <= _BLOOM_DAYS[1])
    at_the_ice = in_bloom & (temperature >= 0) & (temperature <= 1.5)
    return jnp.maximum(temperature + 2, 0) * season * jnp.where(at_the_ice, 1.3, 1)


@equation
def grazed_plankton(
    biomass: Array, production: ArrayLike, most: Array, grazing: Array
) -> tuple[Array, Array]:
    """The biomass after one step of dB/dt = P (B_max - B) - g B, and its mean over the step.

    From Tjelmeland (1995, eq. 1). The consumption g B falls with the biomass, so the biomass stays
    above 0.

    Parameters
    ----------
    biomass
        B at the start of the step.
    production
        P, the rate of recovery, per step.
    most
        B_max, the biomass without grazing, in the unit of B.
    grazing
        g, the rate at which fish eat it, per step.
    """
    speed = grazing + production
    balance = most * production / speed
    persistence = jnp.exp(-speed)
    excess = biomass - balance
    return balance + excess * persistence, balance + excess * (1 - persistence) / speed
