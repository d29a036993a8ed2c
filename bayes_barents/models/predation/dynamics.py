"""January to March for one winter's mature capelin, in kt. Each month, in this order:

1. they migrate;
2. the fishery takes half of the month's catch, from each area in proportion to its fish;
3. cod eat, and other causes kill, at the rates that the stock gives;
4. the fishery takes the other half.

The paper takes a month's predation in one step, which can eat more than an area holds. Here it is
a rate, set by the month's mean stock and acting on the fish that are left. So cod alone never
quite finish them. Any immature capelin in an area are eaten at the same rate, and help to sate the
cod, but the outcome counts only the mature ones.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.migration import AREAS, coastward_migration, january_migration, migrate
from bayes_barents.equations.predation import intake_per_density, max_ration

MONTHS = (1, 2, 3)
FEEDING_AREAS = (2, 3, 4, 5)
_FEEDING = slice(FEEDING_AREAS[0] - 1, FEEDING_AREAS[-1])
_WEST = np.isin(AREAS, (2, 4)).nonzero()
_TOLERANCE, _MOST_STEPS = 1e-4, 50


class Route(NamedTuple):
    january_spread: Array  # (area,): shares, before January's migration
    x1: Array
    x2: Array
    x3: Array


class Hazards(NamedTuple):
    """What one winter holds for the capelin. Areas are the `FEEDING_AREAS`."""

    cod_index: Array  # (area, size class): millions of cod × their feeding size
    cod_suitability: Array  # (size class,)
    sea_temperature: Array  # (month, area)
    monthly_catch: Array  # (month,)
    exposed_immature: Array | float = 0.0  # (area,): kt on 1 January. They stay where they are.


class Feeding(NamedTuple):
    """What all winters share."""

    max_consumption: Array
    half_value: Array
    other_food: Array  # (area,)
    area_size: Array  # (area,)
    other_mortality: Array  # per month


class Outcome(NamedTuple):
    """All but the SSB are by month."""

    ssb: Array
    eaten: Array
    caught: Array
    other_deaths: Array
    natural_mortality: Array
    starting: Array  # (month, area): before the month's migration
    density: Array  # (month, feeding area): of all capelin, which sets the feeding level
    thinning: Array  # (month, feeding area): the month's true mean density over `density`
    eaten_by_area: Array  # (month, area)


def migrations(route: Route) -> tuple[Array, ...]:
    """Each month's matrix."""
    return january_migration(route.x1), *map(coastward_migration, (route.x2, route.x3))


def western_share(route: Route) -> Array:
    """The share in areas 2 and 4 after January's migration.

    The stomachs inform this share, but cannot separate x1 from where the capelin started.
    """
    return migrate(january_migration(route.x1), route.january_spread)[_WEST].sum()


def run_winter(stock: Array, route: Route, hazards: Hazards, feeding: Feeding) -> Outcome:
    """From the `stock` on 1 January. A catch that cannot be had takes what there is."""
    outside = (_FEEDING.start, len(AREAS) - _FEEDING.stop)
    biomass, months = stock * route.january_spread, []
    immature = hazards.exposed_immature
    for month, matrix in enumerate(migrations(route)):
        starting = biomass
        met, caught_early = _fished(migrate(matrix, starting), hazards.monthly_catch[month] / 2)
        density = (met[_FEEDING] + immature) / feeding.area_size
        rate_at = _predation_rate(hazards.sea_temperature[month], hazards, feeding)
        # The rate at the start gives the month's mean stock, which then gives the month's rate.
        foreseen = _mean_survival(rate_at(density) + feeding.other_mortality)
        density = density * foreseen
        predation = rate_at(density)
        immature = immature * jnp.exp(-predation - feeding.other_mortality)
        predation = jnp.pad(predation, outside)
        thinning = _mean_survival(predation + feeding.other_mortality)
        eaten, other = met * thinning * predation, met * thinning * feeding.other_mortality
        left = met * jnp.exp(-predation - feeding.other_mortality)
        biomass, caught_late = _fished(left, hazards.monthly_catch[month] / 2)
        mortality = -jnp.log(_ratio(left.sum(), met.sum()))
        totals = (eaten.sum(), caught_early + caught_late, other.sum(), mortality)
        months.append((*totals, starting, density, thinning[_FEEDING] / foreseen, eaten))
    return Outcome(biomass.sum(), *map(jnp.stack, zip(*months, strict=True)))


def least_stock(route: Route, hazards: Hazards, feeding: Feeding) -> Array:
    """The stock on 1 January of which cod and fishery leave just nothing; 0 with no catch."""

    def surplus(stock: Array, route: Route, hazards: Hazards, feeding: Feeding) -> Array:
        outcome = run_winter(stock, route, hazards, feeding)
        return stock - (outcome.eaten + outcome.other_deaths + hazards.monthly_catch).sum()

    # Newton's method. Only its last step is differentiated, which at the root is exact.
    held = jax.lax.stop_gradient((route, hazards, feeding))

    def step(state: tuple[Array, ...]) -> tuple[Array, ...]:
        stock, _, _, count = state
        value, slope = jax.jvp(lambda s: surplus(s, *held), (stock,), (jnp.ones(()),))
        slope = jnp.maximum(slope, 1e-12)
        return stock - value / slope, value / slope, slope, count + 1

    def unsettled(state: tuple[Array, ...]) -> Array:
        stock, change, _, count = state
        return (jnp.abs(change) > _TOLERANCE * stock) & (count < _MOST_STEPS)

    start: tuple[Array, ...] = (
        1.5 * held[1].monthly_catch.sum(),
        jnp.array(np.inf),
        jnp.ones(()),
        jnp.zeros(()),
    )
    stock, _, slope, _ = jax.lax.while_loop(unsettled, step, start)
    return stock - surplus(stock, route, hazards, feeding) / slope


def _predation_rate(
    temperature: Array, hazards: Hazards, feeding: Feeding
) -> Callable[[Array], Array]:
    """Per month in each feeding area, from the capelin's density. Millions × kg each is kt."""
    ration = max_ration(feeding.max_consumption, temperature[:, None], hazards.cod_index)
    max_intake = ration / feeding.area_size[:, None]
    food = hazards.cod_suitability[None], feeding.other_food[:, None], feeding.half_value
    return lambda density: (max_intake * intake_per_density(density[:, None], *food)).sum(axis=1)


def _fished(biomass: Array, catch: Array) -> tuple[Array, Array]:
    total = biomass.sum()
    caught = jnp.where(total > catch, catch, total)
    return biomass * _ratio(total - caught, total), caught


def _ratio(part: Array, whole: Array) -> Array:
    """1 where there is nothing to take a part of."""
    return jnp.where(whole > 0, part / jnp.where(whole > 0, whole, 1.0), 1.0)


def _mean_survival(rate: Array) -> Array:
    """(1 - exp(-rate)) / rate."""
    is_slight = rate < 1e-6
    safe = jnp.where(is_slight, 1.0, rate)
    return jnp.where(is_slight, 1 - rate / 2, -jnp.expm1(-safe) / safe)
