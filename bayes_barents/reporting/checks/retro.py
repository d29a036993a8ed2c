"""The retrospective's peels and Mohn's rho."""

from itertools import cycle
from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.retrospective import AGE_1, LAGS
from bayes_barents.formatting import MISSING, signed
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing

_YEARS_BEFORE_PEELS = 8
_LEGEND_COLUMNS = 3
# The label and the dating of each.
_SERIES = {
    "spawning_biomass": ("SSB", "Spring"),
    "maturing_biomass": ("Maturing stock", "Survey"),
    "recruitment": ("Recruitment at age 2", "Year class"),
    "natural_mortality": ("Natural mortality", "Survey"),
    AGE_1: ("Recruitment at age 1", "Survey"),
}


def retro_blocks(result: Evaluation) -> list[Block]:
    table = result.table
    names = [*table.variable.unique()]
    caption = (
        "The band is the 90% interval of the fit to all years. Each line is the median of a fit "
        "that stops at an earlier survey. It ends in a marker, which is hollow if that fit has not "
        "converged."
    )
    rows = [
        (f"{year}{'' if peel.converged.all() else ', not converged'}", *map(signed, peel.revision))
        for year, peel in table.groupby("last_year", sort=False)
    ]
    rho = (signed(result.figures[name]) if result.figures else MISSING for name in names)
    explained = (
        "By what share each peel's latest estimate exceeds that of the fit to all years, and the "
        "mean of those. Above 0, the assessment tends to be revised downwards."
    )
    headers = ["Last survey", *(_SERIES[name][0] for name in names)]
    revisions = Table(headers, "l" + "r" * len(names), [*rows, ("Mohn's rho", *rho)], explained)
    panels = [_peels(result, name) for name in names]
    return [Block("The peels", [Figure(panels, caption), revisions])]


def _peels(result: Evaluation, name: str) -> Panel:
    estimates, ends = (t[t.variable == name] for t in (result.estimates, result.table))
    years = range(ends.year.min() - _YEARS_BEFORE_PEELS, ends.last_year.max() + 2 - LAGS[name])
    estimates = estimates[estimates.year.isin(years)].astype({"year": int})
    whole, (label, dated_by) = estimates[estimates.group == "all years"], _SERIES[name]
    title = label + f": rho is {signed(result.figures[name])}" if result.figures else label
    rows = ceil((len(ends) + 1) / _LEGEND_COLUMNS)
    axes = drawing.axes_below_legend(title, dated_by, whole.unit.iloc[0], rows)
    drawing.ribbon(axes, whole.year, whole[["q05", "q50", "q95"]].T, drawing.INK, "", alpha=0.12)
    handles: dict[str, Any] = {"All years": axes.lines[0]}
    colors = mpl.colormaps["plasma"](np.linspace(0, 0.85, len(ends)))
    for end, color, marker in zip(ends.itertuples(), colors, cycle("osD^v<>P"), strict=False):
        peel = estimates[
            (estimates.group == f"up to {end.last_year}") & (estimates.year <= end.year)
        ]
        (handles[f"To {end.last_year}"],) = axes.plot(
            *(peel.year, peel.q50),
            color=color,
            linewidth=1,
            marker=marker,
            markevery=[len(peel) - 1],
            markersize=4.5,
            markerfacecolor=color if end.converged else "white",
        )
    drawing.year_axis(axes, whole.year.to_numpy())
    axes.set_ylim(bottom=0)
    described = f"{label}, from fits that end in different years"
    return drawing.finish_with_legend(axes, handles, described, _LEGEND_COLUMNS)
