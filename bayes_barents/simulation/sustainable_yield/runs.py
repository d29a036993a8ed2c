"""The stock over many years, for every draw, fishing pattern and level of fishing at once."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.runtime.array_types import Tree, Values
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.simulation.sustainable_yield.population import (
    HARDEST_FISHING,
    LEAST_LEFT,
    PATTERNS,
    Curve,
    Deviations,
    Flows,
    Parameters,
    Rule,
    State,
    first_state,
    one_year,
    size_table,
)

# -ln of the share of a year's SSB that the fishery leaves. Fine where curves are steep.
FISHING_MORTALITIES = HARDEST_FISHING * np.linspace(0, 1, 40) ** 2
AVERAGED_YEARS = 20
UNCOUNTED_YEARS, NOISY_YEARS = 30, 100
_BATCH = 20


class Equilibria(NamedTuple):
    """Means of the last years, in kt, with the shape (draw, pattern, fishing mortality)."""

    catch: np.ndarray
    ssb: np.ndarray
    stock: np.ndarray
    natural_deaths: np.ndarray
    swing: np.ndarray  # the range of the SSB in those years
    length: np.ndarray  # cm, also by age
    weight: np.ndarray  # g, also by age


class Outcomes(NamedTuple):
    """Over the noisy years, with the shape (draw, pattern, escapement)."""

    catch: np.ndarray  # mean kt
    ssb: np.ndarray
    risk: np.ndarray  # share of years below the limit
    closed: np.ndarray  # share of years without a catch


def equilibria(parameters: Parameters, curve: Curve, years: int) -> Equilibria:
    """`parameters` has a leading axis of draws."""
    return _over_draws(partial(_equilibria, curve=curve, years=years), parameters)


def outcomes(
    parameters: Parameters,
    deviations: Deviations,
    curve: Curve,
    escapements: np.ndarray,
    limit: float,
) -> Outcomes:
    """`deviations` has the shape (draw, year). All patterns and escapements meet the same years."""
    run = partial(_outcomes, escapements=escapements, limit=limit, curve=curve)
    deviations = Deviations(*map(jnp.asarray, np.broadcast_arrays(*deviations)))
    return _over_draws(run, parameters, deviations)


@partial(jax.jit, static_argnames=("curve", "years"))
def _equilibria(batch: Parameters, curve: Curve, years: int) -> Equilibria:
    def one(parameters: Parameters, winter_ratio: Array, mortality: Array) -> Equilibria:
        start, year = _stepper(parameters, curve, lambda *_: jnp.exp(-mortality), winter_ratio)
        usual = Deviations()
        state = jax.lax.fori_loop(0, years, lambda _, state: year(state, usual)[0], start)
        end, flows = jax.lax.scan(lambda state, _: year(state, usual), state, length=AVERAGED_YEARS)
        found = (
            (flows.autumn_catch + flows.winter_catch).mean(),
            flows.ssb.mean(),
            flows.stock.mean(),
            flows.natural_deaths.mean(),
            jnp.ptp(flows.ssb),
            end.sizes.length,
            end.sizes.weight,
        )
        return Equilibria._make(found)

    return jax.lax.map(lambda draw: _on_grid(partial(one, draw), FISHING_MORTALITIES), batch)


@partial(jax.jit, static_argnames="curve")
def _outcomes(
    batch: Parameters, by_draw: Deviations, escapements: Array, limit: Array, curve: Curve
) -> Outcomes:
    def one(
        parameters: Parameters, deviations: Deviations, winter_ratio: Array, target: Array
    ) -> Outcomes:
        def rule(expected: Array, unfished: Array) -> Array:
            taken = jnp.maximum(expected - target, 0) / jnp.maximum(unfished, 1e-100)
            return jnp.maximum(1 - taken, LEAST_LEFT)

        start, year = _stepper(parameters, curve, rule, winter_ratio)
        flows = jax.lax.scan(year, start, deviations)[1]
        catch = (flows.autumn_catch + flows.winter_catch)[UNCOUNTED_YEARS:]
        ssb = flows.ssb[UNCOUNTED_YEARS:]
        yearly = (catch, ssb, ssb < limit, catch < 1e-6)
        return Outcomes._make(values.mean(dtype=float) for values in yearly)

    return jax.lax.map(lambda draw: _on_grid(partial(one, *draw), escapements), (batch, by_draw))


def _stepper(
    parameters: Parameters, curve: Curve, rule: Rule, winter_ratio: Array
) -> tuple[State, Callable[[State, Deviations], tuple[State, Flows]]]:
    table = size_table(parameters)

    def year(state: State, deviations: Deviations) -> tuple[State, Flows]:
        following, (biomass, _) = one_year(
            state, deviations, parameters, table, curve, rule, winter_ratio
        )
        return following, biomass

    return first_state(table, parameters), year


def _on_grid(run: Callable[[Array, Array], Tree], levels: Values) -> Tree:
    ratios = jnp.array([*PATTERNS.values()])
    return jax.vmap(jax.vmap(run, (None, 0)), (0, None))(ratios, jnp.asarray(levels))


@steady_conditions()
def _over_draws(run: Callable[..., Tree], *arguments: object) -> Tree:
    """In batches of one size, on threads. One draw at a time stays in the processor's cache."""
    count = len(jax.tree.leaves(arguments)[0])
    batches = np.resize(np.arange(count), (-(-count // _BATCH), _BATCH))

    def one(draws: np.ndarray) -> Tree:
        return jax.device_get(run(*jax.tree.map(lambda x: np.asarray(x)[draws], arguments)))

    first = one(batches[0])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        parts = [first, *pool.map(one, batches[1:])]
    return jax.tree.map(lambda *pieces: np.concatenate(pieces)[:count], *parts)
