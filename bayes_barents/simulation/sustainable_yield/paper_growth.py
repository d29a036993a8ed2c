"""The growth of Hamre and Tjelmeland (1982), as far as they print it: the sizes at their MSY."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations.growth import (
    USUAL_IMMATURE_CM,
    WEIGHED_AT_CM,
    condition,
    crowding,
    normal_shares,
    weight_at_length,
)
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.models.common.surveys import LENGTHS
from bayes_barents.models.stock.observations import Growth
from bayes_barents.simulation.sustainable_yield.population import Parameters

_REFINEMENTS = 4


def with_papers_growth(parameters: Parameters, survey_scale: float) -> Parameters:
    """Each draw's growth, moved so that the paper's stock at MSY has the printed sizes at age.

    The spreads and the effects of crowding stay as fitted, since the paper prints neither.
    """
    sizes = paper_table("published/1982_size_at_msy")
    lengths, weights = sizes.autumn_length_cm.to_numpy(), sizes.autumn_weight_g.to_numpy()
    recruits, stock = (survey_scale * billions for billions in _billions_at_msy(weights))

    def moved(growth: Growth, ogive: Array) -> Growth:
        spread = growth.length_spread[np.array([0, 1, 1])]
        shares = normal_shares(LENGTHS, jnp.asarray(lengths), spread)
        immature = (shares @ ((1 - ogive) * LENGTHS) / (shares @ (1 - ogive)))[:-1]
        increments = (lengths[1:] - immature) * jnp.exp(growth.increment_crowding * crowding(stock))
        slowing = jnp.log(increments[0] / increments[1]) / (immature[1] - immature[0])
        usual = weights / condition(growth.condition_crowding, stock)
        weight, power = _weight_curve(shares, lengths, usual)
        return growth._replace(
            recruit_length=lengths[0] + growth.recruit_crowding * crowding(recruits),
            length_increment=increments[0] * jnp.exp(slowing * (immature[0] - USUAL_IMMATURE_CM)),
            increment_slowing=slowing,
            weight_at_14_cm=weight,
            weight_power=power,
        )

    growth = jax.vmap(moved)(parameters.growth, parameters.ogive)
    return parameters._replace(growth=jax.tree.map(np.asarray, growth))


def _billions_at_msy(weights: np.ndarray) -> tuple[float, float]:
    """The recruits and the whole stock, with equal catches. Nearly all the rest are of age 3."""
    at_msy = paper_table("published/1982_equilibria").set_index("case").loc["equal_shares"]
    curve = paper_table("published/1982_recruitment_parameters").set_index("case").loc["base"]
    ssb, most = at_msy.spawning_stock_million_t, 10 * curve.max_recruitment_1e10
    recruits = float(beverton_holt(ssb, most, curve.half_biomass_million_t))
    older_kt = 1000 * at_msy.autumn_stock_million_t - recruits * weights[0]
    return recruits, recruits + older_kt / weights[1]


def _weight_curve(shares: Array, lengths: np.ndarray, weights: Array) -> tuple[Array, Array]:
    """The weight at 14 cm and the power that give these mean weights, by log least squares."""
    line = np.linalg.pinv(np.vander(np.log(lengths / WEIGHED_AT_CM), 2))
    power, log_weight = line @ jnp.log(weights)
    # A mean weight is above the weight at the mean length, by an amount that needs the power.
    for _ in range(_REFINEMENTS):
        means = shares @ weight_at_length(LENGTHS, jnp.exp(log_weight), power)
        power, log_weight = jnp.array([power, log_weight]) + line @ jnp.log(weights / means)
    return jnp.exp(log_weight), power
