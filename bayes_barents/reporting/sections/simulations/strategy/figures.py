"""Catch against the rule, catch against risk, and what a sequence looks like."""

import numpy as np
import pandas as pd
from matplotlib import colormaps

from bayes_barents.formatting import as_printed
from bayes_barents.models.common.draws import flat
from bayes_barents.models.multispecies.form import KT
from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.simulations.strategy.statements import TODAYS_KT, shown_rules
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.strategy.rules import NO_FISHING
from bayes_barents.simulation.strategy.scores import on_the_grid

_STOCKS = {"capelin": drawing.BLUE, "cod": drawing.ORANGE, "herring": drawing.GREEN}


def catch_panels(simulation: Simulation) -> list[Panel]:
    options = simulation.record["options"]
    cod_f, escapement = np.array(options["cod_f"]), np.array(options["escapement"])
    catches = on_the_grid(flat(simulation.group("draws").mean_catch), options)
    panels = []
    if len(escapement) > 1 and len(cod_f):
        axes = drawing.new_axes("Capelin catch", "Target escapement (kt)", "kt a year")
        shown = np.unique([0, np.abs(cod_f - options["usual_cod_f"]).argmin(), len(cod_f) - 1])
        for at, color in zip(
            shown, colormaps["viridis"](np.linspace(0, 0.8, len(shown))), strict=True
        ):
            mean = catches[:, 1, at].mean(axis=0)
            axes.plot(escapement, mean, ".-", color=color, label=f"Cod F {cod_f[at]:g}")
        axes.set(xlim=(0, None), ylim=(0, None))
        panels.append(drawing.finish(axes, "The mean capelin catch against the escapement"))
    if len(cod_f) > 1 and len(escapement):
        axes, at = (
            drawing.new_axes("Cod catch", "Cod F", "kt a year"),
            np.abs(escapement - TODAYS_KT).argmin(),
        )
        label = f"Capelin escapement {escapement[at]:,g} kt"
        drawing.band(axes, cod_f, catches[:, 0, :, at], drawing.ORANGE, label)
        axes.set(xlim=(0, None), ylim=(0, None))
        panels.append(drawing.finish(axes, "The mean cod catch against its fishing mortality"))
    return panels


def trade_off_panels(simulation: Simulation) -> list[Panel]:
    options, rules = simulation.record["options"], shown_rules(simulation)
    limit = as_printed(options["limit"])
    risks = {
        "p_below_limit": ("Catch against lean years", f"Years with under {limit} kt spawning (%)"),
        "collapse_risk": (
            "Catch against long collapses",
            f"Chance of {options['collapse_years']} such years in a row (%)",
        ),
    }
    return [_trade_off(rules, risk, *labels) for risk, labels in risks.items()]


def _trade_off(rules: pd.DataFrame, risk: str, title: str, x_label: str) -> Panel:
    axes = drawing.new_axes(title, x_label, "Mean capelin catch (kt a year)")
    careful, has_floor = rules.kind == "precautionary", rules.minimum_quota_kt > 0
    families = {
        "Target": (rules.kind == "target", drawing.ORANGE, "o-", 6),
        "Risk rule": (careful & ~has_floor, drawing.BLUE, "s-", -12),
        "+ minimum": (careful & has_floor, drawing.PINK, "^-", -12),
        "Closed": (rules.kind == "closed", drawing.INK, "X", 0),
        "Own": (rules.kind == "own", drawing.GREEN, "D", 6),
    }
    for label, (chosen, color, style, lift) in families.items():
        if (family := rules[chosen]).empty:
            continue
        x, y = 100 * family[risk], family.capelin_catch_kt
        axes.plot(x, y, style, color=color, markersize=4, linewidth=1, label=label, clip_on=False)
        is_own = label == "Own"
        for at in family.index if is_own else family.index[[0, -1]] if lift else ():
            text = str(family.index.get_loc(at) + 1) if is_own else f"{family.escapement_kt[at]:,g}"
            # A family's two labels point away from each other.
            side = "center" if is_own else "right" if x[at] == x.min() else "left"
            axes.annotate(
                text,
                (x[at], y[at]),
                (0, lift),
                textcoords="offset points",
                size=8,
                c=color,
                ha=side,
            )
    axes.margins(x=0.13)
    axes.set_ylim(0, 1.15 * max(rules.capelin_catch_kt.max(), 1))
    return drawing.finish(axes, f"{title}, for each rule")


def path_panels(simulation: Simulation, rule: str) -> list[Panel]:
    panels = []
    for name in (NO_FISHING, rule):
        path = simulation.group("paths").isel(sequence=0).sel(rule=name)
        axes = drawing.new_axes(name[:1].upper() + name[1:], "Year", "Million tonnes on 1 October")
        for stock, color in _STOCKS.items():
            axes.plot(path.year, path[f"{stock}_stock"] / KT, c=color, lw=1.2, label=stock.title())
        axes.set(xlim=(0, int(path.year[-1])), ylim=(0, None))
        panels.append(drawing.finish(axes, f"The three stocks in one sequence, with {name}"))
    return panels
