"""One year of the stock, from a survey on 1 October to the next.

1. That year's ogive parts each age into maturing and immature fish, by length.
2. Maturing fish go through the autumn and winter of `winter.py`. What is left spawns and dies.
3. Immature fish die naturally and are fished all year.
4. The young of the spring before last are first counted, as one-year-olds.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.fishing import selectivity
from bayes_barents.equations.growth import crowding, length_at_two, normal_shares
from bayes_barents.equations.maturation import proportion_spawning, shifted_ogive
from bayes_barents.equations.recruitment import beverton_holt, with_failures
from bayes_barents.equations.survival import (
    AUTUMN_MONTHS,
    inverse_softplus_mortality,
    softplus_mortality,
    survivors,
)
from bayes_barents.equations.winter import Winter
from bayes_barents.models.assessment.data.arrays import (
    ADULT_AGES,
    Covariates,
    Fishery,
    Sizes,
    Switches,
)
from bayes_barents.models.assessment.data.surveys import ABOVE_14_CM
from bayes_barents.models.assessment.winter import outlook_of
from bayes_barents.models.common.catches import (
    IN_AUTUMN,
    SUMMER_FISHERY,
    CatchShares,
    unsplit_autumn,
)
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.common.surveys import LEAST_BILLIONS, LENGTHS
from bayes_barents.models.common.survival import FEWEST_SPAWNERS_KT, ssb_given_survival
from bayes_barents.models.common.winter import Parameters, to_spawning
from bayes_barents.runtime.array_types import Values

# No recruitment follows from the last and its parents more closely than this, on the log scale. In
# a short series, a smaller process error would be a funnel to NUTS.
_LEAST_RECRUITMENT_SD = 0.25
# The process error comes mostly of how many mature, and half as many do at age 2 as at age 3.
_SURVIVAL_SD_BY_AGE = np.array([0.5, 1.0])
# In length, age 2 takes after last year's age 2, and the older ages after their own cohort.
_TAKES_AFTER = np.eye(3)[[0, 0, 1]]


class State(NamedTuple):
    """On 1 October. The one-year-olds are given by what is left of them a year on, at age 2.

    The survey counts them well only then, after that summer's catch.
    """

    log_recruits: Values
    log_older: Values  # ages 3 and 4
    mortality: Values  # in the coming year: per year, and before the softplus
    lengths: Values  # the means, by adult age


class Year(NamedTuple):
    """What a year brings, besides the stock."""

    sizes: Sizes
    fishery: Fishery
    shares: CatchShares
    autumn_share_after: Array
    maturing_length_error: Array  # cm
    max_rate: Array  # of consumption by cod
    catch_error: Values
    catch_deviate: Array
    is_last: Values


class Flows(NamedTuple):
    """What becomes of the stock in a year."""

    maturing_length: Array
    maturing_kt: Array
    grams: Array  # the mean weight of each adult age
    grams_above_14_cm: Array  # the part of that mean which is in fish above 14 cm
    autumn_mature_kt: Array
    winter_catch_kt: Array
    winter: Winter
    ssb_kt: Array
    log_chance_of_survival: Array
    left_billions: Array  # next year's ages 3 and 4


class Memory(NamedTuple):
    """What the years before a survey pass on to it."""

    last: State
    left_billions: Array
    parents_kt: Array  # of this year's one-year-olds
    earlier_parents_kt: Array
    covariates: Covariates  # last year's


def mortality_of(state: State) -> Array:
    """Natural mortality per month."""
    return softplus_mortality(state.mortality / 12)


def log_age_1(state: State) -> Array:
    return 12 * mortality_of(state) + state.log_recruits


def adults_of(last: State, now: State) -> Array:
    """Billions at ages 2, 3 and 4."""
    return jnp.exp(jnp.append(last.log_recruits, now.log_older))


def length_shares(sizes: Sizes, lengths: Values) -> Array:
    """Each adult age's fish by length: as surveyed, or else normal around these means."""
    normal = normal_shares(LENGTHS, jnp.asarray(lengths), jnp.asarray(sizes.length_spread))
    return jnp.where(sizes.is_gap[:, None] > 0, normal, sizes.length_shares)


