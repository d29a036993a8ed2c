"""One year of the stock by age and length (Hamre and Tjelmeland 1982, §4), for one draw.

The order within a year, which starts with the survey on 1 October:

1. The autumn fishery takes fish of all ages, at once: its season lies on both sides of that day.
2. Mature fish die naturally, gain weight at New Year, meet the winter fishery on 1 March, and
   spawn at the end of April. Any that live on return to their autumn length and weight.
3. Immature fish die naturally all year, and grow from May to September.
4. The young of the spring before last join as two-year-olds.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.fishing import Exposed, autumn_escape
from bayes_barents.equations.growth import (
    condition,
    length_a_year_on,
    length_at_two,
    normal_shares,
    weight_at_length,
)
from bayes_barents.equations.survival import (
    AUTUMN_MONTHS,
    MONTHS_TO_SPAWNING,
    through_half_a_winter,
    to_winter_fishery,
)
from bayes_barents.models.cohort.predation import predation_mortality
from bayes_barents.models.common.surveys import LENGTHS, RECRUIT_AGE
from bayes_barents.models.stock.observations import Growth

AGES = np.arange(RECRUIT_AGE, 7)  # the last is a plus group
# The winter's catch over the autumn's.
PATTERNS = {"winter": np.inf, "autumn": 0.0, "equal": 1.0}
# No fishery leaves a smaller share of the SSB than exp(-this).
HARDEST_FISHING = 5.0
LEAST_LEFT = np.exp(-HARDEST_FISHING)

_IS_OLD = AGES > RECRUIT_AGE
_MEANS = np.linspace(6, 21, 151)
_TRACE = 1e-200

Curve = Callable[[Array, Array, Array], Array]


class Predators(NamedTuple):
    """The arguments of `predation_mortality` in a usual winter."""

    max_rate: Array
    half_saturation: Array
    other: Array


class Parameters(NamedTuple):
    ogive: Array  # by length
    mortality: Array
    spawner_mortality: Array  # NaN where it is the same as `mortality`
    winter_growth: Array
    growth: Growth
    max_recruitment: Array  # of the curve of mean recruitment
    half_biomass: Array
    spawning_survival: Array
    predators: Predators | None = None  # if they set the spawners' mortality


class Sizes(NamedTuple):
    """By age, as means over all fish of that age, so the mature and immature parts add up."""

    mature: Array
    mature_cm: Array
    immature_cm: Array
    mature_g: Array
    immature_g: Array

    @property
    def length(self) -> Array:
        return self.mature_cm + self.immature_cm

    @property
    def weight(self) -> Array:
        return self.mature_g + self.immature_g


class State(NamedTuple):
    """On 1 October."""

    billions: Array  # by age
    sizes: Sizes
    ssb_last_year_kt: Array
    ssb_this_year_kt: Array


class Deviations(NamedTuple):
    """How a year departs from the usual one."""

    recruitment: Array | float = 1.0  # a factor
    mortality: Array | float = 0.0  # added to the monthly rate
    survey: Array | float = 1.0  # a factor on what it finds
    predation: Array | float = 1.0  # a factor on the most that cod can eat


class Flows(NamedTuple):
    """A year's account, in kt or in billions."""

    stock: Array  # at its start
    autumn_catch: Array
    winter_catch: Array
    natural_deaths: Array
    ssb: Array
    growth: Array
    recruits: Array


# The share of the SSB that the fishery leaves. Its arguments are the unfished SSB (kt) of a usual
# year, as the survey gives it and as it truly is.
Rule = Callable[[Array, Array], Array]


def size_table(parameters: Parameters) -> Array:
    """`Sizes` for each mean length of two-year-olds, and then of older fish, with normal lengths.

    Looking them up is several times quicker than summing over the lengths every year.
    """
    growth, mature = parameters.growth, parameters.ogive
    grams = weight_at_length(LENGTHS, growth.weight_at_14_cm, growth.weight_power)
    by_length = Sizes(
        mature, mature * LENGTHS, (1 - mature) * LENGTHS, mature * grams, (1 - mature) * grams
    )
    spread = jnp.repeat(growth.length_spread, len(_MEANS))
    return normal_shares(LENGTHS, jnp.tile(_MEANS, 2), spread) @ jnp.stack(by_length, axis=-1)


def sizes_at(table: Array, growth: Growth, lengths: Array, billions: Array) -> Sizes:
    place = jnp.clip((lengths - _MEANS[0]) / (_MEANS[1] - _MEANS[0]), 0, len(_MEANS) - 1.000001)
    below = place.astype(int)
    row, part = below + _IS_OLD * len(_MEANS), (place - below)[:, None]
    sizes = Sizes(*((1 - part) * table[row] + part * table[row + 1]).T)
    fatness = condition(growth.condition_crowding, billions.sum())
    return sizes._replace(mature_g=fatness * sizes.mature_g, immature_g=fatness * sizes.immature_g)


def first_state(table: Array, parameters: Parameters) -> State:
    """A thriving stock, so that a run finds the upper of any two equilibria."""
    billions = parameters.max_recruitment * 0.3 ** (AGES - RECRUIT_AGE)
    lengths = jnp.minimum(parameters.growth.recruit_length + 2.0 * (AGES - RECRUIT_AGE), 16)
    ssb = 3 * parameters.half_biomass
    return State(billions, sizes_at(table, parameters.growth, lengths, billions), ssb, ssb)


