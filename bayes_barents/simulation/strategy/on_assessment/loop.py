"""The closed loop: survey, advice, TAC and the year that follows, under every rule."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.errors import InputError
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.job import Work
from bayes_barents.runtime.replacing import parameters_at
from bayes_barents.simulation.strategy.on_assessment.manager import Manager
from bayes_barents.simulation.strategy.on_assessment.operating_model import (
    Chance,
    Setting,
    Stock,
    a_year_on,
    chances_of,
    surveyed_kt,
)

BATCH = 25


class Rules(NamedTuple):
    """Each part has a value for every rule."""

    table: Values  # its place among the manager's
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
    manager: Manager
    assessed_cod: Values  # the ability that the manager's factors on the cod refer to
    rules: Rules


def batch_runner(study: Study, years: int, seed: int) -> Work:
    """The work on a piece, which is the number of its first sequence. All rules meet its years."""
    count = len(study.stocks.adults)

    def run(first: int) -> np.ndarray:
        # The last batch is filled up, so that all share one compiled program.
        numbers = np.minimum(first + np.arange(BATCH), count - 1)
        each = (chances_of(np.random.default_rng([seed, n]), years, study.setting) for n in numbers)
        chances = jax.tree.map(lambda *parts: np.stack(parts), *each)
        p, stocks = jax.tree.map(lambda part: part[numbers], (study.parameters, study.stocks))
        record = np.array(_batch(study._replace(parameters=p, stocks=stocks), chances))
        if not np.isfinite(record).all():
            raise InputError(
                "A stock grew without limit in these runs. Look for a prior of the fit that is "
                "in the wrong unit, or far too wide."
            )
        return record[:, : count - first].astype(np.float32)

    return run


@jax.jit
def _batch(study: Study, chances: Chance) -> Record:
    def sequence(p: Parameters, start: Stock, years: Chance, rule: Rules) -> Record:
        def step(stock: Stock, chance: Chance) -> tuple[Stock, Record]:
            tac = _tac(study, rule, surveyed_kt(p, study.setting, stock, chance), chance)
            following, outcome = a_year_on(p, study.setting, stock, chance, tac)
            return following, Record(outcome.ssb_kt / p["acoustic_scaling"], outcome.catch_kt, tac)

        with parameters_at(p):
            return jax.lax.scan(step, start, years)[1]

    by_rule = jax.vmap(sequence, (None, None, None, 0))
    return jax.vmap(by_rule, (0, 0, 0, None))(study.parameters, study.stocks, chances, study.rules)


def _tac(study: Study, rule: Rules, found_kt: Array, chance: Chance) -> Array:
    cod = jnp.asarray(study.setting.immature_cod)[chance.cod_place] / study.assessed_cod
    advice = study.manager.advice(jnp.asarray(rule.table), rule.survey_bias * found_kt, cod)
    return jnp.maximum(advice, rule.minimum_kt) * rule.is_fished
