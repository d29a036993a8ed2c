"""The closed loop: survey, advice, TAC and the year that follows, under every rule."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.job import Work
from bayes_barents.runtime.replacing import parameters_at
from bayes_barents.simulation.strategy.on_assessment.advice_table import AdviceTable
from bayes_barents.simulation.strategy.on_assessment.operating_model import (
    RandomYear,
    Setting,
    Stock,
    a_year_on,
    random_years,
    surveyed_kt,
)
from bayes_barents.simulation.strategy.performance import require_finite

BATCH = 25


class Rules(NamedTuple):
    """Each part has a value for every rule."""

    table: Values  # its place in the `AdviceTable`
    minimum_kt: Values
    survey_bias: Values
    is_fished: Values


class Record(NamedTuple):
    """By sequence, rule and year. The SSB is on the survey's scale, as B_lim is."""

    capelin_spawners: Values
    capelin_catch: Values
    quota: Values


class Study(NamedTuple):
    parameters: Parameters  # by sequence, as the stocks are
    stocks: Stock
    setting: Setting
    advice_table: AdviceTable
    assessed_cod: Values  # the predation ability at which the table's factor on the cod is 1
    rules: Rules


def batch_runner(study: Study, years: int, seed: int) -> Work:
    """From the number of a batch's first sequence to its record. All rules meet the same years."""
    count = len(study.stocks.adults)

    def run(first: int) -> np.ndarray:
        # The last batch is filled up, so that all share one compiled program.
        numbers = np.minimum(first + np.arange(BATCH), count - 1)
        each = (
            random_years(np.random.default_rng([seed, n]), years, study.setting) for n in numbers
        )
        futures = jax.tree.map(lambda *parts: np.stack(parts), *each)
        p, stocks = jax.tree.map(lambda part: part[numbers], (study.parameters, study.stocks))
        record = np.array(_batch(study._replace(parameters=p, stocks=stocks), futures))
        require_finite(record)
        return record[:, : count - first].astype(np.float32)

    return run


@jax.jit
def _batch(study: Study, futures: RandomYear) -> Record:
    def sequence(p: Parameters, start: Stock, years: RandomYear, rule: Rules) -> Record:
        def step(stock: Stock, random: RandomYear) -> tuple[Stock, Record]:
            tac = _tac(study, rule, surveyed_kt(p, study.setting, stock, random), random)
            following, outcome = a_year_on(p, study.setting, stock, random, tac)
            return following, Record(outcome.ssb_kt / p["acoustic_scaling"], outcome.catch_kt, tac)

        with parameters_at(p):
            return jax.lax.scan(step, start, years)[1]

    by_rule = jax.vmap(sequence, (None, None, None, 0))
    return jax.vmap(by_rule, (0, 0, 0, None))(study.parameters, study.stocks, futures, study.rules)


def _tac(study: Study, rule: Rules, found_kt: Array, random: RandomYear) -> Array:
    cod = jnp.asarray(study.setting.immature_cod)[random.cod_place] / study.assessed_cod
    advice = study.advice_table.advice(jnp.asarray(rule.table), rule.survey_bias * found_kt, cod)
    return jnp.maximum(advice, rule.minimum_kt) * rule.is_fished
