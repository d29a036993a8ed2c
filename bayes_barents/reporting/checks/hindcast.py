"""The hindcast's forecasts and advice, year by year."""

import numpy as np
import pandas as pd

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.hindcast import GOOD_COVERAGE
from bayes_barents.formatting import MISSING, percent
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.reporting.cells import figure_of, rounded
from bayes_barents.reporting.document import (
    Block,
    Figure,
    Table,
)
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, GREY, INK, RED, finish, new_axes


def hindcast_blocks(result: Evaluation) -> list[Block]:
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
