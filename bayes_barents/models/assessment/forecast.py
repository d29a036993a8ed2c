"""Forecasts from each draw: of the coming year classes, the next survey, and the last survey."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import ndtr

from bayes_barents.equations.observation import log_sd
from bayes_barents.models.assessment import dynamics
from bayes_barents.models.assessment.data.arrays import ADULT_AGES, Covariates, Inputs, Sizes
from bayes_barents.models.assessment.data.surveys import ABOVE_14_CM
from bayes_barents.models.assessment.dynamics import Memory, State
from bayes_barents.models.assessment.observations import age_error, autumn_catchability_in_year
from bayes_barents.models.assessment.trajectory import Trajectory
from bayes_barents.models.common.surveys import FEW_BILLIONS
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Tree, Values

# Seven for the next state, two for the one after, and five for the errors of the next survey.
FORECAST_DEVIATES = 14


def coming_years(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> tuple[Array, Array]:
    """The next three year classes at age 2, and what the next survey finds above 14 cm."""

    def last(series: Tree) -> Tree:
        return _years_before_last(0, series, inputs)

    z, sizes = p["forecast_deviate"], _unmeasured(last(inputs.sizes))
    before, ssb = last(inputs.covariates), trajectory.flows.ssb_kt
    unknown = unknown_covariates(inputs)
    this_spring = last(jnp.append(p["first_parents"], ssb[:-1]))
    now, left = last(trajectory.states), last(trajectory.flows.left_billions)

    memory = Memory(now, left, this_spring, last(trajectory.memory.parents_kt), before)
    coming = dynamics.drawn_state(
        p, memory, State(z[0], z[1:3], z[3], z[4:7]), unknown, jnp.zeros(()), sizes
    )
    memory = Memory(coming, left, last(ssb), this_spring, unknown)
    after = dynamics.drawn_state(
        p, memory, State(z[7], 0 * z[1:3], z[8], 0 * z[4:7]), unknown, jnp.zeros(()), sizes
    )
    recruits = jnp.exp(jnp.stack([state.log_recruits for state in (now, coming, after)]))
    return recruits, _above_14_cm(now, coming, sizes) @ survey_errors(p, z[9:])


def last_survey(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """What the last survey should have found above 14 cm, and the same without any fresh errors.

    All that only the last survey could tell is drawn afresh: the one-year-olds of the year before,
    that year's maturation and mortality, and the stock that they led to. The parameters and the
    older fish of the year before are the posterior's, so both values lean toward that survey.
    """
    # No quantity combines this forecast with the other, so they can share their deviates.
    deviates = jnp.outer(np.array([1.0, 0.0]), p["forecast_deviate"])
    return jax.vmap(lambda z: _last_survey(p, trajectory, inputs, z))(deviates)


def _last_survey(p: Parameters, trajectory: Trajectory, inputs: Inputs, z: Array) -> Array:

    def before(series: Tree) -> Tree:
        return _years_before_last(1, series, inputs)

    def last(series: Tree) -> Tree:
        return _years_before_last(0, series, inputs)

    state = before(trajectory.states)
    mean, sd = before(trajectory.expected), before(trajectory.spread)
    state = state._replace(mortality=mean.mortality + sd.mortality * z[3])
    log_age_1 = before(_age_1_by_then(p, trajectory, inputs, z[0]))
    state = state._replace(log_recruits=log_age_1 - 12 * dynamics.mortality_of(state))
    year = before(trajectory.years)._replace(maturing_length_error=p["maturing_length_sd"] * z[7])
    shares = dynamics.length_shares(year.sizes, state.lengths)
    flows = dynamics.one_year(p, inputs.switches, state, before(trajectory.adults), shares, year)

    memory = last(trajectory.memory)._replace(last=state, left_billions=flows.left_billions)
    sizes, deviates = _unmeasured(year.sizes), State(0 * z[0], z[1:3], 0 * z[3], z[4:7])
    now = dynamics.drawn_state(p, memory, deviates, last(inputs.covariates), jnp.zeros(()), sizes)
    low, high, doubt = last(inputs.coverage)
    coverage = (low + (high - low) * ndtr(z[8])) * jnp.exp(doubt * z[8])
    return coverage * _above_14_cm(state, now, sizes) @ survey_errors(p, z[9:])


def _age_1_by_then(p: Parameters, trajectory: Trajectory, inputs: Inputs, z: Array) -> Array:
    """A draw of each year's log number at age 1, from its parents and its own survey alone."""
    expected = trajectory.expected.log_recruits + 12 * dynamics.mortality_of(trajectory.states)
    catchability = autumn_catchability_in_year(p, trajectory, inputs)[:, 0]
    seen = jnp.log((inputs.yearly.surveyed_numbers[:, 0] + FEW_BILLIONS) / catchability)
    of_parents = trajectory.spread.log_recruits**-2
    of_survey = inputs.yearly.is_counted[:, 0] * age_error(p, trajectory, inputs)[:, 0] ** -2
    precision = of_parents + of_survey
    return (of_parents * expected + of_survey * seen) / precision + z * precision**-0.5


def _years_before_last(years: int, series: Tree, inputs: Inputs) -> Tree:
    return jax.tree.map(lambda part: part[inputs.yearly.is_last.argmax() - years], series)


def _unmeasured(sizes: Sizes) -> Sizes:
    return sizes._replace(is_gap=np.ones(len(ADULT_AGES)))


def _above_14_cm(before: State, now: State, sizes: Sizes) -> Array:
    """kt by adult age."""
    shares = dynamics.length_shares(sizes, now.lengths)
    return dynamics.adults_of(before, now) * ((shares * sizes.grams) @ ABOVE_14_CM)


def unknown_covariates(inputs: Inputs) -> Covariates:
    """Those of a coming year: unknown, where they are used at all."""
    in_use = (1.0 * ((own != 0).T @ inputs.yearly.year_used > 0) for own in inputs.covariates[::2])
    return Covariates(*(part for is_used in in_use for part in (0 * is_used, is_used)))


def survey_errors(p: Parameters, z: Values) -> Array:
    """A coming survey's factor on each adult age's biomass. The first two deviates are shared."""
    shared = log_sd(p["survey_cv"]) * z[0] + p["condition_sd"] * z[1]
    return jnp.exp(p["age_sd"] * z[2:] + shared) / p["acoustic_scaling"]
