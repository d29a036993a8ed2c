"""AGGMULT's year (Tjelmeland 1995). This file alone sets the order of its processes.

The units are the paper's: billions, kg, million tonnes and cm, with rates per quarter.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.equations.fishing import selectivity
from bayes_barents.equations.growth import log_size_after_growth
from bayes_barents.equations.maturation import proportion_mature
from bayes_barents.equations.plankton import grazed_plankton
from bayes_barents.equations.predation import feeding_level
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.models.multispecies.groups import (
    AGE,
    AUTUMN,
    CAPELIN,
    COD,
    IS_CAPELIN,
    IS_COD,
    IS_HERRING,
    IS_OLDEST,
    QUARTERS_LIVED,
    SPRING,
    SUMMER,
    WINTER,
    Web,
    by_group,
    by_species,
)

# Cod grow as usual with the first biomass of capelin. Far below the second, it has no more effect.
_USUAL_CAPELIN, _SPARSE_CAPELIN = 2.5, 0.5
_TRACE = 1e-100
# Capelin's half value is stated for this SSB, and follows it down to about the second: the least in
# the paper's appendix. Below that, recruitment must fall in proportion to the eggs.
STATED_SSB, _LEAST_SSB = 0.2, 0.01


class State(NamedTuple):
    """By age group. The mature and the immature of an age are of one size."""

    number: Array
    log_length: Array
    log_weight: Array
    mature: Array  # share
    plankton: Array

    @property
    def biomass(self) -> Array:
        return self.number * jnp.exp(self.log_weight)


class Parameters(NamedTuple):
    """What holds in every year: by age group, unless it says otherwise."""

    maturation_intensity: Array  # P1
    maturing_length: Array  # P2
    feeding_half_value: Array  # P3, as a biomass in the whole area
    length_power: Array  # P5
    weight_power: Array  # P9
    maintenance: Array  # P10
    max_consumption: Array  # P22(0)
    consumption_power: Array  # P22(1)
    other_food: Array  # P23, as a biomass
    recruit_log_length: Array
    recruit_log_weight: Array
    idle_quarters: Array  # from 1 July, before eqs. 4 and 5 apply
    plankton_production: Array  # (quarter, plankton)
    max_plankton: Array  # (quarter, plankton)
    web: Web
    oldest_cod_kept: Array  # 1 if they are a plus group, and 0 if they die
    growth_response: Array  # of cod to capelin
    half_value_power: Array  # of capelin's SSB


class Conditions(NamedTuple):
    """What the paper leaves unmodelled, and draws for each year."""

    length_growth: Array  # P4, by species
    weight_growth: Array  # P8, by species
    mortality: Array  # P20, by species
    max_recruitment: Array  # P13, of cod and capelin
    half_biomass: Array  # P14, of cod and capelin
    herring_recruits: Array


class Fishing(NamedTuple):
    cod_f: Array  # (quarter, age of cod), as a rate per year
    capelin_quota: Array  # at the end of autumn, winter and summer


class Flows(NamedTuple):
    """Biomass that leaves the stocks. Predators are `FISH`, and prey all groups and plankton."""

    eaten: Array  # (predator, prey)
    other_deaths: Array  # by age group
    cod_catch: Array


class Outcome(NamedTuple):
    january: State
    ssb: Array  # cod and capelin
    recruits: Array
    capelin_catch: Array
    flows: Flows  # each with a first axis of quarters


# What is left of a stock that a quota is taken from.
Remaining = Callable[[Array, Array], Array]


def fished_out_or_not(stock: Array, quota: Array) -> Array:
    return jnp.maximum(stock - quota, 0)


def year(
    state: State,
    p: Parameters,
    conditions: Conditions,
    fishing: Fishing,
    remaining: Remaining = fished_out_or_not,
    recruits: Array | None = None,
) -> tuple[State, Outcome]:
    """From 1 October to the next. `recruits` of cod and capelin take the place of eq. 7's."""
    quota, cod_f = fishing.capelin_quota, fishing.cod_f

    state, autumn = quarter(state, p, conditions, AUTUMN, cod_f[AUTUMN])
    state, autumn_catch = _feeding_capelin_fished(state, quota[0], remaining)
    january = new_year(state, p)

    state, winter = quarter(january, p, conditions, WINTER, cod_f[WINTER])
    maturing = mature_biomass(state)
    ssb = jnp.stack([maturing[0], remaining(maturing[1], quota[1])])
    dead = state.mature * IS_CAPELIN
    state = state._replace(number=state.number * (1 - dead), mature=state.mature - dead)

    state, spring = quarter(state, p, conditions, SPRING, cod_f[SPRING])
    if recruits is None:
        half = conditions.half_biomass * half_value_factors(ssb, p.half_value_power)
        recruits = beverton_holt(ssb, conditions.max_recruitment, half)
    state = _first_of_july(state, p, jnp.append(recruits, conditions.herring_recruits))

    state, summer = quarter(state, p, conditions, SUMMER, cod_f[SUMMER])
    state, summer_catch = _feeding_capelin_fished(state, quota[2], remaining)

    catch = jnp.stack([autumn_catch, maturing[1] - ssb[1], summer_catch])
    flows = Flows(*map(jnp.stack, zip(autumn, winter, spring, summer, strict=True)))
    return state, Outcome(january, ssb, recruits, catch, flows)


