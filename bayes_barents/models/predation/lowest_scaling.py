"""The paper's estimator of the acoustic scaling: the lowest at which no area is emptied.

The paper refits the half value at each scaling, so that the stomachs still fit. Here that is done
by keeping what the cod eat in each area and month.
"""

import jax
import jax.numpy as jnp
from jax import Array

from bayes_barents.equations.migration import migrate
from bayes_barents.models.predation.dynamics import Route, migrations

_HALVINGS = 30


def least_to_fill_every_area(
    stock: Array, route: Route, eaten: Array, monthly_catch: Array, other_mortality: Array
) -> Array:
    """The least stock on 1 January that bears the catch, and `eaten` (month, area) in every area.

    `stock` is one that is known to do so.
    """

    def lasts(january: Array) -> Array:
        biomass, is_enough = january * route.january_spread, jnp.array(True)
        for month, matrix in enumerate(migrations(route)):
            biomass = migrate(matrix, biomass)
            for loss, rate in ((eaten[month], other_mortality), (0.0, 0.0)):
                left = biomass.sum() - monthly_catch[month] / 2
                biomass = biomass * left / biomass.sum() * jnp.exp(-rate / 2) - loss
                biomass *= jnp.exp(-rate / 2)
                is_enough &= (left >= 0) & (biomass >= 0).all()
        return is_enough

    def halved(_: int, bounds: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = (bounds[0] + bounds[1]) / 2
        does = lasts(middle)
        return jnp.where(does, bounds[0], middle), jnp.where(does, middle, bounds[1])

    return jax.lax.fori_loop(0, _HALVINGS, halved, (jnp.zeros_like(stock), stock))[1]
