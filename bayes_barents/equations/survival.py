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
    """The biomass that meets cod and fishery in winter for each unit on 1 October, g exp(-3 M).

    After Bogstad and Gjøsæter (1994).

    Parameters
    ----------
    monthly_mortality
        M, in October–December.
    growth
        g, the factor by which each fish gains weight.
    """
    return jnp.exp(-AUTUMN_MONTHS * monthly_mortality) * growth


@equation
def as_of_october(autumn_catch: ArrayLike, monthly_mortality: ArrayLike) -> Array:
    """What a catch in mid-November costs the stock of 1 October, C exp(1.5 M).

    Parameters
    ----------
    autumn_catch
        C (kt).
    monthly_mortality
        M, the natural mortality.
    """
    return jnp.exp(AUTUMN_MONTHS / 2 * monthly_mortality) * autumn_catch


@equation
def spawning_biomass(winter_biomass: ArrayLike, consumption: ArrayLike, catch: ArrayLike) -> Array:
    """The SSB, max(B - consumption - catch, 0), in kt (after Bogstad and Gjøsæter 1994).

    Parameters
    ----------
    winter_biomass
        B, the maturing stock on 1 January (kt).
    consumption
        By cod, in January–March (kt).
    catch
        In the same months (kt).
    """
    return jnp.maximum(jnp.asarray(winter_biomass) - consumption - catch, 0.0)


@equation
def mortality_in_a_year(usual: ArrayLike, departure: ArrayLike) -> Array:
    """One year's natural mortality, per month: usual + departure, kept above 0 by a softplus.

    A lognormal rate would make survival doubly exponential in its deviate, and NUTS would diverge.

    Parameters
    ----------
    usual
        The mortality in the median year, per month.
    departure
        That year's process error, per month.
    """
    return softplus_mortality(inverse_softplus_mortality(usual) + departure)


@equation
def softplus_mortality(unbounded: ArrayLike) -> Array:
    """A mortality that is above 0, k ln(1 + exp(m / k)), with k = 0.04 a month.

    Parameters
    ----------
    unbounded
        m, per month. It may be negative, and well above k it is the mortality itself.
    """
    return MORTALITY_KNEE * jnp.logaddexp(0, jnp.divide(unbounded, MORTALITY_KNEE))


@equation
def inverse_softplus_mortality(rate: ArrayLike) -> Array:
    """The inverse of `softplus_mortality`, M + k ln(1 - exp(-M / k)).

    Parameters
    ----------
    rate
        M, per month.
    """
    return MORTALITY_KNEE * jnp.log(-jnp.expm1(-jnp.divide(rate, MORTALITY_KNEE))) + rate


@equation
def survivors(number: Array, monthly_catch: Array, monthly_mortality: Array) -> Array:
    """The fish that are left after some months, by Pope's approximation.

    Each month, n becomes (n exp(-M/2) - catch) exp(-M/2), unless the catch is too large for that:
    see `after_catch`.

    Parameters
    ----------
    number
        n at the start (billions).
    monthly_catch
        Billions, with the months along the last axis.
    monthly_mortality
        M, with the shape of `number`.
    """
    months = monthly_catch.shape[-1]
    to_go = jnp.arange(months - 0.5, 0, -1).reshape(*[1] * number.ndim, months)
    missed = (monthly_catch * jnp.exp(-monthly_mortality[..., None] * to_go)).sum(axis=-1)
    return after_catch(number * jnp.exp(-months * monthly_mortality), missed)


@equation
def after_catch(number: Array, catch: Array) -> Array:
    """What a catch leaves: n - c, while the catch is at most two thirds of the number.

    Beyond that, what is left falls smoothly as 4 n³ / 27 c², and never below 0. So large a catch
    more likely means that the count was too low than that the fish are gone. The form is this
    package's.

    Parameters
    ----------
    number, catch
        n and c, in one unit.
    """
    is_large = (3 * catch > 2 * number) & (catch > 0)
    fish_per_catch = number / jnp.where(is_large, catch, 1)
    return jnp.where(is_large, 4 / 27 * number * fish_per_catch**2, number - catch)


@equation
def to_winter_fishery(
    mortality: ArrayLike, spawner_mortality: ArrayLike, growth: ArrayLike
) -> Array:
    """The mature biomass on 1 March for each unit on 1 October, g exp(-3 M - 2 M').

    After Hamre and Tjelmeland (1982).

    Parameters
    ----------
    mortality
        M, per month, in October–December.
    spawner_mortality
        M', per month, from January.
    growth
        g, the factor by which each fish gains weight.
    """
    return autumn_carry_over(mortality, growth) * through_half_a_winter(spawner_mortality)


@equation
def through_half_a_winter(spawner_mortality: ArrayLike) -> Array:
    """The share of mature fish that survives two months, exp(-2 M') (after Hamre and Tjelmeland
    1982).

    Parameters
    ----------
    spawner_mortality
        M', per month.
    """
    return jnp.exp(-WINTER_MONTHS / 2 * spawner_mortality)
