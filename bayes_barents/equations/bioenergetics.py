"""A fish's daily energy budget (Huse et al. 2004, eq. 2). Weights are grams, and temperatures °C.

The parameters are those of Fish Bioenergetics 4 for cod (Hansson et al. 1996), and for herring in
place of capelin (Rudstam 1988). Intake and respiration are per gram of fish.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

_JOULES_PER_GRAM_OF_OXYGEN = 13_560


class Physiology(NamedTuple):
    joules_per_gram: float
    egested: float  # as a share of the intake
    excreted: float  # as a share of what is not egested
    digestion: float  # the cost of it, also as a share of what is not egested

    @property
    def kept(self) -> float:
        return (1 - self.egested) * (1 - self.excreted - self.digestion)


COD = Physiology(5000, 0.17, 0.09, 0.17)
CAPELIN = Physiology(5533, 0.16, 0.10, 0.175)


@equation
def dome(temperature: ArrayLike, q10: float, best: float, most: float) -> Array:
    """The effect of temperature on a rate, V^X exp(X (1 - V)), from 0 to 1.

    V = (most - T) / (most - best), and X follows from Q10 (Kitchell's function, as in Fish
    Bioenergetics 4).

    Parameters
    ----------
    temperature
        T (°C).
    q10
        The factor by which the rate rises over 10 °C in cold water.
    best
        The temperature at which the effect is 1 (°C).
    most
        The temperature from which it is 0 (°C).
    """
    z, y = np.log(q10) * (most - best), np.log(q10) * (most - best + 2)
    x = z**2 * (1 + np.sqrt(1 + 40 / y)) ** 2 / 400
    v = jnp.maximum(jnp.subtract(most, temperature) / (most - best), 1e-12)
    return jnp.exp(x * (jnp.log(v) + 1 - v))


@equation
def plateau(temperature: ArrayLike, cold: float, low: Array, high: Array, hot: Array) -> Array:
    """The effect of temperature on a rate, as a rising times a falling logistic curve.

    Each curve is set by two points (Thornton and Lessem 1978).

    Parameters
    ----------
    temperature
        °C.
    cold, low
        Where the rising curve is 0.1 and 0.98 (°C).
    high, hot
        Where the falling curve is 0.98 and 0.01 (°C).
    """

    def limb(distance: Array, span: Array, start: float) -> Array:
        odds = start / (1 - start)
        return 1 / (1 + jnp.exp(-distance / span * np.log(49 / odds)) / odds)

    rising = limb(jnp.subtract(temperature, cold), low - cold, 0.1)
    return rising * limb(hot - temperature, hot - high, 0.01)


@equation
def cod_max_consumption(log_weight: Array, temperature: Array) -> Array:
    """The most that a cod eats, 0.099 W^-0.195 × `dome`, in grams a day for each gram of cod.

    The values are those of Hansson et al. (1996).

    Parameters
    ----------
    log_weight
        ln W, with W in grams.
    temperature
        °C.
    """
    return 0.099 * jnp.exp(-0.195 * log_weight) * dome(temperature, 2.41, 13.7, 21)


@equation
def cod_respiration(log_weight: Array, temperature: Array) -> Array:
    """A cod's respiration, in joules a day for each gram of cod.

    It uses 0.008 W^-0.172 × `dome` × 1.25 grams of oxygen, where the last factor is for activity
    (Hansson et al. 1996).

    Parameters
    ----------
    log_weight
        ln W, with W in grams.
    temperature
        °C.
    """
    oxygen = 0.008 * jnp.exp(-0.172 * log_weight) * dome(temperature, 1.88, 21, 24) * 1.25
    return _JOULES_PER_GRAM_OF_OXYGEN * oxygen


@equation
def capelin_max_consumption(log_weight: Array, temperature: Array, is_juvenile: Array) -> Array:
    """The most that a capelin eats, 0.642 W^-0.256 × `plateau`, in grams a day for each gram.

    The values are those for herring (Rudstam 1988).

    Parameters
    ----------
    log_weight
        ln W, with W in grams.
    temperature
        °C.
    is_juvenile
        True for young fish, whose plateau lies 2 °C higher.
    """
    warmer = 2.0 * is_juvenile
    effect = plateau(temperature, 1, 13 + warmer, 15 + warmer, 23 + warmer)
    return 0.642 * jnp.exp(-0.256 * log_weight) * effect


@equation
def capelin_respiration(log_weight: Array, temperature: Array) -> Array:
    """A capelin's respiration, in joules a day for each gram of capelin.

    It uses 0.0033 W^-0.227 exp(0.0548 T + 0.03 v) grams of oxygen, where the swimming speed v rises
    with weight, and with temperature up to 9 °C (Rudstam 1988, for herring).

    Parameters
    ----------
    log_weight
        ln W, with W in grams.
    temperature
        T (°C).
    """
    log_speed = jnp.where(temperature <= 9, np.log(3.9) + 0.149 * temperature, np.log(15))
    activity = 0.03 * jnp.exp(log_speed + 0.13 * log_weight)
    oxygen = 0.0033 * jnp.exp(-0.227 * log_weight + 0.0548 * temperature + activity)
    return _JOULES_PER_GRAM_OF_OXYGEN * oxygen


@equation
def relative_growth(fish: Physiology, eaten_joules: Array, respired_joules: Array) -> Array:
    """A day's growth as a share of body weight, G = C - (R + S + F + U).

    S, F and U are the shares of the intake that go to digestion, egestion and excretion (Huse et
    al. 2004, eq. 2).

    Parameters
    ----------
    fish
        The species' energy content, and those shares.
    eaten_joules
        C, the day's intake for each gram of fish.
    respired_joules
        R, the day's respiration for each gram of fish.
    """
    return (fish.kept * eaten_joules - respired_joules) / fish.joules_per_gram
