"""One year of the stock, from a survey on 1 October to the next.

1. The ogive parts each age into mature and immature fish, by length.
2. Mature fish die naturally and are fished until New Year. Then only cod and fishery take them,
   and what is left on 1 April spawns and dies.
3. Immature fish die naturally and are fished all year.
4. The young of the spring before last are first counted, as one-year-olds.

`p` has the parameters by the names of their priors.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.equations.evacuation import daily_ration
from bayes_barents.equations.fishing import selectivity
from bayes_barents.equations.growth import length_at_two, normal_shares
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.equations.survival import (
    AUTUMN_MONTHS,
    as_of_october,
    autumn_carry_over,
    bent_mortality,
    survivors,
    unbent_mortality,
)
from bayes_barents.equations.winter import Predation, Winter, left_given_some, through_winter
from bayes_barents.models.assessment.arrays import ADULT_AGES, Covariates, Fishery, Sizes
from bayes_barents.models.assessment.history import Switches
from bayes_barents.models.catches import CatchShares, unsplit_autumn
from bayes_barents.models.cohort.fishery import IN_AUTUMN, SUMMER_FISHERY
from bayes_barents.models.cohort.lengths import ogive
from bayes_barents.models.surveys import LEAST_BILLIONS, LENGTHS

Parameters = Mapping[str, Any]

ABOVE_14_CM = (LENGTHS > MATURING_LENGTH_CM).astype(float)
KT_A_MONTH = 30 * 1000  # eaten by a billion cod of 1 kg, for each unit of daily ration
# Parents that are too few to tell from none.
_FEWEST_PARENTS_KT = 1.0
_TRACE_KT = 1e-9
# No year class follows from the last and its parents more closely than this, on the log scale. In
# a short series, a smaller scatter would be a funnel to NUTS.
_LEAST_SURPRISE = 0.25
# The scatter comes mostly of how many mature, and about half as many do at age 2 as at age 3.
_SURVIVAL_SCATTER = np.array([0.5, 1.0])
_SELECTED = selectivity(ADULT_AGES)
# In length, age 2 takes after last year's age 2, and the older ages after their own cohort.
_TAKES_AFTER = np.eye(3)[[0, 0, 1]]


class State(NamedTuple):
    """On 1 October. The one-year-olds are given by what is left of them a year on, at age 2.

    The survey counts them well only then, after that summer's catch.
    """

    log_recruits: Array
    log_older: Array  # ages 3 and 4
    mortality: Array  # in the coming year: per year, and before it is bent away from 0
    lengths: Array  # the means, by adult age


class Year(NamedTuple):
    """What a year brings, besides the stock."""

    sizes: Sizes
    fishery: Fishery
    shares: CatchShares
    autumn_share_after: Array
    appetite: Array  # of the cod
    catch_deviate: Array
    is_last: Array


class Flows(NamedTuple):
    maturing_kt: Array
    grams_above_14_cm: Array  # for each fish of an adult age
    autumn_mature_kt: Array
    winter_catch_kt: Array
    winter: Winter
    spawners_kt: Array
    log_chance_of_lasting: Array  # that the catch was there to take, and that spawners were seen
    left_billions: Array  # next year's ages 3 and 4


class Memory(NamedTuple):
    """What the years before a survey pass on to it."""

    last: State
    left_billions: Array
    parents_kt: Array  # of this year's one-year-olds
    earlier_parents_kt: Array
    surroundings: Covariates  # of last year's one-year-olds


def mortality_of(state: State) -> Array:
    return bent_mortality(state.mortality / 12)


def log_age_1(state: State) -> Array:
    return state.log_recruits + 12 * mortality_of(state)


def adults_of(last: State, now: State) -> Array:
    return jnp.exp(jnp.append(last.log_recruits, now.log_older))


def max_consumption(p: Parameters, half_life_hours: Any) -> Array:
    """kt a month for a billion cod of 1 kg that keep their stomachs full of capelin."""
    ration = daily_ration(p["full_stomach_ratio"], p["winter_temperature"], half_life_hours)
    return KT_A_MONTH * ration


def length_shares(sizes: Sizes, lengths: Array) -> Array:
    normal = normal_shares(LENGTHS, lengths, sizes.length_spread)
    return jnp.where(sizes.is_gap[:, None] > 0, normal, sizes.length_shares)


def to_new_year(maturing_kt: Any, caught_kt: Any, mortality: Any, growth: Any) -> Array:
    return (maturing_kt - as_of_october(caught_kt, mortality)) * autumn_carry_over(
        mortality, growth
    )


def one_year(
    p: Parameters, switches: Switches, state: State, adults: Array, shares: Array, year: Year
) -> Flows:
    """`shares` are each adult age's fish by length."""
    fitted = ogive(p["maturing_length"], p["maturation_intensity"])
    maturity = jnp.where(switches.is_knife_edge > 0, ABOVE_14_CM, fitted)
    weighed, mortality = shares * year.sizes.grams, mortality_of(state)
    immature, mature_kt = shares @ (1 - maturity), adults * (weighed @ maturity)
    grams = weighed.sum(axis=-1)

    autumn_kt, winter_kt, summer_kt = _by_season(year)
    harvest = autumn_kt * _SELECTED / ((adults * grams) @ _SELECTED)

    maturing_kt, caught_kt = mature_kt.sum(), mature_kt @ harvest
    winter = through_winter(
        to_new_year(maturing_kt, caught_kt, mortality, p["winter_growth"]),
        Predation(year.appetite, p["predation_half_biomass"], switches.is_type_3 > 0),
        [winter_kt * share for share in switches.catch_split],
    )
    # A past winter is known to have left spawners. The last may leave none.
    balance, scale = winter.balance[-1], switches.catch_error * (caught_kt + winter_kt) + _TRACE_KT
    lasted = left_given_some(balance, scale, year.catch_deviate)
    spawners = jnp.where(year.is_last > 0, jnp.maximum(balance, 0), lasted)

    # By summer, all but the youngest are fully fished, at about the weight of this year's next age.
    young, fishery = (adults * immature)[:-1], year.fishery
    next_year_kt = young @ grams[1:] + _SELECTED[0] * jnp.exp(state.log_recruits) * grams[0]
    catch = (
        fishery.immature_catch[:-1]
        + (fishery.mixed_catch * immature[:, None])[:-1]
        + jnp.outer(
            fishery.autumn_lacks_ages * harvest[:-1] * young, jnp.divide(IN_AUTUMN, AUTUMN_MONTHS)
        )
        + jnp.outer(
            fishery.summer_lacks_ages * summer_kt * young / next_year_kt,
            jnp.asarray(SUMMER_FISHERY),
        )
    )
    left = survivors(young, catch, jnp.full(young.shape, mortality))
    lasting = jax.nn.log_sigmoid(balance / scale) - jnp.log1p(
        _FEWEST_PARENTS_KT / (lasted + _TRACE_KT)
    )
    return Flows(
        maturing_kt, weighed @ ABOVE_14_CM, caught_kt, winter_kt, winter, spawners, lasting, left
    )


