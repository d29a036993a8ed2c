"""The simulator run through the surveyed years, in JAX.

As in the paper, each year's recruitment is estimated, and its half value then follows from the SSB.
The sampler therefore moves `states` that the data determine well: recruitment, mortality and
growth. A year has one state for each of the form's series. Their density follows from that of the
yearly departures, by a change of variables.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.stats import norm

from bayes_barents.equations.survival import after_catch
from bayes_barents.models.multispecies.data import Records
from bayes_barents.models.multispecies.dynamics import Outcome, State, half_value_factors, year
from bayes_barents.models.multispecies.form import (
    KT,
    ByName,
    Form,
    curve_of,
    inverse_softplus,
    softplus,
    ungrazed_feeding_level,
)
from bayes_barents.models.multispecies.groups import CAPELIN, COD, HERRING, IS_COD
from bayes_barents.runtime.array_types import Values

_MORTALITY = 2  # its place among the series
# A past catch never took the last spawner, for the stock is still there.
_OUT_OF_REACH = 0.02
# The states' units. Chains start within 1 of `USUAL_STATES`, so 1 must be a plausible step.
_UNITS = np.array([0.5, 0.5, 0.1, 0.1, 0.1])
USUAL_STATES = np.array([0.5, 5.5, 0.1, -0.4, -1.9]) / _UNITS


class Trajectory(NamedTuple):
    october: State  # of each survey
    outcome: Outcome  # of each year between two
    departures: Array  # including the part that temperature explains
    log_jacobian: Array  # of the change from states to departures


@dataclass(frozen=True, eq=False)
class History:
    form: Form
    records: Records

    def trajectory(self, v: ByName, states: Array) -> Trajectory:
        states = states * _UNITS[None]
        departures = states - self._shift(v, states[:, _MORTALITY])
        log_recruits = departures[1:, :2]
        october, outcome = self._run(v, departures, jnp.exp(log_recruits))
        # Only the SSB over the half value counts.
        log_ssb = jnp.log(outcome.ssb / half_value_factors(outcome.ssb, v["half_value_power"]))
        deviations, slopes = jax.vmap(curve_of(v).deviation_of)(log_recruits, log_ssb)
        departures = departures.at[1:, :2].set(deviations)
        log_jacobian = len(states) * np.log(_UNITS).sum() - jnp.log(slopes).sum()
        return Trajectory(october, outcome, departures, log_jacobian)

    def log_density(self, v: ByName, trajectory: Trajectory) -> Array:
        unexplained = trajectory.departures - self._by_temperature(v)
        mean, sd = self.form.autoregression(v).conditionals(unexplained)
        return norm.logpdf(unexplained, mean, sd).sum() + trajectory.log_jacobian

    def drawn_states(self, v: ByName, deviates: Array) -> Array:
        """From the prior: the inverse of `trajectory`, with recruitment from the SSB."""
        departures = self.form.autoregression(v).drawn(deviates) + self._by_temperature(v)
        outcome = self._run(v, departures, None)[1]
        states = departures.at[1:, :2].set(jnp.log(outcome.recruits))
        states += self._shift(
            v, departures[:, _MORTALITY] + inverse_softplus(v["capelin_mortality"])
        )
        return states / _UNITS[None]

    def _run(self, v: ByName, departures: Array, recruits: Array | None) -> tuple[State, Outcome]:
        form, records = self.form, self.records
        p, herring = form.parameters(v), records.herring.to_numpy()
        conditions = jax.vmap(partial(form.conditions, v))(
            departures[:-1], departures[1:], herring[3:]
        )
        numbers: list[Values | int] = [
            v["first_cod"],
            records.first_cod,
            v["first_capelin"],
            0,
            herring[2::-1],
            0,
        ]

        def step(state: State, given: Any) -> Any:
            conditions, fishing, recruits, later = given
            own = p._replace(maturing_length=p.maturing_length + later * IS_COD)
            after, outcome = year(state, own, conditions, fishing, _remaining, recruits)
            return after, (state, outcome)

        first = form.state_with(
            v, jnp.hstack(numbers), jnp.append(v["first_cod_growth"], np.ones(2))
        )
        later = v["early_cod_maturation"] * (records.years[1:] < form.options.cod_ogive_from)
        last, (earlier, outcome) = jax.lax.scan(
            step, first, (conditions, records.fishing, recruits, later)
        )
        return jax.tree.map(lambda a, b: jnp.vstack([a, b]), earlier, last), outcome

    def _shift(self, v: ByName, inverse_softplus_mortality: Array) -> Array:
        """What is added to the departures, or to log recruitment, to give the states.

        It changes only the sampler's geometry. The states are then near to what is observed: growth
        at the usual feeding level, and the capelin that live to their first survey.
        """
        p, years = self.form.parameters(v), len(inverse_softplus_mortality)
        level, mortality = ungrazed_feeding_level(p), softplus(inverse_softplus_mortality)
        herring = self.records.herring.to_numpy()
        max_intake = p.max_consumption * jnp.exp(p.consumption_power * p.recruit_log_weight)
        hunting = (max_intake * (1 - level) / p.feeding_half_value)[HERRING.start]
        eaten = (
            v["fry_suitability"]
            * v["fry_suitability_factor"]
            * hunting
            * (herring[1:-2] + herring[2:-1])
        )
        fry_deaths = jnp.append(0, eaten + mortality[:-1] + 4 * mortality[1:])
        columns: list[Any] = [
            0.0,
            -fry_deaths,
            inverse_softplus(v["capelin_mortality"]),
            jnp.log(v["capelin_length_growth"] * level[CAPELIN.start]),
            jnp.log(v["cod_weight_growth"] / KT * (level - p.maintenance)[COD.start]),
        ]
        return jnp.column_stack([jnp.broadcast_to(column, years) for column in columns])

    def _by_temperature(self, v: ByName) -> Array:
        return self.form.by_temperature(v, self.records.temperature.fillna(0).to_numpy())


def _remaining(stock: Array, catch: Array) -> Array:
    return after_catch((1 - _OUT_OF_REACH) * stock, catch) + _OUT_OF_REACH * stock
