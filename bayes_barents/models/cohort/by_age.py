"""The mortality that each cohort's two counts imply (Hamre and Tjelmeland 1982, §3.2)."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.models.cohort.data.fishery import Catch
from bayes_barents.models.cohort.data.lengths import Stock
from bayes_barents.models.cohort.dynamics import immature_and_caught
from bayes_barents.models.common.surveys import LEAST_BILLIONS

_NEWTON_STEPS = 6


def implied_mortality(stock: Stock, maturity: Array, catch: Catch, later: Array) -> Array:
    """(year, age): the monthly rate at which the immature fish, less their catch, become `later`.

    It is negative where the next survey found more fish than there were.
    """
    immature, caught = immature_and_caught(stock, maturity, catch)
    months = caught.shape[-1]
    # Each part of the cohort, and the months that it lived before it was caught or counted.
    parts = jnp.concatenate([caught, later[..., None]], axis=-1)
    lived = np.append(np.arange(months) + 0.5, months)[None, None]
    rate = jnp.zeros(immature.shape)
    for _ in range(_NEWTON_STEPS):
        at_start = parts * jnp.exp(rate[..., None] * lived)
        needed = at_start.sum(axis=-1)
        excess = jnp.log(needed / jnp.hypot(immature, LEAST_BILLIONS))
        rate -= excess * needed / (at_start * lived).sum(axis=-1)
    return rate
