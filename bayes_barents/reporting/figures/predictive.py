"""The fit to every observed series: by year and age, wherever its labels tell those."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.checks.predictive import replicates_of
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, INK, RED

_LOGARITHM = "log of "
_MOST_GROUPS = 6


def predictive_panels(fit: Fit) -> list[Panel]:
    return [panel for name in fit.observations for panel in _panels(fit, name)]


def _panels(fit: Fit, name: str) -> Iterator[Panel]:
    quantity, variable = fit.observations[name], fit.group("observed_data")[name]
    observed, replicates = replicates_of(fit, name)
    labels = pd.Series(variable[variable.dims[0]].to_numpy()).astype(str)
    cells = labels.str.extract(r"^(?P<year>(?:19|2[01])\d\d)(?:, (?P<group>.+))?$")
    groups = cells.group.fillna("")
    if variable.ndim > 1 or cells.year.isna().any() or groups.nunique() > _MOST_GROUPS:
        yield _in_order(quantity.label, quantity.unit, observed, replicates)
        return
    for group, years in cells.year.astype(int).groupby(groups):
        title = ", ".join(filter(None, [quantity.label, group]))
        own = (observed[years.index], replicates[:, years.index])
        yield _by_year(title, quantity.unit, years.to_numpy(), *own)


def _by_year(
    title: str, unit: str, years: np.ndarray, observed: np.ndarray, replicates: np.ndarray
) -> Panel:
    if is_logarithm := unit.startswith(_LOGARITHM):
        observed, replicates = np.exp(observed), np.exp(replicates.clip(max=700))
    axes = drawing.new_axes(title, "", unit.removeprefix(_LOGARITHM), height=2.6)
    x = drawing.year_places(axes, years)
    drawing.intervals(axes, x, replicates, BLUE, "Predicted")
    axes.plot(
        x, observed, "x", color=RED, zorder=5, markersize=3 if len(x) > 30 else 5, label="Observed"
    )
    if is_logarithm:
        drawing.log_scale(axes, "y")
    return drawing.finish(axes, f"{title}: observed and predicted, by year")


def _in_order(title: str, unit: str, observed: np.ndarray, replicates: np.ndarray) -> Panel:
    order = np.argsort(np.median(replicates, axis=0), kind="stable")
    x = np.arange(1, len(order) + 1)
    axes = drawing.new_axes(title, "Observation, in order of prediction", unit)
    drawing.band(axes, x, replicates[:, order], BLUE, "Predicted, with 90% band")
    size = 3 if len(x) > 30 else 5
    axes.plot(x, observed[order], "o", color=INK, markersize=size, label="Observed")
    return drawing.finish(axes, f"{drawing.with_unit(title, unit)}: observed and predicted")
