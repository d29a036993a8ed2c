"""How the fishery shares its catch between ages and seasons (Hamre and Tjelmeland 1982, §4)."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.runtime.replacing import equation


@equation
def selectivity(ages: np.ndarray) -> np.ndarray:
    """The selectivity of the summer and autumn fishery: 0 at age 1, a half at 2, and 1 from 3.

    From Hamre and Tjelmeland (1982, §4).

    Parameters
    ----------
    ages
        Of capelin, in years.
    """
    return np.clip((ages - 1) / 2, 0, 1)


@equation
def cod_selectivity(ages: np.ndarray, half_selected: float, slope: float) -> np.ndarray:
    """The selectivity of the cod fishery, in proportion to 1 / (1 + exp(s (a50 - age))) from age 3.

    Its mean is 1 over ages 5–10, for which cod's F is stated. The form is assumed.

    Parameters
    ----------
    ages
        Of cod, in years.
    half_selected
        a50, the age at which half are selected.
    slope
        s, per year of age.
    """
    selected = (ages >= 3) / (1 + np.exp(slope * (half_selected - ages)))
    return selected / selected[(ages >= 5) & (ages <= 10)].mean()


class Exposed(NamedTuple):
    """Biomass at age 2, and at all older ages."""

    young: Array
    old: Array


@equation
def autumn_escape(stock: Exposed, spawners: Exposed, left: Array, winter_ratio: Array) -> Array:
    """The share u of two-year-olds that the autumn fishery must spare. Of older fish it spares u².

    It follows from `selectivity` (Hamre and Tjelmeland 1982, §4), as the root of

        r (B₂ (1 - u) + B₃ (1 - u²)) = S₂ u + S₃ u² - left (S₂ + S₃)

    Parameters
    ----------
    stock
        B, the biomass that the autumn fishery meets.
    spawners
        S, the biomass that the winter fishery would meet if none were fished, in the same unit.
    left
        The share of S that is to get past both fisheries.
    winter_ratio
        r, the winter's catch over the autumn's.
    """
    a = spawners.old + winter_ratio * stock.old
    b = spawners.young + winter_ratio * stock.young
    c = left * (spawners.young + spawners.old) + winter_ratio * (stock.young + stock.old)
    # This form of the root also holds where there are no old fish.
    divisor = b + jnp.sqrt(b**2 + 4 * a * c)
    return jnp.where(divisor > 0, 2 * c / jnp.where(divisor > 0, divisor, 1), 1)
