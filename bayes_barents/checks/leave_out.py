"""How SSB and the advice move when each source of data is left out in turn."""

from typing import Any

import pandas as pd

from bayes_barents.advice.rule import advise
from bayes_barents.checks.evaluation import (
    Evaluation,
    Say,
    as_group,
    left_out,
    require_assessment,
    summary_rows,
)
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.inference.refitting import Refitter
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.sources import without_each_source
from bayes_barents.runtime.job import Job, Work
from bayes_barents.runtime.running import run_pieces
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.registry import definition_of

SERIES = ("spawning_biomass", "consumption", "recruitment")
WHOLE = "all data"
_OF_THE_ADVICE = ("p_above_escapement", "ssb_q05", "ssb_q50", "ssb_q95")


def check_leave_out(fit: Fit, escapement: float, risk: float, say: Say) -> Evaluation:
    """Each row has its own advice, and the chance and the SSB with the whole fit's advice."""
    require_assessment(fit, "leave-out")
    advice = advise(fit, escapement, risk, catches=[])
    if not (sources := [*without_each_source(fit.data, fit.spec)]):
        raise InputError("This fit has only the data that the assessment cannot do without.")
    say(f"Refitting without each of {listing(sources)}")
    rule = (escapement, risk, advice.catch_kt)
    outcomes = run_pieces(Job("refits", _refitter, (fit.spec, fit.data, rule)), sources, say)
    labels, outcomes = [WHOLE, *sources], [_measured(fit, *rule), *outcomes]
    estimates, rows = [], []
    for label, (series, outcome) in zip(labels, outcomes, strict=True):
        estimates.append(as_group(series, label if label == WHOLE else f"without {label}"))
        ssb, whole = (
            one[one.variable == "spawning_biomass"].set_index("year").q50
            for one in (estimates[-1], estimates[0])
        )
        rows.append({"left_out": label, **outcome, "ssb_ratio": (ssb / whole).iloc[:-1].median()})
    columns = ["left_out", "converged", "catch_kt", "catch_error_kt", *_OF_THE_ADVICE, "ssb_ratio"]
    table = pd.DataFrame(rows, columns=columns).replace({"left_out": {WHOLE: "nothing"}})
    unconverged = [f"without {label}" for label in table.left_out[~table.converged]]
    sentence = _in_words(table, advice.year) + left_out(unconverged)
    summary, figures = pd.concat(estimates, ignore_index=True), {"advice": advice}
    title = "Leaving out each source"
    return Evaluation(title, None, sentence, table, "leave-out", fit, summary, figures, unconverged)


def _refitter(spec: Specification, data: Dataset, rule: tuple[float, float, float]) -> Work:
    shared, cases = Refitter(spec, data), without_each_source(data, spec)

    def refit(source: str) -> Any:
        case = cases[source]
        refitter = shared if case.has_same_priors else Refitter(case.spec, case.data)
        quantities = definition_of(spec).quantities(case.spec.options)
        return _measured(refitter.fit(case.spec, case.data, quantities), *rule)

    return refit


def _measured(
    fit: Fit, escapement: float, risk: float, advised_kt: float
) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    outcome: dict[str, Any] = {"converged": fit.converged}
    if fit.converged:
        advice = advise(fit, escapement, risk, catches=[advised_kt])
        held = advice.table[advice.table.catch_kt == advised_kt].iloc[0]
        outcome |= {"catch_kt": advice.catch_kt, "catch_error_kt": advice.catch_error_kt}
        outcome |= {name: float(held[name]) for name in _OF_THE_ADVICE}
    return summary_rows(fit, SERIES), outcome


def _in_words(table: pd.DataFrame, year: int) -> str:
    whole, others = table.iloc[0], table[1:][table.converged[1:]]
    sentence = f"The advice for {year} is {whole.catch_kt:,.0f} kt."
    if others.empty:
        return sentence
    if others.catch_kt.any() or whole.catch_kt:
        moves = (others.catch_kt - whole.catch_kt).abs()
        is_real = moves > 2 * (others.catch_error_kt**2 + whole.catch_error_kt**2) ** 0.5
        verdict = "which is within Monte Carlo error"
        if is_real.any():
            verdict = f"and it moves most without {others.left_out[moves[is_real].idxmax()]}"
        sentence += (
            f" With one source left out it is {others.catch_kt.min():,.0f}–"
            f"{others.catch_kt.max():,.0f} kt, {verdict}."
        )
    else:
        sentence += " It is still none with any one source left out."
    return (
        f"{sentence} The SSB of past years is then typically {others.ssb_ratio.min():.2f} to "
        f"{others.ssb_ratio.max():.2f} times that of the fit to all data."
    )