def maturity_of(p: Parameters, switches: Switches, shift_cm: Array) -> Array:
    """The share of each length class that leaves to spawn, with the ogive `shift_cm` longer.

    The returning fish stay with the immature ones, so no fish is both eaten and seen again.
    """
    usual = ogive(p["maturing_length"], p["maturation_intensity"])
    fitted = shifted_ogive(usual, p["maturation_intensity"], shift_cm)
    long_enough = jnp.where(switches.is_knife_edge > 0, ABOVE_14_CM, fitted)
    return proportion_spawning(long_enough, p["returning_share"])


def one_year(
    p: Parameters, switches: Switches, state: State, adults: Array, shares: Array, year: Year
) -> Flows:
    """The twelve months after a survey.

    Parameters
    ----------
    p, switches
        The model's parameters and options.
    state, adults, shares
        The stock on 1 October, its billions by adult age, and each age's shares by length.
    year
        That year's sizes, catches, cod and process errors.
    """
    shift = p["maturing_length_crowding"] * crowding(adults.sum()) + year.maturing_length_error
    maturity = maturity_of(p, switches, shift)
    weighed, mortality = shares * year.sizes.grams, mortality_of(state)
    immature, mature_kt = shares @ (1 - maturity), adults * (weighed @ maturity)
    grams = weighed.sum(axis=-1)

    autumn_kt, winter_kt, summer_kt = _by_season(year)
    selected = selectivity(ADULT_AGES)
    harvest = autumn_kt * selected / ((adults * grams) @ selected)

    maturing_kt, caught_kt = mature_kt.sum(), mature_kt @ harvest
    outlook = outlook_of(p, switches, maturing_kt, caught_kt, mortality, year.max_rate)
    winter = to_spawning(outlook, winter_kt)
    # A past winter is known to have left spawners. The last may leave none.
    balance = winter.balance[-1]
    survival = ssb_given_survival(
        balance, caught_kt + winter_kt, year.catch_error, year.catch_deviate
    )

    # By summer, all but the youngest are fully fished, at about the weight of this year's next age.
    young, fishery = (adults * immature)[:-1], year.fishery
    next_year_kt = young @ grams[1:] + selected[0] * jnp.exp(state.log_recruits) * grams[0]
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
    return Flows(
        maturing_length=p["maturing_length"] + shift,
        maturing_kt=maturing_kt,
        grams=grams,
        grams_above_14_cm=weighed @ ABOVE_14_CM,
        autumn_mature_kt=caught_kt,
        winter_catch_kt=jnp.asarray(winter_kt),
        winter=winter,
        ssb_kt=jnp.where(year.is_last > 0, jnp.maximum(balance, 0), survival.ssb_kt),
        log_chance_of_survival=survival.log_chance,
        left_billions=survivors(young, jnp.asarray(catch), jnp.full(young.shape, mortality)),
    )


def _by_season(year: Year) -> tuple[Values, Values, Values]:
    """kt in the autumn, winter and summer after the survey."""
    of, shares = year.fishery, year.shares
    late_after = of.late_year_after_kt + (1 - shares.winter) * of.whole_year_kt
    return (
        of.known_autumn_kt
        + unsplit_autumn(of.late_year_before_kt, of.whole_year_before_kt, shares),
        of.known_winter_kt + shares.winter * of.whole_year_kt,
        (1 - year.autumn_share_after) * late_after + of.known_summer_kt,
    )


def expected_age_1(p: Parameters, parents_kt: Array, covariates: Covariates) -> Array:
    """The logarithm of their median. The curve is for age 2, after a year of typical mortality."""
    at_two = beverton_holt(parents_kt + FEWEST_SPAWNERS_KT, p["max_recruitment"], p["half_biomass"])
    return jnp.log(at_two) + 12 * p["typical_mortality"] + covariates.covariates @ _effects(p)


def _effects(p: Parameters) -> Array:
    built_in = jnp.stack([p["herring_effect"], p["temperature_effect"]])
    return jnp.append(built_in, p["recruitment_effect"]) if "recruitment_effect" in p else built_in


