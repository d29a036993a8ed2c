"""Does the catch rule keep its promise when the assessment's model is wrong?"""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import pandas as pd

from bayes_barents.checks.evaluation import Evaluation, Say, require_assessment, statistics_of
from bayes_barents.checks.hindcast import GOOD_COVERAGE
from bayes_barents.checks.risk.operating_models import OPERATING_MODELS
from bayes_barents.checks.risk.trials import trial_runner
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.formatting import counted, listing, percent, uncapitalised
from bayes_barents.inference.replicates import LEAST_ESS
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.models.captool.statements import approximation
from bayes_barents.runtime.job import Job
from bayes_barents.runtime.running import run_pieces

REPLICATES = 40
# The realised risk may exceed the rule's own by this much.
TOLERATED_EXCESS = 0.03
_UNITS = {"catch_kt": "kt", "true_risk": "probability", "coverage": "share", "ssb_ratio": "factor"}
_OF_CAPTOOL = ("captool_catch_kt", "captool_true_risk")


def check_risk(
    fit: Fit,
    replicates: int,
    seed: int,
    escapement: float,
    risk: float,
    say: Say,
    chosen: Sequence[str] | None = None,
) -> Evaluation:
    """Fit `replicates` histories of each operating model with the fit's specification."""
    require_assessment(fit, "risk")
    if fit.spec.options.indices:
        raise InputError(
            "The operating models of the check 'risk' cannot simulate your own indices. Run it on "
            "a fit without options.indices."
        )
    require_kind(replicates, Integral, "The number of replicates is a whole number, such as 40")
    require_kind(seed, Integral, "A seed is a whole number, such as 1")
    if replicates < 2 or seed < 0:
        raise InputError("The check 'risk' needs 2 replicates or more, and a seed of 0 or more.")
    models = _numbers_of(chosen)
    pieces = [(model, n) for n in range(replicates) for model in models]
    say(f"Fitting {replicates} histories of each of {counted(len(models), 'operating model')}")
    job = Job("histories", trial_runner, (fit.spec, fit.data, int(seed), escapement, risk))
    names = [OPERATING_MODELS[model].name for model, _ in pieces]
    return evaluated(fit, names, run_pieces(job, pieces, say), escapement, risk)


def _numbers_of(chosen: Sequence[str] | None) -> list[int]:
    names = [model.name for model in OPERATING_MODELS]
    chosen = names if chosen is None else chosen
    require_kind(chosen, (list, tuple), "The operating models are a list, such as ['Reference']")
    for name in chosen:
        if name not in names:
            raise unknown_name("operating model", name, names)
    if not any(model.has_unbiased_survey for model in OPERATING_MODELS if model.name in chosen):
        raise InputError(
            "The check 'risk' needs an operating model with an unbiased survey, such as "
            f"'{names[0]}', since only those are judged."
        )
    return [at for at, name in enumerate(names) if name in chosen]


def evaluated(
    fit: Fit,
    names: Sequence[str],
    results: Sequence[dict[str, Any]],
    escapement: float,
    risk: float,
) -> Evaluation:
    """From each history's result, and the name of its operating model."""
    histories = pd.DataFrame(results).assign(operating_model=names)
    histories["true_risk"] = histories.true_risk.where(histories.catch_kt > 0)
    histories = histories.reindex(columns=[*dict.fromkeys([*histories, *_OF_CAPTOOL])])
    is_open = histories.captool_catch_kt > 0
    histories["captool_true_risk"] = histories.captool_true_risk.where(is_open)
    by_model = histories.groupby("operating_model", sort=False)
    table = by_model.agg(
        histories=("catch_kt", "size"),
        open=("true_risk", "count"),
        realised_risk=("true_risk", "mean"),
        risk_error=("true_risk", "sem"),
        coverage=("coverage", "mean"),
        coverage_error=("coverage", "sem"),
        ssb_ratio=("ssb_ratio", "median"),
        mean_catch_kt=("catch_kt", "mean"),
        diverged=("has_diverged", "sum"),
        slow=("ess", lambda ess: (~(ess >= LEAST_ESS)).sum()),
    ).reset_index()
    above = by_model[["inside_above_blim", "years_above_blim"]].sum()
    table["coverage_above_blim"] = (above.inside_above_blim / above.years_above_blim).to_numpy()
    unbiased = [model.name for model in OPERATING_MODELS if model.has_unbiased_survey]
    table["judged"] = table.operating_model.isin(unbiased)
    is_safe = (table.realised_risk <= risk + TOLERATED_EXCESS) | (table.open == 0)
    table["passed"] = is_safe & table.coverage.between(*GOOD_COVERAGE)
    of_captool = by_model.agg(
        captool_open=("captool_true_risk", "count"),
        captool_realised_risk=("captool_true_risk", "mean"),
        captool_risk_error=("captool_true_risk", "sem"),
        captool_mean_catch_kt=("captool_catch_kt", "mean"),
    )
    table = table.join(of_captool, on="operating_model")

    rows = (
        {"variable": name, "group": model, "unit": unit, **statistics_of(of[name])}
        for model, of in by_model
        for name, unit in _UNITS.items()
    )
    summary = pd.DataFrame(rows).reindex(columns=COLUMNS)
    figures = {"escapement": escapement, "risk": risk, "histories": histories}
    passed = bool(table.passed[table.judged].all())
    sentence = _in_words(table, escapement, risk) + _beside_captool(table, fit)
    return Evaluation(
        "Risk when the model is wrong", passed, sentence, table, "risk", fit, summary, figures
    )


def _in_words(table: pd.DataFrame, escapement: float, risk: float) -> str:
    judged = table[table.judged]
    sentence = (
        f"The rule accepts a risk of {100 * risk:g}% that under {escapement:,g} kt spawns. Under "
        f"the {counted(len(judged), 'operating model')} with an unbiased survey, "
    )
    if judged.open.any():
        sentence += f"the realised risk of an open fishery was {_span(judged.realised_risk, 1)}"
    else:
        sentence += "the fishery was never opened"
    sentence += f", and the 90% intervals held {_span(judged.coverage)} of the true SSBs."
    if len(failed := judged.operating_model[~judged.passed]):
        sentence += f" It falls short under {listing(f'“{uncapitalised(n)}”' for n in failed)}."
    for row in table[~table.judged & (table.open > 0)].itertuples():
        name = uncapitalised(row.operating_model)
        sentence += f" Under “{name}” the risk was {percent(row.realised_risk, 1)}."
    return sentence


def _beside_captool(table: pd.DataFrame, fit: Fit) -> str:
    judged = table[table.judged]
    if not judged.captool_open.any():
        return ""
    method = "an approximation of " * bool(approximation(fit.data)) + "the working group's method"
    return (
        f" On the same histories with an unbiased survey, {method} had a realised risk of "
        f"{_span(judged.captool_realised_risk, 1)}. Its mean catch was "
        f"{judged.captool_mean_catch_kt.mean():,.0f} kt, against the assessment's "
        f"{judged.mean_catch_kt.mean():,.0f}."
    )


def _span(shares: pd.Series, decimals: int = 0) -> str:
    return f"{percent(shares.min(), decimals)} to {percent(shares.max(), decimals)}"
