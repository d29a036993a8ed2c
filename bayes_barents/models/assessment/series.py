"""The years in a row. The states are sampled as they are, so all years are worked out at once."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.stats import norm

from bayes_barents.equations.growth import normal_shares
from bayes_barents.models.assessment import process
from bayes_barents.models.assessment.arrays import Observed
from bayes_barents.models.assessment.history import Inputs
from bayes_barents.models.assessment.process import Flows, Memory, Parameters, State, Year
from bayes_barents.models.catches import CatchShares
from bayes_barents.models.surveys import LENGTHS

# An estimated mean length is sampled as its distance from this.
CENTRAL_CM = 14.0
STATE_PARTS = ("log recruits", "log age 3", "log age 4", "mortality")


class Course(NamedTuple):
    """Each part runs over the survey years."""

    states: State
    adults: Array
    flows: Flows
    memory: Memory
    expected: State
    spread: State
    cod: Array  # their true ability


def packed(states: State, inputs: Inputs) -> Array:
    """The vector that is sampled: `STATE_PARTS` for each year, and then the gaps in the lengths."""
    by_year = jnp.column_stack([states.log_recruits, states.log_older, states.mortality])
    return jnp.append(by_year.ravel(), at_places(states.lengths, inputs.gaps) - CENTRAL_CM)


def _unpacked(vector: Array, inputs: Inputs) -> State:
    known = inputs.sizes.known_length
    by_year = vector[: len(known) * len(STATE_PARTS)].reshape(len(known), -1)
    estimated = _scattered(vector[by_year.size :], inputs.gaps, known.size).reshape(known.shape)
    lengths = jnp.where(inputs.sizes.is_gap > 0, estimated + CENTRAL_CM, known)
    return State(by_year[:, 0], by_year[:, 1:3], by_year[:, 3], lengths)


def at_places(table: Array, series: Observed) -> Array:
    return table.ravel()[series.place.astype(int)]


def _scattered(values: Array, series: Observed, size: int) -> Array:
    return jnp.zeros(size).at[series.place.astype(int)].add(values * series.used)


def _length_shares(states: State, inputs: Inputs) -> Array:
    """`process.length_shares` of every year, worked out for the few gaps alone."""
    known, gaps = jnp.asarray(inputs.sizes.length_shares), inputs.gaps
    if not gaps.place.size:
        return known
    means, spreads = (at_places(of, gaps) for of in (states.lengths, inputs.sizes.length_spread))
    rows, places = known.reshape(-1, len(LENGTHS)), gaps.place.astype(int)
    change = (normal_shares(LENGTHS, means, spreads) - rows[places]) * gaps.used[:, None]
    return rows.at[places].add(change).reshape(known.shape)


def _years(p: Parameters, inputs: Inputs) -> tuple[Year, Array]:
    ability, errors = inputs.cod
    cod = ability * jnp.exp(errors @ p["cod_deviate"] - (errors**2).sum(axis=1) / 2)
    most = process.max_consumption(p, inputs.switches.half_life_hours)
    winter, autumn = (
        _scattered(p.get(name, jnp.zeros(0)), inputs.unsplit, len(cod) + 1)
        for name in ("winter_catch_share", "autumn_catch_share")
    )
    return Year(
        inputs.sizes,
        inputs.fishery,
        CatchShares(winter[1:], winter[:-1], autumn[:-1]),
        autumn[1:],
        most * cod * jnp.exp(p["predation_effect"]),
        p["catch_deviate"],
        inputs.yearly.is_last,
    ), cod


def course_of(p: Parameters, vector: Array, inputs: Inputs) -> Course:
    states, (years, cod) = _unpacked(vector, inputs), _years(p, inputs)
    first = process.first_memory(p, jax.tree.map(lambda part: part[0], inputs.surroundings))

    def shifted(start: Any, series: Any) -> Any:
        return jax.tree.map(
            lambda one, rest: jnp.concatenate([one[None], rest[:-1]]), start, series
        )

    last = shifted(first.last, states)
    adults = jax.vmap(process.adults_of)(last, states)
    shares = _length_shares(states, inputs)
    flows = jax.vmap(process.one_year, (None, None, 0, 0, 0, 0))(
        p, inputs.switches, states, adults, shares, years
    )
    parents = shifted(first.parents_kt, shifted(first.parents_kt, flows.spawners_kt))
    memory = Memory(
        last,
        shifted(first.left_billions, flows.left_billions),
        parents,
        shifted(first.parents_kt, parents),
        shifted(first.surroundings, inputs.surroundings),
    )
    is_first = 1.0 * (np.arange(len(cod)) == 0)
    expected, spread = jax.vmap(process.next_state, (None, 0, 0, 0, 0))(
        p, memory, states, inputs.surroundings, is_first
    )
    return Course(states, adults, flows, memory, expected, spread, cod)


def log_density(course: Course, vector: Array, inputs: Inputs) -> Array:
    """Of the sampled vector, given the parameters. Any part that is unused is standard normal."""
    used = jnp.append(jnp.repeat(inputs.yearly.year_used, len(STATE_PARTS)), inputs.gaps.used)
    spread = course.spread._replace(lengths=course.spread.lengths + CENTRAL_CM)
    mean, sd = packed(course.expected, inputs), packed(spread, inputs)
    return norm.logpdf(vector, used * mean, used * sd + (1 - used)).sum()


def simulated(p: Parameters, deviates: State, inputs: Inputs) -> Array:
    """The sampled vector of a stock that is run forward, with these standard normal `deviates`."""
    first = process.first_memory(p, jax.tree.map(lambda part: part[0], inputs.surroundings))

    def step(carried: tuple[Memory, Array], given: Any) -> tuple[tuple[Memory, Array], State]:
        (memory, spawners), (year, surroundings, noise, is_first) = carried, given
        now = process.drawn_state(p, memory, noise, surroundings, is_first, year.sizes)
        adults = process.adults_of(memory.last, now)
        shares = process.length_shares(year.sizes, now.lengths)
        flows = process.one_year(p, inputs.switches, now, adults, shares, year)
        following = Memory(now, flows.left_billions, spawners, memory.parents_kt, surroundings)
        return (following, flows.spawners_kt), now

    is_first = 1.0 * (np.arange(len(deviates.mortality)) == 0)
    given = (_years(p, inputs)[0], inputs.surroundings, deviates, is_first)
    return packed(jax.lax.scan(step, (first, first.parents_kt), given)[1], inputs)
