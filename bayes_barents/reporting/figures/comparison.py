"""Several fits in one figure: their series, their risk curves, and the bridge between two."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.advice.bridge import FIRST, SECOND, STEPS, Bridge
from bayes_barents.advice.rule import Advice
from bayes_barents.formatting import signed
from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, GREY, INK, ORANGE


def overlay(series: Mapping[str, pd.DataFrame], title: str, unit: str) -> Panel:
    """Each fit's q05, q50 and q95 by year. A year by itself is a dot with a bar."""
    axes = drawing.axes_below_legend(title, "", unit, len(series))
    handles: dict[str, Any] = {}
    for at, ((label, rows), style) in enumerate(
        zip(series.items(), drawing.styles(), strict=False)
    ):
        # No line may cross years that the fit has no figure for. The longest goes in the legend.
        runs = [run for _, run in rows.groupby(rows.index - np.arange(len(rows)))]
        for run in sorted(runs, key=len):
            if len(run) == 1:
                x, spread = run.index + 0.12 * at, [run.q50 - run.q05, run.q95 - run.q50]
                handles[label] = axes.errorbar(
                    x, run.q50, spread, fmt="o", ms=4, color=style["color"]
                )
            else:
                axes.fill_between(
                    run.index, run.q05, run.q95, color=style["color"], alpha=0.15, lw=0
                )
                (handles[label],) = axes.plot(run.index, run.q50, **style)
    drawing.year_axis(axes, np.concatenate([rows.index for rows in series.values() if len(rows)]))
    axes.set_ylim(bottom=min(0, *(rows.q05.min() for rows in series.values() if len(rows))))
    return drawing.finish_with_legend(
        axes, handles, f"{title} of each fit, by year and with intervals"
    )


def risk_curves(advice: Mapping[str, Advice | None]) -> Panel:
    """A fit without advice keeps its place, so that each has one style in all figures."""
    given = {label: one for label, one in advice.items() if one}
    first = next(iter(given.values()))
    title = f"Risk that under {first.escapement:,g} kt spawns"
    axes, handles = drawing.axes_below_legend(title, "Catch (kt)", "Risk (%)", len(given)), {}
    unfished = max(100 * (1 - one.table.p_above_escapement[1]) for one in given.values())
    top, right = min(max(400 * first.risk, 1.3 * unfished), 101), 10.0
    for (label, one), style in zip(advice.items(), drawing.styles(), strict=False):
        if one:
            risk = 100 * (1 - one.curve.p_above_escapement)
            (handles[label],) = axes.plot(one.curve.catch_kt, risk, **style)
            right = max(right, one.curve.catch_kt[risk <= top].max())
    axes.axhline(100 * first.risk, color=INK, linewidth=0.8)
    axes.grid(color=GREY, alpha=0.4, linewidth=0.5)
    axes.set(xlim=(0, right), ylim=(0, top))
    return drawing.finish_with_legend(axes, handles, f"{title}, against the catch, for each fit")


def waterfall(bridge: Bridge) -> Panel:
    """Each step starts where the one before it ends. An advice of 0 is drawn as its shortfall."""
    steps, catches = bridge.steps.to_numpy(), bridge.table.set_index("step").catch_kt
    start, end = catches[[FIRST, SECOND]] - np.array(bridge.shortfalls)
    edges = start + np.append(0, steps.cumsum())
    has_shortfall = min(edges) < 0
    x_label = "Catch (kt)" + "; a shortfall if below 0" * bool(has_shortfall)
    axes = drawing.new_axes("From one advice to the other", x_label, "")
    drawing.widen_left_margin(axes, 0.33, taller=0.06)
    lefts, widths = np.array([0, *edges[:-1], 0]), np.array([start, *steps, end])
    places = -np.arange(len(widths))
    colors = [GREY, *(BLUE if kt > 0 else ORANGE for kt in steps), GREY]
    axes.barh(places, widths, 0.65, left=lefts, color=colors)
    axes.vlines(edges, places[1:] - 0.32, places[:-1] + 0.32, color=INK, linewidth=0.6)
    texts = [signed(kt, 0) for kt in widths]
    texts[0], texts[-1] = texts[0].removeprefix("+"), texts[-1].removeprefix("+")
    for place, right, text in zip(places, np.maximum(lefts, lefts + widths), texts, strict=True):
        axes.annotate(
            text,
            (float(right), float(place)),
            (4, 0),
            textcoords="offset points",
            va="center",
            size=8.5,
        )
    first, second = (drawing.shortened(label, 20) for label in bridge.labels)
    names = [first, *(step.replace("the unc", "the\nunc") for step in STEPS), second]
    axes.set_yticks(places, names, size=8.5)
    low, high = min(*edges, 0), max(*edges, 10)
    axes.set_xlim(low - 0.03 * (high - low) * has_shortfall, high + 0.2 * (high - low))
    axes.axvline(0, color=INK, linewidth=0.8)
    return drawing.finish(axes, f"A waterfall chart. {bridge.sentence}")
