"""What a cod eats of capelin at a given density (Bogstad and Tjelmeland 1990, eqs. 4–7)."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

_SUITABLE_FROM_CM, _SUITABLE_AT_CM = 20, 30
_TURNS = 4


@equation
def cod_length_at_age(weight_kg: ArrayLike, age: ArrayLike) -> Array:
    """The mean length of an age of cod in cm, as the root of W = c (l³ + 3 l s²).

    The condition c and the spread s are those of Bogstad and Tjelmeland (1990) for that age.

    Parameters
    ----------
    weight_kg
        W, the mean weight.
    age
        In years.
    """
    condition = jnp.where(jnp.less_equal(age, 4), 0.008, 0.009)
    sd = jnp.clip(jnp.add(age, 2.0), 3, 5)
    return 2 * sd * jnp.sinh(jnp.arcsinh(1000 * weight_kg / (2 * condition * sd**3)) / 3)


@equation
def cod_weight_at_length(length: ArrayLike, sd: ArrayLike = 0.0) -> Array:
    """The mean weight of cod in kg, W = c (l³ + 3 l s²) (Bogstad and Tjelmeland 1990).

    With no age to go by, c lies midway between the paper's two values.

    Parameters
    ----------
    length
        l, the mean length (cm).
    sd
        s, the standard deviation of length (cm).
    """
    return 0.0085e-3 * (jnp.power(length, 3) + 3 * length * jnp.square(sd))


@equation
def suitability(cod_length: ArrayLike) -> Array:
    """The suitability G of capelin as prey: 0 for cod under 20 cm, 1 from 30 cm, and linear
    between.

    From Bogstad and Tjelmeland (1990).

    Parameters
    ----------
    cod_length
        cm.
    """
    rise = jnp.subtract(cod_length, _SUITABLE_FROM_CM) / (_SUITABLE_AT_CM - _SUITABLE_FROM_CM)
    return jnp.clip(rise, 0, 1)


@equation
def feeding_size(weight_kg: ArrayLike) -> Array:
    """How many cod of 1 kg would eat as much as this one, W^0.802 (Jobling 1988).

    Parameters
    ----------
    weight_kg
        W, the cod's weight.
    """
    return jnp.power(weight_kg, 0.802)


@equation
def max_ration(max_consumption: ArrayLike, temperature: ArrayLike, size: ArrayLike) -> Array:
    """The most that a cod eats, H = P22 exp(0.104 T - 0.000112 T³ - 1.5) W^0.802, in kg a month.

    From Bogstad and Tjelmeland (1990, eq. 7).

    Parameters
    ----------
    max_consumption
        P22, which scales it (kg a month for a cod of 1 kg).
    temperature
        T (°C).
    size
        W^0.802, from `feeding_size`.
    """
    warmth = jnp.exp(0.104 * temperature - 0.000112 * temperature**3 - 1.5)
    return max_consumption * warmth * size


@equation
def intake_per_density(
    density: ArrayLike, suitable: ArrayLike, other_food: ArrayLike, half_value: ArrayLike
) -> Array:
    """The consumption of capelin as a share of `max_ration`, for each unit of their density.

    Eqs. 4–6 of Bogstad and Tjelmeland (1990) give the share φ / (P3 + φ + other food), with φ = G ×
    density. For each unit of density it is finite in an empty area.

    Parameters
    ----------
    density
        Of capelin (kt per square nautical mile).
    suitable
        G, from `suitability`.
    other_food
        Its density, in the same unit.
    half_value
        P3, the density of all food at which a cod eats half its maximum.
    """
    return jnp.divide(suitable, half_value + other_food + suitable * density)


@equation
def feeding_level(food: ArrayLike, half_value: ArrayLike) -> Array:
    """A predator's intake as a share of its maximum, f = φ / (P3 + φ) (Bogstad and Tjelmeland 1990,
    eq. 4).

    Parameters
    ----------
    food
        φ, all the food that it perceives.
    half_value
        P3, the food at which it eats half its maximum, in the same unit.
    """
    return jnp.divide(food, half_value + food)


@equation
def eaten_in_a_square(
    capelin: Array, max_intake: Array, half: Array | float, other_food: Array | float
) -> Array:
    """The capelin that the cod in one square eat in a day (Huse et al. 2004, eq. 5).

    The feeding level from capelin is N / (half + N), but at most 1 less that of other food. The cod
    feed in turns, each on what the last has left, so they never take more than there is.

    Parameters
    ----------
    capelin
        N, the biomass in the square.
    max_intake
        The most that all its cod could eat, in the same unit.
    half
        The half-saturation biomass, in the same unit.
    other_food
        The feeding level that other food gives, from 0 to 1.
    """
    left = capelin
    for _ in range(_TURNS):
        level = jnp.minimum(feeding_level(left, half), 1 - other_food)
        left = jnp.maximum(left - max_intake / _TURNS * level, 0)
    return capelin - left


@equation
def food_density(feeding_level: ArrayLike, half_value: ArrayLike) -> Array:
    """The food that gives a feeding level, φ = P3 f / (1 - f): the inverse of `feeding_level`.

    Parameters
    ----------
    feeding_level
        f, from 0 to below 1.
    half_value
        P3, in the unit of the result.
    """
    return jnp.divide(half_value * feeding_level, 1 - feeding_level)
