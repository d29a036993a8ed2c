"""One day of the individual-based model (Huse et al. 2004).

In this order: the fish swim; cod eat, square by square; both grow; and some die. Biomass is in
grams.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from bayes_barents.equations import bioenergetics as budget
from bayes_barents.equations.plankton import zooplankton
from bayes_barents.equations.predation import eaten_in_a_square, feeding_level
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import DAYS, FIRST_OF, KNOTS
from bayes_barents.models.movement.data.individuals import Fish
from bayes_barents.models.movement.dynamics import migration
from bayes_barents.models.movement.dynamics.migration import CAPELIN_RUN, Water
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.runtime.array_types import Values

NATURAL_MORTALITY = 0.2  # a year, for both species
STARVED_AT = 0.5  # of the structural weight
_ZOOPLANKTON_HALF = 0.2  # KL
_FISHERY = (FIRST_OF["February"], FIRST_OF["April"])
_TRACE = 1e-30


class Setting(NamedTuple):
    """The inputs that stay the same through a year, apart from the rule."""

    temperature: Values
    current: Values
    depth: Values
    most_zooplankton: Values  # Z_max
    most_capelin: Array | float  # NL_max, in a feeding square
    feeding_square: Values  # of each square: itself, or the first of a block that is fed on as one
    capelin_catch: Array | float
    cod_f: Array | float
    random_search: Array | bool
    other_food_displaces_capelin: Array | bool


class Shoals(NamedTuple):
    capelin: Fish
    cod: Fish
    capelin_left: Values  # by feeding square, as the cod last met them


class Ledger(NamedTuple):
    """One species' day. Each cause of death has the number and the biomass that it took."""

    eaten: Array
    natural: Array
    fished: Array
    starved: Array
    spent: Array
    ingested_joules: Array
    respired_joules: Array


class Day(NamedTuple):
    capelin: Ledger
    cod: Ledger
    capelin_ingested: Array  # by cod
    overlap: Array  # the immature cod's mean feeding level from capelin, from 0 to 1


def day(shoals: Shoals, rule: Rule, setting: Setting, at: Array, key: Array) -> tuple[Shoals, Day]:
    """`at` counts from 0 on 1 October."""
    capelin, cod, last_met = shoals
    upper, lower = waters(setting, at)
    keys = jax.random.split(key)

    is_searching = setting.random_search & (last_met[_feeding_square(cod, setting)] == 0)
    swim = migration.cod_swim(cod, rule, lower, at, keys[0], is_searching)
    cod = migration.cod_moved(cod, swim, lower)
    swim = migration.capelin_swim(capelin, rule, upper, at, keys[1])
    capelin = migration.capelin_moved(capelin, swim, rule, upper, jnp.asarray(setting.depth), at)

    log_weight, warmth = jnp.log(cod.weight), lower.temperature[grid.square_of(cod.x, cod.y)]
    max_intake = budget.cod_max_consumption(log_weight, warmth)
    meal = _predation(capelin, cod, max_intake, rule, setting)
    # The feeding level is at most 1, so other food gets the room that capelin leave.
    room = jnp.where(setting.other_food_displaces_capelin, max_intake, max_intake - meal.ration)
    food = jnp.clip(room, 0, rule.other_food * max_intake) * budget.COD.joules_per_gram
    food += meal.ration * budget.CAPELIN.joules_per_gram
    respired = rule.cod_respiration * budget.cod_respiration(log_weight, warmth)
    grown_cod, of_cod = _grown(cod, budget.COD, food, respired)

    capelin, eaten = _thinned(capelin, meal.share_eaten)
    capelin, of_capelin = _grown(
        capelin, budget.CAPELIN, *_capelin_budget(capelin, upper, rule, setting, at)
    )

    cod_deaths = _deaths(grown_cod, 1 - jnp.exp(-setting.cod_f / DAYS), False)
    capelin_deaths = _deaths(
        capelin, _share_fished(capelin, setting, at), capelin.mature & (at == CAPELIN_RUN[1] - 1)
    )
    return Shoals(capelin_deaths[0], cod_deaths[0], meal.left), Day(
        Ledger(eaten, *capelin_deaths[1:], *of_capelin),
        Ledger(jnp.zeros(2), *cod_deaths[1:], *of_cod),
        (meal.ration * cod.number * cod.weight).sum(),
        meal.overlap,
    )