def one_year(
    state: State,
    deviations: Deviations,
    parameters: Parameters,
    table: Array,
    curve: Curve,
    rule: Rule,
    winter_ratio: Array,
) -> tuple[State, tuple[Flows, Flows]]:
    """The next state, and the year's flows in kt and in billions."""
    fish, sizes, growth = state.billions, state.sizes, parameters.growth
    mortality = parameters.mortality + deviations.mortality
    mature_kt = fish @ sizes.mature_g
    to_march, half_winter = _survival_to_spawning(
        parameters, mortality, mature_kt, deviations.predation
    )

    # The catch is set in autumn, from the survey and for a year of usual mortality.
    expected_to_march, expected_half = _survival_to_spawning(
        parameters, parameters.mortality, mature_kt
    )
    unfished = mature_kt * expected_to_march * expected_half
    left = rule(unfished * deviations.survey, unfished)
    spared, planned = _fisheries(fish, sizes, expected_to_march, left, winter_ratio)
    winter_spared = jnp.maximum(1 - (1 - planned) * expected_to_march / to_march, LEAST_LEFT)

    after_autumn = fish * spared
    in_march = after_autumn * to_march / parameters.winter_growth  # as if all were mature
    spawning = in_march * winter_spared * half_winter
    spent = parameters.spawning_survival * spawning
    unspawned = after_autumn * jnp.exp(-MONTHS_TO_SPAWNING * mortality)
    in_may = unspawned * (1 - sizes.mature) + spent * sizes.mature
    summer = jnp.exp(-(12 - MONTHS_TO_SPAWNING) * mortality)

    recruits = deviations.recruitment * curve(
        state.ssb_last_year_kt, parameters.max_recruitment, parameters.half_biomass
    )
    billions = _a_year_older(in_may * summer, recruits)
    grown = length_a_year_on(
        sizes.immature_cm / (1 - sizes.mature + _TRACE),
        growth.length_increment,
        growth.increment_slowing,
        growth.increment_crowding,
        billions.sum(),
    )
    total_cm = unspawned * (1 - sizes.mature) * jnp.minimum(grown, _MEANS[-1])
    total_cm += spent * sizes.mature_cm
    recruit_cm = length_at_two(growth.recruit_length, growth.recruit_crowding, recruits)
    lengths = _a_year_older(total_cm, recruit_cm) / (_a_year_older(in_may, 1.0) + _TRACE)
    next_sizes = sizes_at(table, growth, lengths, billions)

    def flows(mature: Array, immature: Array, gain: Array, next_unit: Array) -> Flows:
        """`mature` and `immature` are per fish of each age, in grams or in fish."""
        at_new_year = after_autumn * jnp.exp(-AUTUMN_MONTHS * mortality)
        in_winter = at_new_year - in_march + in_march * winter_spared - spawning
        before_summer = unspawned * immature + spent * mature
        after_summer = in_may * jnp.append(next_unit[1:], next_unit[-1])
        return Flows(
            stock=fish @ (mature + immature),
            autumn_catch=(fish - after_autumn) @ (mature + immature),
            winter_catch=gain * (1 - winter_spared) * in_march @ mature,
            # Those that die in summer have done half of their growing.
            natural_deaths=(after_autumn - at_new_year + gain * in_winter) @ mature
            + (after_autumn - unspawned) @ immature
            + (1 - summer) * (before_summer + after_summer).sum() / 2,
            ssb=gain * spawning @ mature,
            growth=(gain - 1) * (at_new_year - spent) @ mature
            + (1 + summer) * (after_summer - before_summer).sum() / 2,
            recruits=recruits * next_unit[0],
        )

    biomass = flows(sizes.mature_g, sizes.immature_g, parameters.winter_growth, next_sizes.weight)
    numbers = flows(sizes.mature, 1 - sizes.mature, jnp.ones(()), jnp.ones(len(AGES)))
    following = State(billions, next_sizes, state.ssb_this_year_kt, biomass.ssb)
    return following, (biomass, numbers)


def _survival_to_spawning(
    parameters: Parameters, mortality: Array, mature_kt: Array, predation: Array | float = 1.0
) -> tuple[Array, Array]:
    own = parameters.spawner_mortality
    in_winter = jnp.where(jnp.isnan(own), mortality, own)
    if usual := parameters.predators:
        in_winter = predation_mortality(mature_kt, predation * usual.max_rate, *usual[1:])
    to_march = to_winter_fishery(mortality, in_winter, parameters.winter_growth)
    return to_march, through_half_a_winter(in_winter)


def _fisheries(
    fish: Array, sizes: Sizes, to_march: Array, left: Array, winter_ratio: Array
) -> tuple[Array, Array]:
    """The shares spared in autumn, by age, and in winter, to leave `left` of the SSB."""
    stock, mature = fish * sizes.weight, fish * sizes.mature_g * to_march
    only_winter = jnp.isinf(winter_ratio)
    young = autumn_escape(
        Exposed(stock[0], stock[1:].sum()),
        Exposed(mature[0], mature[1:].sum()),
        left,
        jnp.where(only_winter, 0, winter_ratio),
    )
    young = jnp.where(only_winter, 1, young)
    spared = jnp.where(_IS_OLD, young**2, young)
    return spared, jnp.minimum((left * mature.sum() + _TRACE) / (spared @ mature + _TRACE), 1)


def _a_year_older(by_age: Array, youngest: Array | float) -> Array:
    return jnp.concatenate([jnp.atleast_1d(youngest), by_age[:-2], by_age[-2:].sum(keepdims=True)])
