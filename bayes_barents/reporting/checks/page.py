"""The report of a check."""

from pathlib import Path

import numpy as np
import pandas as pd

from bayes_barents.checks.advice_sensitivity import POWERS
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.hindcast import GOOD_COVERAGE
from bayes_barents.checks.loo import MAX_PARETO_K
from bayes_barents.formatting import MISSING, percent
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.reporting.cells import figure_of, outcome_cells, rounded
from bayes_barents.reporting.checks.calibration import calibration_blocks
from bayes_barents.reporting.checks.leave_out import leave_out_blocks
from bayes_barents.reporting.checks.residuals import residual_blocks
from bayes_barents.reporting.checks.retro import retro_blocks
from bayes_barents.reporting.checks.risk import risk_blocks
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Bullets,
    Content,
    Figure,
    Section,
    Table,
)
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, GREY, INK, RED, finish, new_axes
from bayes_barents.reporting.frame import alerts_of, changes_of, render_with_notes
from bayes_barents.reporting.sections.advice import escapement_in_words
from bayes_barents.reporting.sections.simulations.movement.held_out import held_out_blocks
from bayes_barents.specification.revisions import older_revision_caution


def alerts_for(result: Evaluation) -> list[str]:
    """A check on simulated data uses none of the fit's draws, and no observed values."""
    if result.kind in ("calibration", "risk"):
        return older_revision_caution(result.fit.model, result.fit.spec.revision)
    return alerts_of(result.fit)


def sentences_of(result: Evaluation) -> list[str]:
    verdict = {True: "Passed. ", False: "Not passed. ", None: ""}[result.passed]
    return [verdict + result.sentence, *changes_of(result.fit)]


def blocks_of(result: Evaluation) -> list[Block]:
    is_held_out = (result.kind, result.fit.model) == ("hindcast", "movement")
    return (held_out_blocks if is_held_out else _BLOCKS[result.kind])(result)


def write_evaluation(result: Evaluation, path: Path) -> Path:
    fit = result.fit
    with drawing.house_style():
        blocks = blocks_of(result)
    opening: list[Content] = [*map(Alert, alerts_for(result)), Bullets(sentences_of(result))]
    record = f"The check is of the {fit.model} fit with the fingerprint {fit.fingerprint}."
    section = Section("Findings", [Block("", opening), *blocks, Block("", [record])])
    return render_with_notes(result.name, [(fit.data.name, fit.data.notes)], [section], path)


def _hindcast(result: Evaluation) -> list[Block]:
    table, rule = result.table, result.figures
    axes = new_axes("Above 14 cm in the next survey", "Survey", "kt")
    axes.vlines(table.year, table.q05, table.q95, color=np.where(table.converged, BLUE, GREY))
    axes.plot(table.year, table.q50, "o", color=BLUE, markersize=4, label="Forecast")
    axes.plot(table.year, table.observed_kt, "x", color=INK, label="Found")
    drawing.year_axis(axes, table.year.to_numpy())
    drawing.log_scale(axes, "y")
    forecasts = finish(axes, "Each survey and its forecast from the year before")
    axes = new_axes("Rerun advice, and the catch taken", "Year of the catch", "kt")
    axes.bar(table.year, table.catch_taken_kt, color=GREY, label="Taken")
    axes.plot(table.year, table.advice_kt, "o", color=RED, label="Advice", clip_on=False)
    drawing.year_axis(axes, table.year.to_numpy())
    axes.set_ylim(bottom=0)
    caption = (
        "Bars on the left are 90% intervals. To pass, they should hold "
        f"{percent(GOOD_COVERAGE[0])} to {percent(GOOD_COVERAGE[1])} of the surveys, and the mean "
        "absolute log error of the medians should be below that of “same as last year”."
    )
    options, has_official = result.fit.spec.options, bool(table.official_advice_kt.notna().any())
    assumed = history_of(result.fit.data, options).catches.assumed_kt.index
    cod = "those on record" if options.coming_cod else "carried forward"
    rows = (
        (
            f"{r.year}{'' if r.converged else ', not converged'}",
            rounded(r.observed_kt),
            figure_of(r),
            MISSING if pd.isna(r.observed_kt) else "yes" if r.inside else "no",
            rounded(r.advice_kt),
            rounded(r.catch_taken_kt) + ", assumed" * (r.year in assumed),
            *[rounded(r.official_advice_kt)] * has_official,
        )
        for r in table.itertuples()
    )
    explained = (
        "In kt. Each forecast and advice rests on nothing later than the survey of the year "
        "before. The earlier figures, the cod's above all, are later revisions, and the coming "
        f"winter's cod are {cod}. Taken is the catch of January–April. The "
        f"rule is a risk of {100 * rule['risk']:g}% that "
        f"under {rule['escapement']:,g} kt spawns."
    )
    headers = [
        "Year",
        "Found",
        "Forecast",
        "Inside",
        "Advice",
        "Taken",
        *["Official advice"] * has_official,
    ]
    figure = Figure([forecasts, finish(axes, "Rerun advice and the catch taken")], caption)
    return [
        Block(
            "Year by year", [figure, Table(headers, "l".ljust(len(headers), "r"), rows, explained)]
        )
    ]


def _sensitivity(result: Evaluation) -> list[Block]:
    table, advice = result.table, result.figures["advice"]
    base = table.iloc[0]
    table = table.assign(moved=(table.p_above_escapement - base.p_above_escapement).abs())
    priors = table[table.kind == "prior"].sort_values("moved", ascending=False, na_position="first")

    def listed(rows: pd.DataFrame, failure: str, caption: str) -> Table:
        cells = (
            (r.change, failure, MISSING, MISSING)
            if pd.isna(r.catch_kt)
            else (r.change, *outcome_cells(r))
            for r in pd.concat([table[:1], rows]).itertuples()
        )
        chance = f"Chance of ≥ {escapement_in_words(advice)}"
        return Table(["Change", "Advice (kt)", chance, "SSB (kt)"], "lrrr", cells, caption)

    held = f"The chance and the SSB are those with the advised {advice.catch_kt:,.0f} kt."
    refitted = (
        f"Each is a fit of its own, so differences of up to {3 * advice.catch_error_kt:.0f} kt or "
        f"so can be Monte Carlo error. {held}"
    )
    reweighted = (
        f"The draws are reweighted, as if one prior were raised to the power {POWERS['wider']} or "
        f"{POWERS['narrower']}. That changes its spread by about a tenth, so a prior that is far "
        f"off can matter much more. With a Pareto k above {MAX_PARETO_K} the weights are "
        f"unreliable. Fixed values, and errors that are options, are not scaled. {held}"
    )
    forms = table[table.kind == "option"]
    blocks = [Block("Other forms of the model", [listed(forms, "not converged", refitted)])]
    return [
        *blocks * bool(len(forms)),
        Block("The priors", [listed(priors, "unreliable", reweighted)]),
    ]


_BLOCKS = {
    "residuals": lambda result: residual_blocks(result, in_full=True),
    "leave-out": leave_out_blocks,
    "retro": retro_blocks,
    "hindcast": _hindcast,
    "sensitivity": _sensitivity,
    "calibration": calibration_blocks,
    "risk": risk_blocks,
}