def waters(setting: Setting, at: Array) -> tuple[Water, Water]:
    """The day's temperature and current at capelin's depths, and at cod's."""
    knots = jnp.asarray(KNOTS)
    month = (at >= knots[1:-1]).sum()
    later = (at - knots[month]) / (knots[month + 1] - knots[month])
    temperature, current = (
        field[month] * (1 - later) + field[month + 1] * later for field in setting[:2]
    )
    return Water(temperature[0], current[0]), Water(temperature[1], current[1])


class _Meal(NamedTuple):
    ration: Array  # for each cod, as a share of its weight
    share_eaten: Array  # of each capelin super-individual
    left: Array
    overlap: Array


def _predation(capelin: Fish, cod: Fish, max_intake: Array, rule: Rule, setting: Setting) -> _Meal:
    """A square's catch is shared among its cod by weight, and among its capelin by number."""
    prey, hunters = _feeding_square(capelin, setting), _feeding_square(cod, setting)
    biomass = cod.number * cod.weight
    offered = summed(capelin.number * capelin.weight, prey)
    wanted, present = summed(max_intake * biomass, hunters), summed(biomass, hunters)
    half = rule.half_saturation * setting.most_capelin
    eaten = eaten_in_a_square(
        offered, wanted, half, rule.other_food * setting.other_food_displaces_capelin
    )
    # The 1994 paper counts immature cod from age 3. All of these cod are that old by the winter.
    immature, fullness = biomass * ~cod.mature, feeding_level(offered, half)
    return _Meal(
        (eaten / (present + _TRACE))[hunters],
        (eaten / (offered + _TRACE))[prey],
        offered - eaten,
        immature @ fullness[hunters] / (immature.sum() + _TRACE),
    )


def _capelin_budget(
    fish: Fish, water: Water, rule: Rule, setting: Setting, at: Array
) -> tuple[Array, Array]:
    log_weight, warmth = jnp.log(fish.weight), water.temperature[grid.square_of(fish.x, fish.y)]
    food = zooplankton(warmth, (at - FIRST_OF["January"]) % DAYS + 1)
    level = feeding_level(food, _ZOOPLANKTON_HALF * setting.most_zooplankton)
    max_intake = budget.capelin_max_consumption(log_weight, warmth, _age(fish, at) < 2)
    eaten = level * max_intake * rule.zooplankton_energy
    return eaten, rule.capelin_respiration * budget.capelin_respiration(log_weight, warmth)


def _grown(
    fish: Fish, physiology: budget.Physiology, eaten: Array, respired: Array
) -> tuple[Fish, tuple[Array, Array]]:
    """From joules per gram. The dead keep their last weight."""
    biomass = fish.number * fish.weight
    weight = fish.weight * (
        1 + (fish.number > 0) * budget.relative_growth(physiology, eaten, respired)
    )
    grown = fish._replace(weight=weight, structure=jnp.maximum(fish.structure, weight))
    return grown, (biomass @ eaten, biomass @ respired)


def _share_fished(capelin: Fish, setting: Setting, at: Array) -> Array:
    """The catch is spread over February and March, and over all fish of age 3 and more."""
    exposed = (_age(capelin, at) >= 3) & (at >= _FISHERY[0]) & (at < _FISHERY[1])
    stock = (capelin.number * capelin.weight * exposed).sum() * jnp.exp(-NATURAL_MORTALITY / DAYS)
    daily = setting.capelin_catch / (_FISHERY[1] - _FISHERY[0])
    return exposed * jnp.minimum(daily / (stock + _TRACE), 1)


def _deaths(
    fish: Fish, share_fished: Array, is_spent: Array | bool
) -> tuple[Fish, Array, Array, Array, Array]:
    fish, natural = _thinned(fish, 1 - jnp.exp(-NATURAL_MORTALITY / DAYS))
    fish, fished = _thinned(fish, share_fished)
    fish, starved = _thinned(fish, fish.weight < STARVED_AT * fish.structure)
    fish, spent = _thinned(fish, is_spent)
    return fish, natural, fished, starved, spent


def _thinned(fish: Fish, share: Array | float) -> tuple[Fish, Array]:
    dead = fish.number * share
    return fish._replace(number=fish.number - dead), jnp.stack([dead.sum(), dead @ fish.weight])


def _age(fish: Fish, at: Array) -> Array:
    return fish.age + (at >= FIRST_OF["January"])


def _feeding_square(fish: Fish, setting: Setting) -> Array:
    return setting.feeding_square[grid.square_of(fish.x, fish.y)]


def summed(values: Array, squares: Array) -> Array:
    return jnp.zeros(grid.SQUARES).at[squares].add(values, mode="promise_in_bounds")
