"""How the fishery shares its catch between ages and seasons (Hamre and Tjelmeland 1982, §4)."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.runtime.replacing import equation


@equation
def selectivity(ages: np.ndarray) -> np.ndarray:
    """Of the summer and autumn fishery: none at age 1, half at age 2, and full from age 3."""
    return np.clip((ages - 1) / 2, 0, 1)


@equation
def cod_selectivity(ages: np.ndarray, half_selected: float, slope: float) -> np.ndarray:
    """Logistic from age 3, with a mean of 1 over ages 5–10, for which cod's F is stated."""
    selected = (ages >= 3) / (1 + np.exp(slope * (half_selected - ages)))
    return selected / selected[(ages >= 5) & (ages <= 10)].mean()


class Exposed(NamedTuple):
    """Biomass at age 2, and at all older ages."""

    young: Array
    old: Array


@equation
def autumn_escape(stock: Exposed, spawners: Exposed, left: Array, winter_ratio: Array) -> Array:
    """The share u of two-year-olds that the autumn fishery must spare; of older fish it spares u².

    `spawners` is what would meet the winter fishery if none were fished, and the share `left` of
    it is to get past both fisheries. The winter's catch is `winter_ratio` times the autumn's:

        r (B₂ (1 - u) + B₃ (1 - u²)) = S₂ u + S₃ u² - left (S₂ + S₃)
    """
    a = spawners.old + winter_ratio * stock.old
    b = spawners.young + winter_ratio * stock.young
    c = left * (spawners.young + spawners.old) + winter_ratio * (stock.young + stock.old)
    # This form of the root also holds where there are no old fish.
    divisor = b + jnp.sqrt(b**2 + 4 * a * c)
    return jnp.where(divisor > 0, 2 * c / jnp.where(divisor > 0, divisor, 1), 1)
