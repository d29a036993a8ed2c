"""A whole year of days, and what is kept of it."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import DAYS, FIRST_OF, MONTHS, Forcing
from bayes_barents.models.movement.data.individuals import MATURE_CM, Fish, released
from bayes_barents.models.movement.data.stocks import Stocks
from bayes_barents.models.movement.dynamics.day import Day, Setting, Shoals, day, summed
from bayes_barents.models.movement.dynamics.migration import CAPELIN_RUN
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.models.movement.options import Options
from bayes_barents.runtime.array_types import Seed

GRAMS_A_KT = 1e9
DAYS_A_FRAME = 5
MAPS = ("immature capelin", "mature capelin", "cod", "surveyed cod")
_SURVEYED_FROM_CM = 30


class Start(NamedTuple):
    shoals: Shoals
    setting: Setting


class Year(NamedTuple):
    days: Day  # each with a first axis of days
    maps: Array  # (frame, `MAPS`, square): grams, but numbers of the cod of 30–74 cm
    last: Shoals
    spawning_success: Array


def start_of(
    stocks: Stocks, forcing: Forcing, options: Options, count: int, seed: Seed, block: int = 1
) -> Start:
    """With few super-individuals, cod must feed in a `block` of so many squares a side."""
    capelin, cod = released(stocks, forcing, count, np.random.default_rng(seed))
    corner = (np.floor(along / block) * block for along in (grid.X, grid.Y))
    july = forcing.temperature[MONTHS.index("July") :][:2, 0].mean(axis=0)
    setting = Setting(
        forcing.temperature,
        forcing.current,
        forcing.depth,
        most_zooplankton=july[grid.sea()].max() + 2,
        most_capelin=1e6 * options.most_capelin * (block * grid.SQUARE_KM) ** 2,
        feeding_square=grid.square_of(*corner),
        capelin_catch=GRAMS_A_KT * stocks.capelin_catch_kt,
        cod_f=stocks.cod_f,
        random_search=options.random_search,
        other_food_displaces_capelin=options.other_food_displaces_capelin,
    )
    met = np.bincount(setting.feeding_square[grid.square_of(*capelin[:2])], None, grid.SQUARES)
    return Start(Shoals(capelin, cod, met.astype(float)), setting)


def year(start: Start, rule: Rule, key: Array) -> Year:
    def one_day(carried: tuple[Shoals, Array], at: Array) -> tuple[tuple[Shoals, Array], Day]:
        shoals, runners = carried
        runners = jnp.where(
            at == CAPELIN_RUN[0], shoals.capelin.number * shoals.capelin.mature, runners
        )
        shoals, daily = day(shoals, rule, start.setting, at, jax.random.fold_in(key, at))
        return (shoals, runners), daily

    def one_frame(
        carried: tuple[Shoals, Array], days: Array
    ) -> tuple[tuple[Shoals, Array], tuple[Day, Array]]:
        later, daily = jax.lax.scan(one_day, carried, days)
        return later, (daily, maps_of(carried[0]))

    first = (start.shoals, jnp.zeros(len(start.shoals.capelin.x)))
    (last, runners), (daily, maps) = jax.lax.scan(
        one_frame, first, jnp.arange(DAYS).reshape(-1, DAYS_A_FRAME)
    )
    days = jax.tree.map(lambda values: values.reshape(DAYS, *values.shape[2:]), daily)
    return Year(days, maps, last, runners @ last.capelin.arrived / runners.sum())


def maps_of(shoals: Shoals) -> Array:
    capelin, cod = shoals.capelin, shoals.cod
    biomass = capelin.number * capelin.weight
    is_surveyed = (cod.length >= _SURVEYED_FROM_CM) & (cod.length < MATURE_CM["cod"])
    layers = (
        (biomass * ~capelin.mature, capelin),
        (biomass * capelin.mature, capelin),
        (cod.number * cod.weight, cod),
        (cod.number * is_surveyed, cod),
    )
    maps = [summed(values, grid.square_of(fish.x, fish.y)) for values, fish in layers]
    return jnp.stack(maps).astype("float32")


@cache
def _compiled() -> Callable[..., Year]:
    return jax.jit(year)


def run(start: Start, rule: Rule, seed: Seed) -> Year:
    """Run a year. The program is compiled once for each number of super-individuals."""
    bits = np.random.default_rng(seed).integers(2**32, size=2, dtype=np.uint32)
    key = jax.random.wrap_key_data(jnp.asarray(bits), impl="threefry2x32")
    return jax.device_get(_compiled()(start, Rule(*np.array(rule, float)), key))


def frame_of(month: str, day_of_month: int = 1) -> int:
    return round((FIRST_OF[month] + day_of_month - 1) / DAYS_A_FRAME)


def mean_weights(fish: Fish, ages: np.ndarray) -> np.ndarray:
    """Grams, by the age on the first 1 October; missing where none is left."""
    alive = fish.number * (fish.age == ages[:, None])
    total = alive.sum(axis=1)
    return np.divide(alive @ fish.weight, total, out=np.full(len(ages), np.nan), where=total > 0)
