"""The errors of each observation and process in single posterior draws, in standard deviations.

If the model is right, a draw from the posterior is as good as the truth. So the residuals of one
draw are independent and standard normal, which those of the posterior mean are not.
"""

from collections.abc import Mapping
from typing import NamedTuple

import jax
import numpy as np
import pandas as pd
import xarray as xr
from jax import Array
from scipy import stats

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.recruitment import without_failures
from bayes_barents.errors import NotComputableError
from bayes_barents.models.assessment.data.arrays import AGE_LABELS, Inputs
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.assessment.dimensions import CENTRING
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.trajectory import trajectory_of
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.compiler import compile_in_background
from bayes_barents.runtime.remembering import remembered
from bayes_barents.specification.definition import Specification

YEAR_EFFECT = "Survey's year effect"
_SPREADS = {"maturing_length_error": "maturing_length_sd", "survey_effect": "survey_cv"}
_ROUNDING = 0.01  # well above what the rounding of the stored draws can add up to
_DEVIATES = ("cod_deviate", "predation_deviate", "catch_deviate")


class Residuals(NamedTuple):
    cells: pd.DataFrame  # kind, series, year and group
    values: np.ndarray  # (draw, cell)
    year_effect: np.ndarray | None = None  # (draw, year), in every draw of the fit


class _Worked(NamedTuple):
    observed: dict[str, Array]
    recruitment: Array
    survival: Array
    mortality: Array
    maturing_kt: Array


def residuals_of(
    posterior: xr.Dataset,
    data: Dataset,
    spec: Specification,
    count: int,
    observed: Mapping[str, np.ndarray] | None = None,
) -> Residuals:
    """Of `count` draws that are spread evenly over the chains.

    `observed` are the values that were fitted, by observation, if they are not the data's own.
    """
    history = history_of(data, spec.options)
    inputs, draws = inputs_of(history), _thinned(posterior, count)
    for name, values in (observed or {}).items():
        inputs.observations[name] = inputs.observations[name]._replace(value=values)
    p = _parameters(draws, spec, len(history.years))
    given = (p, draws["states"], jax.tree.map(lambda values: np.asarray(values, float), inputs))

    def of_each_draw() -> _Worked:
        return compile_in_background(jax.vmap(_worked, (0, 0, None)), *given).result()(*given)

    worked = _Worked(*remembered(of_each_draw, given))
    if not np.allclose(worked.maturing_kt, draws["maturing_biomass"], rtol=_ROUNDING):
        raise NotComputableError("the stored draws do not follow from this version's equations")
    years, recruits = history.years, worked.recruitment
    found = [
        *_of_observations(worked, history, inputs),
        _series("Recruitment at age 1", years, recruits),
        _series("Survival of a cohort", years, worked.survival, AGE_LABELS[2:]),
        # The last of each is still to come.
        _series("Natural mortality", years[:-1], worked.mortality[:, :-1]),
        _series("Predation", history.springs[:-1], draws["predation_deviate"][:, :-1]),
    ]
    labels = {"survey_effect": YEAR_EFFECT, "maturing_length_error": "Maturing length"}
    for name, label in labels.items():
        spread = p[_SPREADS[name]][:, None]
        if spread.all() and (name == "survey_effect" or spec.options.ogive == "fitted"):
            found.append(_series(label, years, p[name] / spread))
    cells = pd.concat([one.cells for one in found], ignore_index=True)
    every = _parameters(_thinned(posterior), spec, len(years))
    spread = every["survey_cv"][:, None]
    year_effect = every["survey_effect"] / spread if spread.all() else None
    return Residuals(cells, np.hstack([one.values for one in found]), year_effect)


def _thinned(posterior: xr.Dataset, count: int | None = None) -> dict[str, np.ndarray]:
    total = posterior.sizes["chain"] * posterior.sizes["draw"]
    chosen = np.unique(np.linspace(0, total - 1, count or total).astype(int))
    return {
        str(name): values.to_numpy().reshape(total, *values.shape[2:])[chosen]
        for name, values in posterior.items()
    }


def _parameters(
    draws: dict[str, np.ndarray], spec: Specification, years: int
) -> dict[str, np.ndarray]:
    """As the model's equations take them, with a first axis for the draws."""
    if spec.extension or not {"states", "survey_effect_scaled", *_DEVIATES} <= {*draws}:
        raise NotComputableError("the fit was extended by a script, or lacks some of its draws")
    count = len(draws["states"])
    # A fit of an older revision has no draws of what that revision held fixed.
    fixed = {name: prior.parameters["c"] for name, prior in spec.priors.items() if prior.is_fixed}
    p = {name: np.full((count, *np.shape(c)), c, float) for name, c in fixed.items()}
    p |= {name: draws[name] for name in (*spec.priors, *_DEVIATES) if name in draws}
    for name, spread in _SPREADS.items():
        power = 1 if spread in fixed else 1 - CENTRING[name]
        p[name] = draws.get(f"{name}_scaled", np.zeros(years)) * p[spread][:, None] ** power
    return p | {"predation_effect": p["predation_sd"][:, None] * p["predation_deviate"]}


def _worked(p: Parameters, vector: Array, inputs: Inputs) -> _Worked:
    trajectory, observed = trajectory_of(p, vector, inputs), {}
    for kind in OBSERVATIONS:
        if (cells := inputs.observations[kind.name]).place.size:
            centre, scale = kind.expected(p, trajectory, inputs)
            observed[kind.name] = (cells.value - centre) / scale
    process = jax.tree.map(
        lambda state, mean, sd: (state - mean) / sd,
        *(trajectory.states, trajectory.expected, trajectory.spread),
    )
    recruits = without_failures(process.log_recruits, p["recruitment_failure"])
    return _Worked(
        observed, recruits, process.log_older, process.mortality, trajectory.flows.maturing_kt
    )


def _of_observations(worked: _Worked, history: History, inputs: Inputs) -> list[Residuals]:
    found = []
    for kind in (kind for kind in OBSERVATIONS if kind.name in worked.observed):
        values = np.asarray(worked.observed[kind.name])
        if kind.degrees_of_freedom:
            tail = stats.t.sf(np.abs(values), kind.degrees_of_freedom)
            values = np.sign(values) * stats.norm.isf(tail)
        groups = np.array(kind.columns(history.options) or [""])
        row, column = np.divmod(inputs.observations[kind.name].place, len(groups))
        years = history.springs if kind.timing == "winter" else history.years
        cells = {"series": kind.quantity.label, "year": years[row], "group": groups[column]}
        found.append(Residuals(pd.DataFrame({"kind": "observation", **cells}), values))
    return found


def _series(
    label: str, years: np.ndarray, values: np.ndarray | Array, groups: tuple[str, ...] = ("",)
) -> Residuals:
    cells = {"series": label, "year": years.repeat(len(groups)), "group": groups * len(years)}
    flat = np.asarray(values).reshape(len(values), -1)
    return Residuals(pd.DataFrame({"kind": "process", **cells}), flat)
