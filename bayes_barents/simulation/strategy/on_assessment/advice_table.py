"""The management procedure: the catch that `captool` advises, tabulated by survey and cod."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.advice.parts import catch_with_none_spare
from bayes_barents.equations.survival import autumn_carry_over
from bayes_barents.inference.result import Fit
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.captool.projection import fresh_conditions, winters_of
from bayes_barents.runtime.array_types import Values

# The catch is nearly linear in both, so few points will do.
SURVEYS_KT = np.append(0, np.geomspace(100, 50_000, 28))
_COD_POINTS = 6
_REPEATS = 4


class AdviceTable(NamedTuple):
    """Make one with `advice_table_of`."""

    cod: Values  # as factors on the cod of the `captool` fit
    # (rule, cod, survey), kt. It goes on below 0, so that it is smooth where the fishery opens.
    catches: Values

    def advice(self, rule: Array, surveyed_kt: Values, cod: Values) -> Array:
        """In whole kt."""
        by_cod = jax.vmap(jnp.interp, (None, None, 0))(surveyed_kt, SURVEYS_KT, self.catches[rule])
        return jnp.floor(jnp.maximum(jnp.interp(cod, self.cod, by_cod), 0))


def advice_table_of(
    fit: Fit, rules: Sequence[tuple[float, float]], risk: float, cod: np.ndarray, seed: int
) -> AdviceTable:
    """For `rules` of an escapement and an assumed CV of the survey, and the range of `cod`."""
    points = np.linspace(cod.min(), cod.max() + 1e-6, _COD_POINTS)
    tables = [_catches(fit, *rule, risk, points, seed) for rule in rules]
    return AdviceTable(points, np.stack(tables))


def _catches(
    fit: Fit, escapement: float, cv: float, risk: float, cod: np.ndarray, seed: int
) -> np.ndarray:
    """Each survey is complete, and its fish above 14 cm mature."""
    inputs, one = inputs_of(fit.data, fit.spec.options), np.ones(1)
    lists = inputs.lists._replace(
        above_14_cm=one,
        maturing=one[None],
        survey_cv=cv * one,
        survey_mixing=one[None],
        area_ratios=one,
    )
    drawn = fresh_conditions(fit.group("posterior"), lists, np.random.default_rng(seed), _REPEATS)
    drivers = winters_of(drawn, inputs).drivers
    assert drivers
    kept = autumn_carry_over(drawn.autumn_mortality, 1.0)
    january = np.asarray(drawn.maturing_biomass * kept)

    def advised(surveyed_kt: float, factor: float) -> float:
        stock, feeding = surveyed_kt * january, factor * drivers.cod

        def spare(catch: float) -> float:
            balance = drivers.winter(stock, feeding, drivers.predation, catch)
            return float(np.quantile(balance, risk)) - escapement

        return catch_with_none_spare(spare, spare(0.0))

    return np.array([[advised(kt, factor) for kt in SURVEYS_KT] for factor in cod])
