"""The closed loop: a harvest control rule, a year of the operating model, and the next survey."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.fishing import cod_selectivity
from bayes_barents.models.multispecies.dynamics import (
    Fishing,
    State,
    capelin_stock,
    cod_stock,
    fished_out_or_not,
    year,
)
from bayes_barents.models.multispecies.form import KT, ByName, Form
from bayes_barents.models.multispecies.groups import (
    AGE,
    AUTUMN,
    COD,
    QUARTERS,
    QUARTERS_LIVED,
    by_group,
    by_species,
)
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.compiler import compile_in_background, results_of
from bayes_barents.simulation.strategy.futures import Futures, Years
from bayes_barents.simulation.strategy.plan import Options
from bayes_barents.simulation.strategy.procedure import Knowledge, Outlook, outlook_from, surveyed
from bayes_barents.simulation.strategy.rules import Rule, decisions, follows_last_year, sets_f

# Sequences × rules in a batch. Memory goes with this, and not with the number of sequences.
_BATCH = 1000
# The runs start from half the maximum recruitment, with this extra mortality per quarter.
_FIRST_DEATHS = 0.1


class Record(NamedTuple):
    """What truly happened, in kt. The stocks are those of the October that ends a year."""

    quota: Array
    capelin_catch: Array
    cod_catch: Array
    capelin_spawners: Array
    cod_spawners: Array
    capelin_stock: Array
    cod_stock: Array
    herring_stock: Array
    aimed_cod_f: Array


class Decision(NamedTuple):
    """What a rule has set for the coming year, and how it forecasts the next."""

    quota_kt: Values
    cod_f: Values
    # If above 0, the catch is the same share of the true stock as the quota is of this.
    forecast_kt: Values
    follows_last_year: Values


def batch_size(options: Options, rules: Sequence[Rule]) -> int:
    return min(max(_BATCH // len(rules), 1), options.sequences)


def batch_runner(futures: Futures, rules: Sequence[Rule], size: int) -> Callable[[int], Record]:
    """From the number of a batch's first sequence to its record, by sequence, rule and year."""
    count = futures.options.sequences
    first_states = jax.jit(jax.vmap(partial(first_state, futures.form, len(rules))))

    def started(first: int) -> tuple[ByName, Years, Knowledge, State]:
        # A short last batch is filled up, so that all share one program.
        v, years, knowledge = futures.sequences(np.minimum(first + np.arange(size), count - 1))
        return v, years, knowledge, first_states(v)

    by_rule = jax.vmap(partial(_step, futures.form, futures.options), (None, None, None, 0, 0))
    v, years, knowledge, state = started(0)
    idle = np.zeros((size, len(rules)))
    by_f, looks_back = (
        np.tile(of(rules, futures.options), (size, 1)) for of in (sets_f, follows_last_year)
    )
    unfished = Decision(idle, idle, idle, looks_back)
    arguments = (v, _pair(years, 0), knowledge, state, unfished)
    (step,) = results_of([compile_in_background(jax.vmap(by_rule), *arguments, hot=True)])

    def batch(first: int) -> Record:
        v, years, knowledge, state = started(first)
        v, knowledge = jax.device_put((v, knowledge))
        # One year comes first, unfished, so that the rule has a survey.
        decided, records = unfished, []
        for at in range(futures.options.years + 1):
            state, *results = step(v, _pair(years, at), knowledge, state, decided)
            record, outlook = jax.device_get(results)
            records.append(record)
            decided = Decision(*decisions(rules, outlook), by_f * outlook.spawners_kt, looks_back)
        used = min(size, count - first)
        return Record(*np.array(records[1:]).transpose(1, 2, 3, 0)[:, :used])

    return batch


def _pair(years: Years, at: int) -> Years:
    """The calendar years in which a model year starts and ends."""
    return Years(*(values[:, at : at + 2] for values in years))


def first_state(form: Form, copies: int, v: ByName) -> State:
    v = form.completed(v)
    usual = form.usual_conditions(v)
    recruits = by_group(jnp.append(usual.max_recruitment / 2, 0))
    number = recruits * jnp.exp(
        -(by_group(usual.mortality) + _FIRST_DEATHS) * QUARTERS_LIVED[AUTUMN]
    )
    return jax.tree.map(lambda one: jnp.tile(one, (copies, 1)), form.state_with(v, number))


def _step(
    form: Form,
    options: Options,
    v: ByName,
    years: Years,
    knowledge: Knowledge,
    state: State,
    decided: Decision,
) -> tuple[State, Record, Outlook]:
    quota_kt, target_f, forecast_kt, looks_back = map(jnp.asarray, decided)

    def remaining(stock: Array, quota: Array) -> Array:
        over_forecast = jnp.where(forecast_kt > 0, KT * stock / forecast_kt, 1)
        return fished_out_or_not(stock, jnp.where(quota > 0, quota * over_forecast, 0))

    v = form.completed(v)
    p = form.parameters(v)
    conditions = form.conditions(v, years.departures[0], years.departures[1], years.herring[1])
    pattern = cod_selectivity(AGE[COD], options.cod_selection_age, options.cod_selection_slope)
    aimed = target_f * np.tile(pattern, (len(QUARTERS), 1))
    # A cod quota that is set from too high an estimate takes too large a share.
    fishing = Fishing(aimed * years.errors[0, 0], quota_kt / KT * np.array([0, 1, 0]))
    after, outcome = year(state, p, conditions, fishing, remaining)
    record = Record(
        quota=quota_kt,
        capelin_catch=KT * outcome.capelin_catch[1],
        cod_catch=KT * outcome.flows.cod_catch.sum(),
        capelin_spawners=KT * outcome.ssb[1],
        cod_spawners=KT * outcome.ssb[0],
        capelin_stock=KT * capelin_stock(after),
        cod_stock=KT * cod_stock(after),
        herring_stock=KT * by_species(after.biomass)[2],
        aimed_cod_f=target_f,
    )
    survey = surveyed(after, years.errors[1], p)
    outlook = outlook_from(survey, p, conditions, looks_back, aimed, knowledge, quota_kt)
    return after, record, outlook