def _by_season(year: Year) -> tuple[Array, Array, Array]:
    """kt in the autumn, winter and summer after the survey."""
    of, shares = year.fishery, year.shares
    late_after = of.late_year_after_kt + (1 - shares.winter) * of.whole_year_kt
    return (
        of.known_autumn_kt + unsplit_autumn(of, shares),
        of.known_winter_kt + shares.winter * of.whole_year_kt,
        of.known_summer_kt + (1 - year.autumn_share_after) * late_after,
    )


def expected_age_1(p: Parameters, parents_kt: Array, surroundings: Covariates) -> Array:
    """The logarithm of their median. The curve is for age 2, after a year of typical mortality."""
    at_two = beverton_holt(parents_kt + _FEWEST_PARENTS_KT, p["max_recruitment"], p["half_biomass"])
    return jnp.log(at_two) + 12 * p["typical_mortality"] + surroundings.covariates @ _effects(p)


def _effects(p: Parameters) -> Array:
    return jnp.stack([p["herring_effect"], p["temperature_effect"]])


def expected_mortality(p: Parameters, last: Any) -> Array:
    """On the scale of `State.mortality`, from last year's."""
    usual = 12 * unbent_mortality(p["typical_mortality"])
    return usual + p["mortality_autocorrelation"] * (last - usual)


def next_state(
    p: Parameters, memory: Memory, now: State, surroundings: Covariates, is_first: Array
) -> tuple[State, State]:
    """The mean and spread of each part of `now`, which is normal.

    Of `now`, the recruits depend on its mortality, the lengths on its numbers, and the older ages'
    lengths on that at age 2.
    """
    last, carries = memory.last, 1 - is_first
    runs, lasts = p["recruitment_autocorrelation"], p["mortality_autocorrelation"]
    surprise = log_age_1(last) - expected_age_1(p, memory.earlier_parents_kt, memory.surroundings)
    age_1 = expected_age_1(p, memory.parents_kt, surroundings) + carries * runs * surprise
    age_1_variance = p["recruitment_sd"] ** 2 * (1 - carries * runs**2) + _LEAST_SURPRISE**2
    age_1_variance += surroundings.covariate_is_unknown @ _effects(p) ** 2

    older = memory.left_billions * jnp.append(1.0, p["old_survival"]) + LEAST_BILLIONS
    mortality = expected_mortality(p, last.mortality)
    mortality_sd = 12 * p["mortality_sd"] * jnp.sqrt(1 - carries * lasts**2)

    stock = adults_of(last, now).sum()
    usual = p["usual_length"]
    lead = carries * p["length_persistence"] * (_TAKES_AFTER @ (last.lengths - usual))
    lengths = length_at_two(usual, p["length_crowding"], stock) + lead
    lengths += (ADULT_AGES > 2) * p["length_coupling"] * (now.lengths[0] - lengths[0])
    return (
        State(age_1 - 12 * mortality_of(now), jnp.log(older), mortality, lengths),
        State(
            jnp.sqrt(age_1_variance),
            p["survival_sd"] * _SURVIVAL_SCATTER,
            mortality_sd,
            p["length_sd"],
        ),
    )


def drawn_state(
    p: Parameters,
    memory: Memory,
    deviates: State,
    surroundings: Covariates,
    is_first: Array,
    sizes: Sizes,
) -> State:
    """`next_state` with these standard normal `deviates`, and with any lengths that are known."""
    now = memory.last
    # Each round settles the parts that depend on those of the round before.
    for _ in range(3):
        mean, sd = next_state(p, memory, now, surroundings, is_first)
        now = jax.tree.map(lambda m, s, z: m + s * z, mean, sd, deviates)
        now = now._replace(lengths=jnp.where(sizes.is_gap > 0, now.lengths, sizes.known_length))
    return now


def first_memory(p: Parameters, surroundings: Covariates) -> Memory:
    first = p["first_numbers"]
    last = State(
        jnp.log(first[0]),
        jnp.zeros(2),
        12 * unbent_mortality(p["typical_mortality"]),
        jnp.asarray(p["usual_length"]),
    )
    return Memory(last, first[1:], p["first_parents"], p["first_parents"], surroundings)