def half_value_factor(capelin_ssb: Array, power: Array) -> Array:
    """The factor on capelin's P14. With a positive power, a small stock's eggs survive better."""
    return ((capelin_ssb + _LEAST_SSB) / (STATED_SSB + _LEAST_SSB)) ** power


def half_value_factors(ssb: Array, power: Array) -> Array:
    """For cod and capelin, along the last axis."""
    of_capelin = half_value_factor(ssb[..., 1], power)
    return jnp.stack([jnp.ones_like(of_capelin), of_capelin], axis=-1)


def to_spawning(
    state: State, p: Parameters, conditions: Conditions, cod_f: Array
) -> tuple[State, State]:
    """The first half of `year` with no capelin caught: the state on 1 January and on 1 April."""
    january = new_year(quarter(state, p, conditions, AUTUMN, cod_f[AUTUMN])[0], p)
    return january, quarter(january, p, conditions, WINTER, cod_f[WINTER])[0]


def quarter(
    state: State, p: Parameters, conditions: Conditions, season: int, cod_f: Array
) -> tuple[State, Flows]:
    """Feeding, deaths and growth. Rates and the weights of the dead are those of its first day."""
    biomass = state.biomass
    level, by_immature, by_mature = _feeding(state, p, season)
    hunting = by_immature + by_mature
    predation, fish = hunting.sum(axis=0) @ p.web.prey, len(AGE)

    residual, fishing = by_group(conditions.mortality), jnp.pad(cod_f / 4, (0, fish - len(cod_f)))
    deaths = predation[:fish] + residual + fishing + 1e-9
    survival = jnp.exp(-deaths)
    mean_fish = biomass * (1 - survival) / deaths
    plankton, mean_plankton = grazed_plankton(
        state.plankton, p.plankton_production[season], p.max_plankton[season], predation[fish:]
    )

    growth_factor = jnp.where(
        IS_COD, _growth_response(biomass[CAPELIN].sum(), p.growth_response), 1
    )
    growth_factor *= QUARTERS_LIVED[season] >= p.idle_quarters
    in_length = by_group(conditions.length_growth) * growth_factor * level
    in_weight = by_group(conditions.weight_growth) * growth_factor * (level - p.maintenance)
    after = State(
        state.number * survival,
        log_size_after_growth(state.log_length, in_length, p.length_power),
        log_size_after_growth(state.log_weight, in_weight, p.weight_power),
        state.mature,
        plankton,
    )
    eaten = (by_species(hunting.T).T @ p.web.prey) * jnp.append(mean_fish, mean_plankton)[None]
    return after, Flows(eaten, residual * mean_fish, (fishing * mean_fish).sum())


