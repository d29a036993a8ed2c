"""The fits that each leave out one source, over that to all data."""

from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.leave_out import WHOLE
from bayes_barents.formatting import MISSING
from bayes_barents.reporting.cells import capitalised, outcome_cells
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.advice import escapement_in_words

_SERIES = {
    "spawning_biomass": ("SSB", "Spring"),
    "consumption": ("Consumption by cod", "Spring"),
    "recruitment": ("Recruitment at age 2", "Year class"),
}


def leave_out_blocks(result: Evaluation) -> list[Block]:
    advice = result.figures["advice"]
    caption = (
        "The band is the 90% interval of the fit to all data, and the lines are medians. The bars "
        "of the advice are two Monte Carlo errors. A fit that has not converged is not drawn."
    )
    panels = [_overlay(result, "spawning_biomass"), _advice(result.table, advice.year)]
    panels += [_overlay(result, name) for name in ("consumption", "recruitment")]
    rows = (
        (capitalised(r.left_out), *outcome_cells(r), f"{r.ssb_ratio:.2f}")
        if r.converged
        else (capitalised(r.left_out), "not converged", *[MISSING] * 3)
        for r in result.table.itertuples()
    )
    chance = f"Chance of ≥ {escapement_in_words(advice)}"
    headers = ["Left out", "Advice (kt)", chance, f"SSB in {advice.year} (kt)", "Past SSB"]
    explained = (
        f"The chance and the SSB are those with the advised {advice.catch_kt:,.0f} kt. Past SSB is "
        "the median over the years of its ratio to that from all data. The older fish of the "
        "autumn survey, the catches and the cod stock cannot be left out."
    )
    return [Block("", [Figure(panels, caption), Table(headers, "lrrrr", rows, explained)])]


def _overlay(result: Evaluation, name: str) -> Panel:
    rows = result.estimates[result.estimates.variable == name].astype({"year": int})
    # No survey has seen the last two year classes.
    rows = rows[rows.year <= rows.year.max() - 2 * (name == "recruitment")]
    fits = dict(iter(rows.groupby("group", sort=False)))
    whole, (title, dated_by) = fits.pop(WHOLE), _SERIES[name]
    count = 1 + len(fits) - len(result.unconverged)
    axes = drawing.axes_below_legend(title, dated_by, whole.unit.iloc[0], count)
    drawing.ribbon(axes, whole.year, whole[["q05", "q50", "q95"]].T, drawing.INK, "", alpha=0.12)
    handles: dict[str, Any] = {WHOLE.capitalize(): axes.lines[0]}
    for (label, own), style in zip(fits.items(), drawing.styles(), strict=False):
        if label not in result.unconverged:
            (handles[f"W{label[1:]}"],) = axes.plot(own.year, own.q50, linewidth=1, **style)
    drawing.year_axis(axes, whole.year.to_numpy())
    axes.set_ylim(bottom=0)
    return drawing.finish_with_legend(axes, handles, f"{title}, without each source in turn")


def _advice(table: pd.DataFrame, year: int) -> Panel:
    table = table[table.converged]
    axes = drawing.new_axes(f"Advice for {year}, by the source left out", "Catch (kt)", "")
    places = -np.arange(len(table))
    drawing.widen_left_margin(axes, 0.43, taller=0.06)
    axes.axvline(table.catch_kt.iloc[0], color=drawing.GREY, linewidth=1)
    error = 2 * table.catch_error_kt * (table.catch_kt > 0)
    axes.errorbar(table.catch_kt, places, xerr=error, fmt="o", color=drawing.BLUE, clip_on=False)
    axes.set_yticks(places, [drawing.shortened(name, 28) for name in table.left_out], size=8.5)
    axes.set_xlim(0, max(10, 1.1 * (table.catch_kt + error).max()))
    return drawing.finish(axes, "The advised catch without each source in turn")
