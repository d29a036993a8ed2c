"""The maturity ogive on the survey's length classes."""

import jax.numpy as jnp
from jax import Array

from bayes_barents.equations.maturation import (
    proportion_above,
    proportion_mature,
    proportion_mature_in_classes,
)
from bayes_barents.models.common.surveys import BOUNDS, LENGTHS
from bayes_barents.runtime.array_types import Values


def ogive(length: Values, intensity: Values | None) -> Array:
    """The share that matures in each class. No intensity means a knife edge.

    A logistic ogive is taken at the midpoints, as in today's practice. One that is steeper than 1
    per cm would then move in steps, so by 2 per cm it has gone over to its mean in each class.
    """
    bounds = jnp.asarray(BOUNDS)
    if intensity is None:
        return proportion_above(bounds, length)
    steepness = jnp.clip(intensity - 1, 0, 1)
    averaged = steepness**2 * (3 - 2 * steepness)
    return (1 - averaged) * proportion_mature(LENGTHS, intensity, length) + averaged * (
        proportion_mature_in_classes(bounds, jnp.asarray(intensity), jnp.asarray(length))
    )
