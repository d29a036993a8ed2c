"""How the advice moves with each prior, by power-scaling, and with each other form of the model."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from bayes_barents.advice.projection import projection_of
from bayes_barents.advice.rule import Advice, advise, chance_of, largest_catch
from bayes_barents.checks.evaluation import Evaluation, Say, left_out, refits
from bayes_barents.checks.loo import MAX_PARETO_K
from bayes_barents.formatting import counted, percent, uncapitalised
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import COLUMNS, QUANTILES
from bayes_barents.specification.definition import Projection
from bayes_barents.specification.registry import definition_of

POWERS = {"wider": 0.8, "narrower": 1.25}
_MEASURES = ["catch_kt", "p_above_escapement", *QUANTILES, "pareto_k"]


class _Rule(NamedTuple):
    escapement: float
    risk: float
    advised_kt: float


def check_advice_sensitivity(fit: Fit, escapement: float, risk: float, say: Say) -> Evaluation:
    """Each row has its own advice, and the chance and the SSB with the fit's advice."""
    advice = advise(fit, escapement, risk, catches=[])
    projection, rule = projection_of(fit), _Rule(escapement, risk, advice.catch_kt)
    rows = [{"kind": "base", "change": "As fitted", **_outcome(projection, rule)}]
    say("Scaling the priors")
    for label, weights, shape in scaled_priors(fit):
        outcome = _outcome(projection, rule, weights) if shape <= MAX_PARETO_K else {}
        rows.append({"kind": "prior", "change": label, "pareto_k": shape, **outcome})
    forms, unconverged = definition_of(fit.spec).alternatives(fit.data, fit.spec.options), []
    if forms:
        say(f"Refitting in {counted(len(forms), 'other form')}")
    outcomes = refits(fit, [*forms.values()], partial(_measured, rule), say)
    for label, outcome in zip(forms, outcomes, strict=True):
        rows.append({"kind": "option", "change": label, **outcome})
        unconverged += [uncapitalised(label)] * (not outcome)
    table = pd.DataFrame(rows, columns=["kind", "change", *_MEASURES])
    summary = table.assign(variable="spawning_biomass", year=advice.year, unit="kt")
    summary = summary.rename(columns={"change": "group"}).reindex(columns=COLUMNS)
    table = table.drop(columns=["q25", "q75"]).rename(columns=lambda c: c.replace("q", "ssb_q"))
    sentence = _in_words(table, advice) + left_out(unconverged)
    figures = {"advice": advice}
    title = "Sensitivity of the advice"
    return Evaluation(
        title, None, sentence, table, "sensitivity", fit, summary, figures, unconverged
    )


def power_weights(log_density: np.ndarray, power: float) -> tuple[np.ndarray, float]:
    """Pareto-smoothed weights that raise a density to `power`, and their Pareto k."""
    # ArviZ takes the negative of the log weights, as it does a log likelihood for LOO.
    try:
        with np.errstate(divide="ignore", invalid="ignore"):
            logs, shape = array_stats.psislw((1 - power) * log_density.ravel())
    except ValueError:
        logs = np.nan
    if np.isnan(logs).any():  # it has no tail to fit, or one of ties, and so no weights to rely on
        return np.ones(log_density.shape), np.inf
    return np.exp(logs - logs.max()).reshape(log_density.shape), float(shape)


def scaled_priors(fit: Fit) -> Iterator[tuple[str, np.ndarray, float]]:
    densities = fit.group("log_prior")
    for name in (name for name in fit.spec.priors if name in densities):
        whole = densities[name].to_numpy().reshape(*densities[name].shape[:2], -1).sum(axis=-1)
        if np.ptp(whole):  # a flat prior is the same at any power
            for word, power in POWERS.items():
                yield f"{name}, {word}", *power_weights(whole, power)


def _measured(rule: _Rule, other: Fit) -> dict[str, Any]:
    return _outcome(projection_of(other), rule) if other.converged else {}


def _outcome(
    projection: Projection, rule: _Rule, weights: np.ndarray | None = None
) -> dict[str, Any]:
    ssb = projection.spawning_biomass(rule.advised_kt)
    each = np.broadcast_to(1.0 if weights is None else weights[..., None], ssb.shape)
    quantiles = np.quantile(ssb, [*QUANTILES.values()], weights=each, method="inverted_cdf")
    return {
        "catch_kt": largest_catch(projection, rule.escapement, rule.risk, weights),
        "p_above_escapement": chance_of(projection, rule.advised_kt, rule.escapement, weights),
        **dict(zip(QUANTILES, quantiles, strict=True)),
    }


def _in_words(table: pd.DataFrame, advice: Advice) -> str:
    def span(rows: pd.DataFrame) -> str:
        if rows.catch_kt.any():
            return f"{rows.catch_kt.min():,.0f}–{rows.catch_kt.max():,.0f} kt"
        chances = rows.p_above_escapement
        return f"still none, with a chance of {percent(chances.min())} to {percent(chances.max())}"

    known = table.dropna(subset="catch_kt")
    sentence = f"The advice for {advice.year} is {advice.catch_kt:,.0f} kt."
    for kind, what in (
        ("prior", "any one prior a little wider or narrower"),
        ("option", "the other forms of the model"),
    ):
        if len(rows := known[known.kind == kind]):
            sentence += f" With {what}, it is {span(rows)}."
    if len(unreliable := table.change[table.catch_kt.isna() & (table.kind == "prior")]):
        sentence += f" Too far off to reweight, so perhaps the strongest: {'; '.join(unreliable)}."
    return sentence