def next_mortality(p: Parameters, last: Values, carries: Values | float = 1) -> tuple[Array, Array]:
    """The mean and standard deviation of `State.mortality`, given last year's: an AR(1) process."""
    usual, correlation = (
        12 * inverse_softplus_mortality(p["typical_mortality"]),
        p["mortality_autocorrelation"],
    )
    variance = p["mortality_sd"] ** 2 * (1 - carries * correlation**2)
    return usual + correlation * (last - usual), 12 * jnp.sqrt(
        variance + p["least_mortality_sd"] ** 2
    )


def next_state(
    p: Parameters, memory: Memory, now: State, covariates: Covariates, is_first: Values
) -> tuple[State, State]:
    """The centre and scale of each part of `now`: normal, but for the failures of recruitment.

    Of `now`, the recruits depend on its mortality, the lengths on its numbers, and the older ages'
    lengths on that at age 2.
    """
    last, carries, correlation = memory.last, 1 - is_first, p["recruitment_autocorrelation"]
    residual = log_age_1(last) - expected_age_1(p, memory.earlier_parents_kt, memory.covariates)
    age_1 = expected_age_1(p, memory.parents_kt, covariates) + carries * correlation * residual
    age_1_variance = p["recruitment_sd"] ** 2 * (1 - carries * correlation**2)
    age_1_variance += _LEAST_RECRUITMENT_SD**2 + covariates.covariate_is_unknown @ _effects(p) ** 2

    older = memory.left_billions * jnp.append(1.0, p["old_survival"]) + LEAST_BILLIONS
    mortality, mortality_sd = next_mortality(p, last.mortality, carries)
    if "mortality_effect" in p:
        # The autocorrelation is of what the covariates leave unexplained.
        effect, kept = 12 * p["mortality_effect"], carries * p["mortality_autocorrelation"]
        new = covariates.mortality_covariates - kept * memory.covariates.mortality_covariates
        mortality += new @ effect
        mortality_sd = jnp.sqrt(mortality_sd**2 + covariates.mortality_is_unknown @ effect**2)

    stock = adults_of(last, now).sum()
    usual = p["usual_length"]
    lead = carries * p["length_persistence"] * (_TAKES_AFTER @ (last.lengths - usual))
    lengths = length_at_two(usual, p["length_crowding"], stock) + lead
    length_sd = jnp.hypot(p["length_sd"], p["least_length_sd"])
    if "growth_effect" in p:
        lengths += covariates.growth_covariates @ p["growth_effect"]
        length_sd = jnp.sqrt(length_sd**2 + covariates.growth_is_unknown @ p["growth_effect"] ** 2)
    lengths += (ADULT_AGES > 2) * p["length_coupling"] * (now.lengths[0] - lengths[0])
    return (
        State(age_1 - 12 * mortality_of(now), jnp.log(older), mortality, lengths),
        State(
            jnp.sqrt(age_1_variance),
            jnp.hypot(p["survival_sd"], p["least_survival_sd"]) * _SURVIVAL_SD_BY_AGE,
            mortality_sd,
            length_sd,
        ),
    )


def drawn_state(
    p: Parameters,
    memory: Memory,
    deviates: State,
    covariates: Covariates,
    is_first: Values,
    sizes: Sizes,
) -> State:
    """`next_state` with these standard normal `deviates`, and with any lengths that are known."""
    now, recruits = memory.last, with_failures(deviates.log_recruits, p["recruitment_failure"])
    deviates = deviates._replace(log_recruits=recruits)
    # Each round settles the parts that depend on those of the round before.
    for _ in range(3):
        mean, sd = next_state(p, memory, now, covariates, is_first)
        now = jax.tree.map(lambda m, s, z: m + s * z, mean, sd, deviates)
        now = now._replace(lengths=jnp.where(sizes.is_gap > 0, now.lengths, sizes.known_length))
    return now


def first_memory(p: Parameters, covariates: Covariates) -> Memory:
    """What the first survey is predicted from, in place of a year before it."""
    first = p["first_numbers"]
    last = State(
        jnp.log(first[0]),
        jnp.zeros(2),
        12 * inverse_softplus_mortality(p["typical_mortality"]),
        jnp.asarray(p["usual_length"]),
    )
    return Memory(last, first[1:], p["first_parents"], p["first_parents"], covariates)
