"""Where each super-individual swims in a day, and where it may not go."""

from functools import cache
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.swimming import Vector, on_the_grid, reach, swum
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import FIRST_OF
from bayes_barents.models.movement.data.individuals import Fish
from bayes_barents.models.movement.dynamics.rules import Rule

# The paper shows its seasons in a figure only. Winter lasts until summer begins.
SUMMER_FROM = FIRST_OF["May"]
CAPELIN_RUN = (FIRST_OF["February"], FIRST_OF["May"])
COD_RUN = (FIRST_OF["December"], FIRST_OF["April"], FIRST_OF["June"])  # out, back, and done
BANK_DEPTH_M = 100
_NORTH, _SOUTH = 0.0, 180.0
_LOFOTEN, _FEEDING_GROUND = (13.5, 67.8), (28.0, 73.5)
_COD_RUN_SPEED = 0.5
_SPAWNING_COAST, _SPAWNING_KM = (19, 36), 45


class Water(NamedTuple):
    """On one day, by square, at one species' depths."""

    temperature: Array
    current: Array  # (along x or y, square)


@cache
def spawning_ground() -> np.ndarray:
    """Assumed: the sea off the mainland from Troms to the Murman coast."""
    mainland = ~grid.sea() & (grid.LAT < 71.5)
    along = (_SPAWNING_COAST[0] <= grid.LON) & (_SPAWNING_COAST[1] >= grid.LON) & (grid.LAT > 68.5)
    return grid.sea() & along & (grid.km_from(mainland) <= _SPAWNING_KM)


@cache
def _cod_ways() -> np.ndarray:
    return np.array([grid.heading_for(*goal) for goal in (_LOFOTEN, _FEEDING_GROUND)])


def capelin_swim(fish: Fish, rule: Rule, water: Water, day: Array, key: Array) -> Vector:
    """In km. Cold water drives them on in winter, and spawners make straight for the coast."""
    temperature = water.temperature[grid.square_of(fish.x, fish.y)]
    is_summer = day >= SUMMER_FROM
    is_running = _is_running(fish, rule, day)
    winter = _either(
        fish.mature,
        _bearing(rule.mature_capelin_direction),
        _bearing(rule.capelin_winter_direction),
    )
    limit = jnp.where(fish.mature, rule.mature_capelin_temperature, rule.capelin_winter_temperature)
    bearing = _either(is_summer, _bearing(rule.capelin_summer_direction), winter)
    speed = jnp.where(
        is_summer, rule.capelin_summer_speed, rule.capelin_winter_speed * (temperature < limit)
    )
    heading = on_the_grid(*_either(is_running, _bearing(_SOUTH), bearing), grid.north_at(*fish[:2]))
    directed = _times(heading, jnp.where(is_running, 1, speed / 2))
    random = _times(_noise(key, fish), ~is_running)
    return swum(directed, random, reach(_length(fish), jnp.where(is_running, 3, 1)))


def cod_swim(
    fish: Fish, rule: Rule, water: Water, day: Array, key: Array, is_searching: Array
) -> Vector:
    """In km. Those that are searching pick a direction at random."""
    square = grid.square_of(fish.x, fish.y)
    too_cold = water.temperature[square] < rule.cod_lower_temperature
    too_warm = water.temperature[square] > rule.cod_upper_temperature
    is_summer = day >= SUMMER_FROM
    bearing = _bearing(jnp.where(is_summer, rule.cod_summer_direction, rule.cod_winter_direction))
    bearing = _either(too_cold, _bearing(_SOUTH), _either(too_warm, _bearing(_NORTH), bearing))
    heading = on_the_grid(*bearing, grid.north_at(fish.x, fish.y))
    speed = jnp.where(is_summer, rule.cod_summer_speed, rule.cod_winter_speed)

    noise, aim = _noise(key, fish), _noise(jax.random.fold_in(key, 1), fish)
    is_searching &= ~(too_cold | too_warm)
    heading = _either(is_searching, _times(aim, 1 / jnp.sqrt(aim[0] ** 2 + aim[1] ** 2)), heading)
    speed = jnp.where(too_cold | too_warm | is_searching, 1, speed)

    is_running = fish.mature & (day >= COD_RUN[0]) & (day < COD_RUN[2])
    way = jnp.asarray(_cod_ways())[(day >= COD_RUN[1]).astype(int), square]
    directed = _either(is_running, _times(way.T, _COD_RUN_SPEED), _times(heading, speed / 2))
    return swum(directed, noise, reach(_length(fish), 1))


def capelin_moved(
    fish: Fish, swim: Vector, rule: Rule, water: Water, depth: Array, day: Array
) -> Fish:
    """They keep off the banks unless they are to spawn, and in summer out of the coldest water."""
    here, there, goal = _displaced(fish, swim, water)
    is_running = _is_running(fish, rule, day)
    onto_bank = (depth[there] < BANK_DEPTH_M) & (depth[here] >= BANK_DEPTH_M) & ~is_running
    limit = jnp.minimum(rule.capelin_summer_temperature, water.temperature[here])
    into_cold = (day >= SUMMER_FROM) & (water.temperature[there] < limit)
    x, y = _either(onto_bank | into_cold | fish.arrived, (fish.x, fish.y), goal)
    arrives = is_running & (fish.number > 0) & jnp.asarray(spawning_ground())[grid.square_of(x, y)]
    return fish._replace(x=x, y=y, arrived=fish.arrived | arrives)


def cod_moved(fish: Fish, swim: Vector, water: Water) -> Fish:
    x, y = _displaced(fish, swim, water)[2]
    return fish._replace(x=x, y=y)


def _displaced(fish: Fish, swim: Vector, water: Water) -> tuple[Array, Array, Vector]:
    """Eq. 9, with the squares left and reached. A fish stops short of land and the grid's edge."""
    here = grid.square_of(fish.x, fish.y)
    step = [
        (own + drift[here]) / grid.SQUARE_KM for own, drift in zip(swim, water.current, strict=True)
    ]
    goal, is_clear = (fish.x, fish.y), jnp.ones(len(here), bool)
    for part in (1 / 3, 2 / 3, 1):
        x, y = fish.x + part * step[0], fish.y + part * step[1]
        is_clear &= grid.is_on_grid(x, y) & jnp.asarray(grid.sea())[grid.square_of(x, y)]
        goal = _either(is_clear, (x, y), goal)
    return here, grid.square_of(*goal), goal


def _is_running(fish: Fish, rule: Rule, day: Array) -> Array:
    return fish.mature & (day >= CAPELIN_RUN[0] + rule.capelin_run_delay) & (day < CAPELIN_RUN[1])


def _length(fish: Fish) -> Array:
    # A power takes several times as long.
    return fish.slimness * jnp.exp(jnp.log(fish.structure) / 3)


def _noise(key: Array, fish: Fish) -> Vector:
    """Uniform from -0.5 to 0.5. One random word serves both axes."""
    bits = jax.random.bits(key, fish.x.shape, jnp.uint32)
    x, y = ((half + 0.5).astype(float) / 2**16 - 0.5 for half in (bits >> 16, bits & 0xFFFF))
    return x, y


def _bearing(degrees: Array | float) -> Vector:
    return jnp.cos(jnp.radians(degrees)), jnp.sin(jnp.radians(degrees))


def _times(vector: Vector | Array, factor: Array | float) -> Vector:
    return vector[0] * factor, vector[1] * factor


def _either(choice: Array, chosen: Vector, other: Vector) -> Vector:
    return jnp.where(choice, chosen[0], other[0]), jnp.where(choice, chosen[1], other[1])
