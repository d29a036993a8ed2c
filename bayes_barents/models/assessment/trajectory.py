"""The years in a row. The states are sampled as they are, so all years are worked out at once."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.stats import norm

from bayes_barents.equations.growth import normal_shares
from bayes_barents.equations.recruitment import with_failures_logpdf
from bayes_barents.models.assessment import dynamics
from bayes_barents.models.assessment.data.arrays import Cells, Inputs
from bayes_barents.models.assessment.dynamics import Flows, Memory, State, Year
from bayes_barents.models.assessment.winter import feeding_cod, max_consumption
from bayes_barents.models.common.catches import CatchShares
from bayes_barents.models.common.surveys import FEW_BILLIONS, LENGTHS
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Tree, Values

# An estimated mean length is sampled as its distance from this.
CENTRAL_CM = 14.0
STATE_PARTS = ("log recruits", "log age 3", "log age 4", "mortality")
_UNCOUNTED_BILLIONS, _STARTING_MORTALITY = 10, 0.5


class Trajectory(NamedTuple):
    """Each part runs over the survey years."""

    states: State
    adults: Array  # billions by adult age
    flows: Flows
    memory: Memory
    expected: State
    spread: State
    immature_cod: Array  # their true ability
    feeding_cod: Array
    coverage: Array
    years: Year

    @property
    def numbers(self) -> Array:
        """Billions by age, from age 1."""
        return jnp.column_stack([jnp.exp(dynamics.log_age_1(self.states)), self.adults])


def total_biomass(trajectory: Trajectory, inputs: Inputs) -> Array:
    """kt on 1 October, from age 1."""
    grams = jnp.column_stack([inputs.sizes.age_1_grams, trajectory.flows.grams])
    return (trajectory.numbers * grams).sum(axis=1)


def packed(states: State, inputs: Inputs) -> Array:
    """The vector that is sampled: `STATE_PARTS` for each year, and then the gaps in the lengths."""
    by_year = jnp.column_stack([states.log_recruits, states.log_older, states.mortality])
    return jnp.append(by_year.ravel(), at_places(states.lengths, inputs.gaps) - CENTRAL_CM)


def starting_states(inputs: Inputs) -> np.ndarray:
    """A sampled vector that is near the surveys, for the chains to start around."""
    yearly = inputs.yearly
    billions = np.where(yearly.is_counted, yearly.surveyed_numbers, _UNCOUNTED_BILLIONS)
    logs = np.log(billions + FEW_BILLIONS)
    mortality = np.full(len(logs), _STARTING_MORTALITY)
    near = State(np.roll(logs[:, 1], -1), logs[:, 2:], mortality, inputs.sizes.known_length)
    return np.asarray(packed(near, inputs))


def _unpacked(vector: Array, inputs: Inputs) -> State:
    known = inputs.sizes.known_length
    by_year = vector[: len(known) * len(STATE_PARTS)].reshape(len(known), -1)
    estimated = _scattered(vector[by_year.size :], inputs.gaps, known.size).reshape(known.shape)
    lengths = jnp.where(inputs.sizes.is_gap > 0, estimated + CENTRAL_CM, known)
    return State(by_year[:, 0], by_year[:, 1:3], by_year[:, 3], lengths)


def at_places(table: Values, cells: Cells) -> Array:
    return jnp.ravel(table)[cells.place.astype(int)]


def _scattered(values: Array, cells: Cells, size: int) -> Array:
    return jnp.zeros(size).at[cells.place.astype(int)].add(values * cells.used)


def _length_shares(states: State, inputs: Inputs) -> Array:
    """`dynamics.length_shares` of every year, worked out for the few gaps alone."""
    known, gaps = jnp.asarray(inputs.sizes.length_shares), inputs.gaps
    if not gaps.place.size:
        return known
    means, spreads = (at_places(of, gaps) for of in (states.lengths, inputs.sizes.length_spread))
    rows, places = known.reshape(-1, len(LENGTHS)), gaps.place.astype(int)
    change = (normal_shares(LENGTHS, means, spreads) - rows[places]) * gaps.used[:, None]
    return rows.at[places].add(change).reshape(known.shape)


def _true_cod(p: Parameters, inputs: Inputs) -> tuple[Array, Array]:
    """The ability of the immature cod, and `feeding_cod`. Both groups share their error."""
    immature, errors, mature = inputs.cod
    error = jnp.exp(errors @ p["cod_deviate"] - (errors**2).sum(axis=1) / 2)
    return error * immature, error * feeding_cod(p, immature, mature)


def _years(p: Parameters, inputs: Inputs, cod: Array) -> Year:
    winter, autumn = (
        _scattered(p.get(name, jnp.zeros(0)), inputs.unsplit, len(cod) + 1)
        for name in ("winter_catch_share", "autumn_catch_share")
    )
    return Year(
        inputs.sizes,
        inputs.fishery,
        CatchShares(winter[1:], winter[:-1], autumn[:-1]),
        autumn[1:],
        p["maturing_length_error"],
        max_consumption(p, inputs.switches) * cod * jnp.exp(p["predation_effect"]),
        inputs.yearly.catch_error,
        p["catch_deviate"],
        inputs.yearly.is_last,
    )


def trajectory_of(p: Parameters, vector: Array, inputs: Inputs) -> Trajectory:
    """All that follows from the parameters and the sampled `vector` of states."""
    states, (immature_cod, cod) = _unpacked(vector, inputs), _true_cod(p, inputs)
    first = dynamics.first_memory(p, jax.tree.map(lambda part: part[0], inputs.covariates))

    def shifted(start: Tree, series: Tree) -> Tree:
        return jax.tree.map(
            lambda one, rest: jnp.concatenate([one[None], rest[:-1]]), start, series
        )

    last = shifted(first.last, states)
    adults = jax.vmap(dynamics.adults_of)(last, states)
    years = _years(p, inputs, cod)
    flows = jax.vmap(dynamics.one_year, (None, None, 0, 0, 0, 0))(
        p, inputs.switches, states, adults, _length_shares(states, inputs), years
    )
    parents = shifted(first.parents_kt, shifted(first.parents_kt, flows.ssb_kt))
    memory = Memory(
        last,
        shifted(first.left_billions, flows.left_billions),
        parents,
        shifted(first.parents_kt, parents),
        shifted(first.covariates, inputs.covariates),
    )
    is_first = 1.0 * (np.arange(len(cod)) == 0)
    expected, spread = jax.vmap(dynamics.next_state, (None, 0, 0, 0, 0))(
        p, memory, states, inputs.covariates, is_first
    )
    low, high, _ = inputs.coverage
    within = _scattered(p.get("coverage_in_range", jnp.zeros(0)), inputs.partial, len(cod))
    coverage = within * (high - low) + low
    return Trajectory(
        states, adults, flows, memory, expected, spread, immature_cod, cod, coverage, years
    )


def log_density(p: Parameters, trajectory: Trajectory, vector: Array, inputs: Inputs) -> Array:
    """Of the sampled vector and of the winters whose survival is evidence, given the parameters.

    Any part of the vector that is unused is standard normal.
    """
    used = jnp.append(jnp.repeat(inputs.yearly.year_used, len(STATE_PARTS)), inputs.gaps.used)
    spread = trajectory.spread._replace(lengths=trajectory.spread.lengths + CENTRAL_CM)
    mean, sd = packed(trajectory.expected, inputs), packed(spread, inputs)
    survival = trajectory.flows.log_chance_of_survival @ inputs.yearly.is_evidence
    sd = used * sd + (1 - used)
    residuals, years = (vector - used * mean) / sd, len(inputs.yearly.year_used)
    recruits = residuals[: years * len(STATE_PARTS) : len(STATE_PARTS)]
    failures = with_failures_logpdf(recruits, p["recruitment_failure"]) - norm.logpdf(recruits)
    normal = norm.logpdf(residuals) - jnp.log(sd)
    return normal.sum() + failures @ inputs.yearly.year_used + survival


def simulated(p: Parameters, deviates: State, inputs: Inputs) -> Array:
    """The sampled vector of a stock that is run forward, with these standard normal `deviates`."""
    first = dynamics.first_memory(p, jax.tree.map(lambda part: part[0], inputs.covariates))

    def step(carried: tuple[Memory, Array], given: tuple) -> tuple[tuple[Memory, Array], State]:
        (memory, ssb), (year, covariates, noise, is_first) = carried, given
        now = dynamics.drawn_state(p, memory, noise, covariates, is_first, year.sizes)
        adults = dynamics.adults_of(memory.last, now)
        shares = dynamics.length_shares(year.sizes, now.lengths)
        flows = dynamics.one_year(p, inputs.switches, now, adults, shares, year)
        following = Memory(now, flows.left_billions, ssb, memory.parents_kt, covariates)
        return (following, flows.ssb_kt), now

    is_first = 1.0 * (np.arange(len(deviates.mortality)) == 0)
    given = (_years(p, inputs, _true_cod(p, inputs)[1]), inputs.covariates, deviates, is_first)
    return packed(jax.lax.scan(step, (first, first.parents_kt), given)[1], inputs)
