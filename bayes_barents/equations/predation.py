"""What a cod eats of capelin at a given density (Bogstad and Tjelmeland 1990, eqs. 4–7)."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.runtime.replacing import equation

_SUITABLE_FROM_CM, _SUITABLE_AT_CM = 20, 30
_TURNS = 4


@equation
def cod_length_at_age(weight_kg: ArrayLike, age: ArrayLike) -> Array:
    """Mean length (cm): the root of W = c (l³ + 3 l s²), with the paper's c and s for that age."""
    condition = jnp.where(jnp.less_equal(age, 4), 0.008, 0.009)
    sd = jnp.clip(jnp.add(age, 2.0), 3, 5)
    return 2 * sd * jnp.sinh(jnp.arcsinh(1000 * weight_kg / (2 * condition * sd**3)) / 3)


@equation
def cod_weight_at_length(length: ArrayLike, sd: ArrayLike = 0.0) -> Array:
    """W = c (l³ + 3 l s²) in kg. With no age to go by, c lies midway between the paper's two."""
    return 0.0085e-3 * (jnp.power(length, 3) + 3 * length * jnp.square(sd))


@equation
def suitability(cod_length: ArrayLike) -> Array:
    """G: 0 for cod under 20 cm, 1 from 30 cm, and linear between."""
    rise = jnp.subtract(cod_length, _SUITABLE_FROM_CM) / (_SUITABLE_AT_CM - _SUITABLE_FROM_CM)
    return jnp.clip(rise, 0, 1)


@equation
def feeding_size(weight_kg: ArrayLike) -> Array:
    """W^0.802 (Jobling 1988): how many cod of 1 kg this one eats for."""
    return jnp.power(weight_kg, 0.802)


@equation
def max_ration(max_consumption: ArrayLike, temperature: ArrayLike, size: ArrayLike) -> Array:
    """H = P22 exp(0.104 T - 0.000112 T³ - 1.5) × `feeding_size`, in kg a month (eq. 7)."""
    warmth = jnp.exp(0.104 * temperature - 0.000112 * temperature**3 - 1.5)
    return max_consumption * warmth * size


@equation
def intake_per_density(
    density: ArrayLike, suitable: ArrayLike, other_food: ArrayLike, half_value: ArrayLike
) -> Array:
    """Capelin eaten, as a share of H, per unit of their density (kt per square nautical mile).

    Eqs. 4–6 give the share f φ / (φ + other food), with φ = G × density and the feeding level
    f = (φ + other food) / (P3 + φ + other food). Per unit of density it is finite in an empty area.
    """
    return jnp.divide(suitable, half_value + other_food + suitable * density)


@equation
def feeding_level(food: ArrayLike, half_value: ArrayLike) -> Array:
    """f = φ / (P3 + φ), for all the `food` that a predator perceives (eq. 4)."""
    return jnp.divide(food, half_value + food)


@equation
def eaten_in_a_square(capelin: Array, appetite: Array, half: Array, other_food: Array) -> Array:
    """Of `capelin`, by cod that could eat `appetite` in all (Huse et al. 2004, eq. 5).

    The feeding level from capelin is N / (`half` + N), up to what other food leaves of 1. The cod
    feed in turns, each on what the last has left, so they never take more than there is.
    """
    left = capelin
    for _ in range(_TURNS):
        level = jnp.minimum(feeding_level(left, half), 1 - other_food)
        left = jnp.maximum(left - appetite / _TURNS * level, 0)
    return capelin - left


@equation
def food_density(feeding_level: ArrayLike, half_value: ArrayLike) -> Array:
    """The food that gives this feeding level: eq. 4 inverted."""
    return jnp.divide(half_value * feeding_level, 1 - feeding_level)