def _feeding(state: State, p: Parameters, season: int) -> tuple[Array, Array, Array]:
    """Each group's feeding level, and the mortality by link from its immature and mature fish.

    Eq. 8's consumption C is shared out as S B / φ, so the mortality is N C S / φ.
    """
    offered = p.web.prey @ jnp.append(state.biomass, state.plankton)
    max_intake = state.number * p.max_consumption * jnp.exp(p.consumption_power * state.log_weight)
    level, hunting = jnp.zeros(len(AGE)), []
    shares = (1 - state.mature, state.mature)
    for share, suitability in zip(shares, p.web.suitability[season], strict=True):
        food = p.other_food + (suitability * offered) @ p.web.predators
        own = share * feeding_level(food, p.feeding_half_value)
        level += own
        hunting.append((max_intake * own / food)[:, None] * p.web.predators.T * suitability[None])
    return level, hunting[0], hunting[1]


def share_of_immature_cod(january: State, p: Parameters) -> Array:
    """Of the capelin that cod eat in winter, the share of immature cod from age 3.

    There are no fry in winter, and all older capelin are eaten alike.
    """
    on_capelin = p.web.prey[:, CAPELIN.start + 1]
    immature, mature = (rates[COD] @ on_capelin for rates in _feeding(january, p, WINTER)[1:])
    return immature[FIRST_COD_AGE:].sum() / (immature.sum() + mature.sum() + _TRACE)


def _growth_response(capelin: Array, power: Array) -> Array:
    """A factor on cod's growth, beyond the feeding level, which is all that the paper has."""
    return jnp.exp(
        power * jnp.log((capelin + _SPARSE_CAPELIN) / (_USUAL_CAPELIN + _SPARSE_CAPELIN))
    )


def new_year(state: State, p: Parameters) -> State:
    """All turn a year older, and are split by their mean length into mature and immature."""
    staying = state.number * (IS_COD & IS_OLDEST) * p.oldest_cod_kept
    number = jnp.roll(state.number, 1) * (AGE > 0) + staying
    old = staying / (number + _TRACE)

    def aged(log_size: Array, of_recruits: Array) -> Array:
        younger = jnp.where(AGE > 0, jnp.roll(log_size, 1), of_recruits)
        last = COD.stop - 1
        gain = jnp.log1p(old[last] * jnp.expm1(log_size[last] - younger[last]))
        return younger + gain * (IS_COD & IS_OLDEST)

    log_length = aged(state.log_length, p.recruit_log_length)
    mature = proportion_mature(jnp.exp(log_length), p.maturation_intensity, p.maturing_length)
    log_weight = aged(state.log_weight, p.recruit_log_weight)
    return State(number, log_length, log_weight, mature * (AGE > 0), state.plankton)


def _first_of_july(state: State, p: Parameters, recruits: Array) -> State:
    """The year classes enter, and the oldest herring leave."""
    return state._replace(
        number=jnp.where(AGE == 0, by_group(recruits), state.number * ~(IS_HERRING & IS_OLDEST)),
        log_length=jnp.where(AGE == 0, p.recruit_log_length, state.log_length),
        log_weight=jnp.where(AGE == 0, p.recruit_log_weight, state.log_weight),
    )


def _feeding_capelin_fished(
    state: State, quota: Array, remaining: Remaining
) -> tuple[State, Array]:
    exposed = selectivity(AGE) * IS_CAPELIN
    stock = (state.biomass * exposed).sum()
    catch = stock - remaining(stock, quota)
    return state._replace(number=state.number * (1 - exposed * catch / (stock + _TRACE))), catch


def mature_biomass(state: State) -> Array:
    return by_species(state.biomass * state.mature)[..., :2]


def capelin_stock(state: State) -> Array:
    """From age 1, as the survey counts it."""
    return state.biomass[..., CAPELIN][..., 1:].sum(axis=-1)


def cod_stock(state: State) -> Array:
    """From age 3, as the assessment counts it."""
    return state.biomass[..., COD][..., FIRST_COD_AGE:].sum(axis=-1)
