"""The paper's Figures 4–7 with bands, and the outcomes of escapement rules."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import xarray as xr

from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.simulations.sustainable_yield.statements import ACCEPTED_RISK

_SSB = "Spawning biomass (kt)"
_COLORS = {"winter": drawing.BLUE, "autumn": drawing.ORANGE, "equal": drawing.GREEN}
_CURVES = {
    "yield_kt": ("Yield", "msy", drawing.GREEN),
    "natural_deaths_kt": ("Left to predators", "natural_deaths", drawing.PINK),
    "autumn_stock_kt": ("Autumn stock", "autumn_stock", drawing.SKY),
}


def by_season(curves: xr.Dataset, name: str, printed: pd.DataFrame) -> Panel:
    """One of the curves, for fishing in winter only and in autumn only."""
    title, column, _ = _CURVES[name]
    axes = drawing.new_axes(title, _SSB, "kt a year")
    for pattern in ("winter", "autumn"):
        band = curves[name].sel(pattern=pattern)
        drawing.ribbon(axes, curves.spawning_biomass_kt, band, _COLORS[pattern], pattern.title())
    theirs = printed.reindex(["winter", "autumn"]).iterrows()
    _mark(axes, [(row.spawning_stock, row[column], _COLORS[str(at)]) for at, row in theirs])
    axes.set(xlim=(0, float(curves.spawning_biomass_kt[-1])), ylim=(0, None))
    return drawing.finish(axes, f"{title} against spawning biomass, by season of the fishery")


def with_equal_catches(curves: xr.Dataset, title: str, printed: pd.DataFrame) -> Panel:
    axes = drawing.new_axes(title, _SSB, "kt")
    short = {"Left to predators": "Predators", "Autumn stock": "Stock"}
    for name, (label, _, color) in _CURVES.items():
        band = curves[name].sel(pattern="equal")
        drawing.ribbon(axes, curves.spawning_biomass_kt, band, color, short.get(label, label))
    row = printed.reindex(["equal"]).iloc[0]
    _mark(axes, [(row.spawning_stock, row[name], color) for _, name, color in _CURVES.values()])
    axes.set(xlim=(0, float(curves.spawning_biomass_kt[-1])), ylim=(0, None))
    return drawing.finish(axes, f"{title}: yield, natural deaths and stock against SSB")


def _mark(axes: drawing.Axes, points: Sequence[tuple[float, float, str]]) -> None:
    """The paper's values, each in the colour of the curve that it belongs to."""
    printed = [point for point in points if pd.notna(point[1])]
    marker: dict[str, Any] = {"marker": "D", "markersize": 5, "mec": drawing.INK, "ls": "none"}
    for ssb, value, color in printed:
        axes.plot(ssb, value, color=color, **marker)
    if printed:
        axes.plot([], [], label="Paper", color="white", **marker)


def noisy_panels(outcomes: xr.Dataset, limit: str) -> list[Panel]:
    targets, x_label = outcomes.escapement_kt, "Escapement that is aimed at (kt)"
    catch = drawing.new_axes("Expected yield", x_label, "kt a year")
    risk = drawing.new_axes(f"Years with an SSB under {limit}", x_label, "Per cent")
    for pattern, color in _COLORS.items():
        one, label = outcomes.sel(pattern=pattern), pattern.title()
        band = [one.yield_q05, one.expected_yield_kt, one.yield_q95]
        drawing.ribbon(catch, targets, band, color, label, 0.15 * (pattern == "winter"))
        risk.plot(targets, 100 * one.p_below_limit, color=color, label=label)
    risk.axhline(100 * ACCEPTED_RISK, color=drawing.GREY, linestyle="--", linewidth=1)
    for axes in (catch, risk):
        axes.set(xlim=(0, float(targets[-1])), ylim=(0, None))
    return [
        drawing.finish(catch, "Expected yield against the escapement target"),
        drawing.finish(risk, "The share of years below the limit against the escapement target"),
    ]
