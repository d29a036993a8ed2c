"""The three simulators in vectorised NumPy, as rivals in the benchmarks.

They do the same sums as the package, with all runs side by side in each array.
"""

from contextlib import ExitStack, contextmanager
from unittest import mock

import jax
import numpy as np
from scipy.special import expit

from bayes_barents.equations import (
    bioenergetics,
    fishing,
    growth,
    plankton,
    predation,
    recruitment,
    survival,
    swimming,
)
from bayes_barents.models.movement.data.forcing import DAYS
from bayes_barents.models.movement.data.grid import SQUARES
from bayes_barents.models.movement.dynamics import day, migration
from bayes_barents.models.multispecies import dynamics as sea
from bayes_barents.models.multispecies import groups
from bayes_barents.models.multispecies.groups import AGE, IS_CAPELIN, IS_COD, IS_HERRING, IS_OLDEST
from bayes_barents.simulation.sustainable_yield import population, runs

TRACE = 1e-200


@contextmanager
def equations_in_numpy():
    """Those that are written for arrays of any shape need only the other library."""
    modules = (bioenergetics, fishing, growth, plankton, predation, recruitment, survival, swimming)
    with ExitStack() as stack:
        for module in (*modules, day, migration, groups):
            stack.enter_context(mock.patch.object(module, "jnp", np))
        yield stack


def equilibrium_catches(parameters, years):
    """Arrays are by age, draw and fishery. It gives the catch by draw, pattern and mortality."""
    tables, (first_fish, first_sizes, parents, _) = jax.device_get(_yield_start(parameters))
    p = jax.tree.map(lambda values: np.asarray(values)[:, None], parameters)
    g, levels, places = p.growth, len(runs.FISHING_MORTALITIES), tables.shape[1] // 2
    ratio = np.repeat([*population.PATTERNS.values()], levels)
    only_winter, left = np.isinf(ratio), np.tile(np.exp(-runs.FISHING_MORTALITIES), 3)
    ratio[only_winter] = 0
    columns = tables.reshape(-1, 5).T.copy()
    rows = places * (2 * np.arange(len(tables))[:, None] + (population.AGES > 2)[:, None, None])
    fish, *sizes = (a.T[..., None] * np.ones(len(left)) for a in (first_fish, *first_sizes))
    parents, catch = [parents[:, None]] * 2, 0

    def older(by_age, youngest):
        first = np.broadcast_to(youngest, by_age[:1].shape)
        return np.concatenate([first, by_age[:-2], by_age[-2:].sum(axis=0, keepdims=True)])

    with equations_in_numpy():
        in_winter = np.where(np.isnan(p.spawner_mortality), p.mortality, p.spawner_mortality)
        to_march = survival.to_winter_fishery(p.mortality, in_winter, p.winter_growth)
        to_spawning = to_march * survival.through_half_a_winter(in_winter) / p.winter_growth
        to_may = np.exp(-survival.MONTHS_TO_SPAWNING * p.mortality)
        summer = np.exp(-12 * p.mortality) / to_may
        for year in range(years + runs.AVERAGED_YEARS):
            mature, mature_cm, immature_cm, mature_g, immature_g = sizes
            stock, ripe = fish * (mature_g + immature_g), fish * mature_g * to_march
            exposed = (fishing.Exposed(kt[0], kt[1:].sum(axis=0)) for kt in (stock, ripe))
            young = np.where(only_winter, 1, fishing.autumn_escape(*exposed, left, ratio))
            spared = np.stack([young, *[young**2] * 4])
            in_march = (spared * ripe).sum(axis=0)
            escape = (left * ripe.sum(axis=0) + TRACE) / (in_march + TRACE)
            escape = np.clip(escape, population.LEAST_LEFT, 1)
            if year >= years:
                catch = catch + (stock * (1 - spared)).sum(axis=0) + (1 - escape) * in_march
            spawning = fish * spared * (escape * to_spawning)
            spent, immature = p.spawning_survival * spawning, fish * spared * to_may * (1 - mature)
            recruits = recruitment.beverton_holt(parents[0], p.max_recruitment, p.half_biomass)
            parents = [parents[1], p.winter_growth * (spawning * mature_g).sum(axis=0)]
            in_may = immature + spent * mature
            fish = older(in_may * summer, recruits)
            total = fish.sum(axis=0)
            rates = (g.length_increment, g.increment_slowing, g.increment_crowding)
            grown = growth.length_a_year_on(immature_cm / (1 - mature + TRACE), *rates, total)
            cm = immature * np.minimum(grown, 21) + spent * mature_cm
            recruit_cm = growth.length_at_two(g.recruit_length, g.recruit_crowding, recruits)
            lengths = older(cm, recruit_cm) / (older(in_may, 1.0) + TRACE)
            place = np.clip((lengths - 6) * 10, 0, places - 1.000001)
            below = place.astype(int)
            row, part = below + rows, place - below
            sizes = (1 - part) * columns.take(row, 1) + part * columns.take(row + 1, 1)
            sizes[3:] *= growth.condition(g.condition_crowding, total)
    return (catch / runs.AVERAGED_YEARS).reshape(-1, 3, levels)


@jax.jit
@jax.vmap
def _yield_start(parameters):
    table = population.size_table(parameters)
    return table, population.first_state(table, parameters)


