"""The report of `check risk`."""

import numpy as np
import pandas as pd

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.hindcast import GOOD_COVERAGE
from bayes_barents.checks.risk import TOLERATED_EXCESS
from bayes_barents.checks.risk.operating_models import OPERATING_MODELS, RANGES
from bayes_barents.checks.risk.trials import LAST_SURVEY_KT, SHORT_RUN
from bayes_barents.formatting import MISSING, interval, percent
from bayes_barents.inference.replicates import LEAST_ESS
from bayes_barents.models.captool.statements import approximation
from bayes_barents.reporting.document import Block, Bullets, Caution, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing


def risk_blocks(result: Evaluation) -> list[Block]:
    table, risk = result.table, result.figures["risk"]
    panels = [
        _by_model(
            table,
            "realised_risk",
            "risk_error",
            "Realised risk",
            (0, risk + TOLERATED_EXCESS),
            risk,
        ),
        _by_model(
            table,
            "coverage",
            "coverage_error",
            "True SSBs inside the 90% interval",
            GOOD_COVERAGE,
            0.9,
        ),
    ]
    caption = (
        "Bars reach two standard errors each way. The dashed line is what the assessment claims, "
        "and the grey band is what counts as a pass."
    )
    rows = (
        (
            r.operating_model,
            f"{r.open} of {r.histories}",
            _with_error(r.realised_risk, r.risk_error),
            _with_error(r.coverage, r.coverage_error),
            percent(r.coverage_above_blim),
            f"{r.ssb_ratio:.2f}",
            f"{r.mean_catch_kt:,.0f}",
        )
        for r in table.itertuples()
    )
    headers = [
        "Operating model",
        "Fishery open",
        "Realised risk",
        "Coverage",
        "Above B_lim",
        "SSB over true",
        "Mean catch (kt)",
    ]
    explained = (
        "The realised risk is the true probability that the advised catch leaves under the "
        "escapement, averaged over the histories with an open fishery, ± its standard error. "
        "Coverage and the median ratio of estimated to true SSB are of the years after the early "
        "period. “Above B_lim” is the coverage of the years whose true SSB had not collapsed."
    )
    method = (
        "All these stocks are simulated. Each has the fit's years, cod and kinds of observation, "
        f"and ends in a survey of {interval(*LAST_SURVEY_KT)} kt above 14 cm. Its surveys cover "
        "the whole stock, and its lengths, weights and catches are exact. The operating models "
        "share their random numbers, so their results are not independent. Each history is fitted "
        f"with the fit's options and priors, in {SHORT_RUN['chains']} chains of "
        f"{SHORT_RUN['draws']} draws. Of the {table.histories.sum()} fits, "
        f"{table.diverged.sum()} had a divergence and "
        f"{table.slow.sum()} had an ESS under {LEAST_ESS} for the coming SSB. "
        "They count all the same."
    )
    tried = (model for model in OPERATING_MODELS if model.name in {*table.operating_model})
    described = [f"{model.name}. {model.description}" for model in tried]
    ranges = Table(
        ["True value", "From", "To"],
        "lrr",
        ((name, f"{low:,g}", f"{high:,g}") for name, (low, high) in RANGES.items()),
        "Each history draws its own values from these ranges, unless its model sets them.",
    )
    return [
        Block(
            "By operating model",
            [Figure(panels, caption), Table(headers, "lrrrrrr", rows, explained)],
        ),
        _beside_captool(result),
        Block("The operating models", [method, Bullets(described), ranges]),
    ]


def _beside_captool(result: Evaluation) -> Block:
    title = "Beside the working group's method"
    if result.table.captool_mean_catch_kt.isna().all():
        reason = "It needs a survey in the fit's last year, and the package's own equations."
        return Block(title, [f"That method was not scored. {reason}"])
    rows = (
        (
            r.operating_model,
            _with_error(r.realised_risk, r.risk_error),
            _with_error(r.captool_realised_risk, r.captool_risk_error),
            f"{r.mean_catch_kt:,.0f}",
            f"{r.captool_mean_catch_kt:,.0f}",
            f"{r.captool_open} of {r.histories}",
        )
        for r in result.table.itertuples()
    )
    headers = [
        "Operating model",
        "Risk, assessment",
        "Risk, captool",
        "Catch, assessment (kt)",
        "Catch, captool (kt)",
        "Open under captool",
    ]
    caption = (
        "Both methods advise from the same simulated data, and captool takes its list of autumn "
        "mortalities from them. The catches are means over all histories, open or closed."
    )
    marks = [*map(Caution, filter(None, [approximation(result.fit.data)]))]
    return Block(title, [*marks, Table(headers, "lrrrrr", rows, caption)])


def _with_error(share: float, error: float) -> str:
    if pd.isna(share):
        return MISSING
    return percent(share, 1) + f" ± {100 * error:.1f}" * bool(pd.notna(error))


def _by_model(
    table: pd.DataFrame,
    column: str,
    error: str,
    title: str,
    good: tuple[float, float],
    claimed: float,
) -> Panel:
    axes, places = drawing.new_axes(title, "Per cent", ""), -np.arange(len(table))
    drawing.widen_left_margin(axes, 0.47)
    axes.axvspan(100 * good[0], 100 * good[1], color=drawing.GREY, alpha=0.3, linewidth=0)
    axes.axvline(100 * claimed, color=drawing.INK, linestyle="--", linewidth=1)
    axes.errorbar(100 * table[column], places, xerr=200 * table[error], fmt="o", color=drawing.BLUE)
    axes.set_yticks(places, table.operating_model, size=8.5)
    axes.set_xlim(max(axes.get_xlim()[0], 0), min(axes.get_xlim()[1], 100))
    return drawing.finish(axes, f"{title}, under each operating model")
