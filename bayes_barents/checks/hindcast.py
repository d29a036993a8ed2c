"""Forecasts of the next survey from past data only, and the advice of each such year."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.advice.rule import advise
from bayes_barents.checks.evaluation import (
    Evaluation,
    Say,
    as_group,
    history_to_peel,
    left_out,
    peeled_years,
    reruns,
    summary_rows,
)
from bayes_barents.formatting import counted, percent, year_ranges
from bayes_barents.inference.result import Fit

GOOD_COVERAGE = (0.8, 0.97)


def check_hindcast(fit: Fit, peels: int, escapement: float, risk: float, say: Say) -> Evaluation:
    history = history_to_peel(fit, "hindcast", peels)
    surveys = history.surveys
    # A survey that missed part of the stock is raised to the whole, which is what is forecast.
    raised = pd.Series(surveys.maturing_kt / surveys.coverage.low, history.years).dropna()
    seen = raised.mask(raised.index.isin(history.years[surveys.is_coverage_unknown]))
    years, unsurveyed = peeled_years(history, peels)
    lacking = [year + 1 for year in (*years, *unsurveyed) if not {year, year + 1} <= {*seen.index}]
    official = fit.data.rows("official_advice").set_index("year").advice_kt
    caught = fit.group("posterior").winter_catch.median(("chain", "draw")).to_series()
    estimates, rows = [], []
    years = [year for year in years if year + 1 not in lacking]
    pasts = reruns(fit, years, partial(_measured, escapement, risk), say)
    for last, (summary, draws, outcome) in zip(years, pasts, strict=True):
        estimates.append(as_group(summary, f"up to {last}"))
        row = {"year": last + 1, "catch_taken_kt": caught[last + 1], **outcome}
        rows.append(row | scores(draws, seen[last + 1], seen[last]))
    order = [*scores(np.ones(2), 1, 1), "converged", "advice_kt", "p_unfished", "catch_taken_kt"]
    table = pd.DataFrame(rows[::-1], columns=["year", *order])
    table["official_advice_kt"] = table.year.map(official).astype(float)
    if table.observed_kt.isna().any():
        table["inside"] = table.inside.astype("boolean").mask(table.observed_kt.isna())
    is_scored = table.naive_log_error.notna()
    unconverged = [f"up to {year - 1}" for year in table.year[~table.converged]]
    passed, sentence, figures = None, "No refit has converged.", {}
    if table.converged.any():
        sentence = f"No survey can be scored.{left_out(unconverged)}"
    if len(scored := table[table.converged & is_scored]):
        figures = overall(scored)
        is_calibrated = GOOD_COVERAGE[0] <= figures["coverage"] <= GOOD_COVERAGE[1]
        passed = bool(is_calibrated and figures["relative_error"] < 1)
        sentence = (
            f"Of {counted(len(scored), 'survey')} ({year_ranges(scored.year)}), "
            f"{scored.inside.sum()} fell inside their 90% forecast intervals "
            f"({percent(figures['coverage'])}). The error is {figures['relative_error']:.2f} times "
            f"that of “same as last year”, and the CRPS on the log scale {figures['crps']:.2f} "
            f"against its {figures['naive_error']:.2f}.{left_out(unconverged)}"
        )
    if lacking:
        sentence += f" For want of a survey, {year_ranges(lacking)} cannot be scored."
    if not is_scored.all():
        sentence += (
            f" The scores leave out {year_ranges(table.year[~is_scored])}, since that survey or "
            "the one before it covered an unknown share of the stock."
        )
    if fit.spec.options.mortality_covariates:
        sentence += (
            " Each rerun has its last year's covariates of mortality, which flatters it unless "
            "those were known that October."
        )
    figures |= {"escapement": escapement, "risk": risk}
    summary = pd.concat(estimates[::-1], ignore_index=True)
    return Evaluation(
        "Hindcast", passed, sentence, table, "hindcast", fit, summary, figures, unconverged
    )


def _measured(escapement: float, risk: float, past: Fit) -> tuple[Any, np.ndarray, dict[str, Any]]:
    outcome: dict[str, Any] = {"converged": past.converged}
    if past.converged:
        advice = advise(past, escapement, risk, catches=[])
        outcome |= {"advice_kt": advice.catch_kt, "p_unfished": advice.table.p_above_escapement[1]}
    draws = past.group("posterior").next_survey.to_numpy().ravel()
    return summary_rows(past, ["next_survey"]), draws, outcome


def scores(draws: np.ndarray, observed: float, last_year: float) -> dict[str, Any]:
    """Errors are on the log scale, where a collapse counts as much as a peak."""
    low, median, high = np.quantile(draws, [0.05, 0.5, 0.95])
    return {
        "observed_kt": observed,
        "q05": low,
        "q50": median,
        "q95": high,
        "inside": bool(low <= observed <= high),
        "log_error": np.log(median / observed),
        "naive_log_error": np.log(last_year / observed),
        "crps": crps(np.log(draws), np.log(observed)),
    }


def crps(draws: np.ndarray, observed: float) -> float:
    """E|X - y| - E|X - X'| / 2. For a point forecast it is the absolute error."""
    ranks = (np.arange(len(draws)) + 0.5) / len(draws)
    return float(np.abs(draws - observed).mean() - np.mean((2 * ranks - 1) * np.sort(draws)))


def overall(table: pd.DataFrame) -> dict[str, Any]:
    error, naive = (float(table[name].abs().mean()) for name in ("log_error", "naive_log_error"))
    return {
        "coverage": float(table.inside.mean()),
        "crps": float(table.crps.mean()),
        "error": error,
        "naive_error": naive,
        "relative_error": error / naive if naive else np.inf,
    }