def sea_a_year_on(now, p, c, cod_f, quota):
    """AGGMULT with a winter fishery. Arrays are by run and age group."""
    with equations_in_numpy():
        now = _new_year(_quarter(now, p, c, 0, cod_f), p)
        now = _quarter(now, p, c, 1, cod_f)
        spawners = groups.by_species(now.number * np.exp(now.log_weight) * now.mature)[:, :2]
        spawners[:, 1] = np.maximum(spawners[:, 1] - quota, 0)
        dead = now.mature * IS_CAPELIN
        now = now._replace(number=now.number * (1 - dead), mature=now.mature - dead)
        now = _quarter(now, p, c, 2, cod_f)
        half = c.half_biomass.copy()
        half[:, 1] *= sea.half_value_factor(spawners[:, 1], p.half_value_power)
        recruits = recruitment.beverton_holt(spawners, c.max_recruitment, half)
        recruits = groups.by_group(np.column_stack([recruits, c.herring_recruits]))
        now = now._replace(
            number=np.where(AGE == 0, recruits, now.number * ~(IS_HERRING & IS_OLDEST)),
            log_length=np.where(AGE == 0, p.recruit_log_length, now.log_length),
            log_weight=np.where(AGE == 0, p.recruit_log_weight, now.log_weight),
        )
        return _quarter(now, p, c, 3, cod_f)


def _quarter(now, p, c, season, cod_f):
    prey, predators, fish = p.web.prey[0], p.web.predators[0], len(AGE)
    biomass = now.number * np.exp(now.log_weight)
    offered = np.hstack([biomass, now.plankton]) @ prey.T
    appetite = now.number * p.max_consumption * np.exp(p.consumption_power * now.log_weight)
    level = hunting = 0
    for stage, share in enumerate((1 - now.mature, now.mature)):
        suitability = p.web.suitability[:, season, stage]
        food = p.other_food + (suitability * offered) @ predators
        own = share * predation.feeding_level(food, p.feeding_half_value)
        level, hunting = level + own, hunting + (appetite * own / food) @ predators.T * suitability
    eaten = hunting @ prey
    deaths = eaten[:, :fish] + groups.by_group(c.mortality) + 1e-9
    deaths[:, groups.COD] += cod_f[season] / 4
    left, _ = plankton.grazed_plankton(
        now.plankton, p.plankton_production[:, season], p.max_plankton[:, season], eaten[:, fish:]
    )
    response = ((biomass[:, groups.CAPELIN].sum(axis=1) + 0.5) / 3) ** p.growth_response
    thriving = np.where(IS_COD, response[:, None], 1)
    thriving *= groups.QUARTERS_LIVED[season] >= p.idle_quarters
    in_length = groups.by_group(c.length_growth) * thriving * level
    in_weight = groups.by_group(c.weight_growth) * thriving * (level - p.maintenance)
    return sea.State(
        now.number * np.exp(-deaths),
        growth.log_size_after_growth(now.log_length, in_length, p.length_power),
        growth.log_size_after_growth(now.log_weight, in_weight, p.weight_power),
        now.mature,
        left,
    )


def _new_year(now, p):
    last = groups.COD.stop - 1
    staying = now.number[:, last] * p.oldest_cod_kept
    number = np.roll(now.number, 1, axis=1) * (AGE > 0)
    number[:, last] += staying

    def aged(log_size, of_recruits):
        younger = np.where(AGE > 0, np.roll(log_size, 1, axis=1), of_recruits)
        lead = np.expm1(log_size[:, last] - younger[:, last])
        younger[:, last] += np.log1p(staying / (number[:, last] + 1e-100) * lead)
        return younger

    log_length = aged(now.log_length, p.recruit_log_length)
    mature = expit(4 * p.maturation_intensity * (np.exp(log_length) - p.maturing_length))
    log_weight = aged(now.log_weight, p.recruit_log_weight)
    return sea.State(number, log_length, log_weight, mature * (AGE > 0), now.plankton)


def eaten_in_a_year(start, rule, seed):
    """The movement's day is already written over all individuals. Its noise is NumPy's here."""
    rng, (shoals, setting), eaten = np.random.default_rng(seed), start, 0

    def noise(key, fish):
        return rng.uniform(-0.5, 0.5, (2, len(fish.x)))

    def summed(values, squares):
        return np.bincount(squares, values, SQUARES)

    def square_of(x, y):
        """JAX clips an index by itself."""
        return (y.astype("int32") * 90 + x.astype("int32")).clip(0, SQUARES - 1)

    keyless = mock.NonCallableMock(spec=["random"])
    keyless.random.split, keyless.random.fold_in = lambda key: (0, 0), lambda key, number: 0
    with equations_in_numpy() as stack:
        for module, name, rival in (
            (migration, "_noise", noise),
            (migration.grid, "square_of", square_of),
            (day, "summed", summed),
            (migration, "jax", keyless),
            (day, "jax", keyless),
        ):
            stack.enter_context(mock.patch.object(module, name, rival))
        for at in np.arange(DAYS):
            shoals, told = day.day(shoals, rule, setting, at, 0)
            eaten += told.capelin_ingested
    return eaten
