"""Catch advice in words, a table and a figure."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.formatting import interval, number, percent, signed
from bayes_barents.reporting.document import Block, Panel, Table
from bayes_barents.reporting.figures.drawing import (
    BLUE,
    GREY,
    INK,
    RED,
    category_places,
    finish,
    new_axes,
    ribbon,
)

ESCAPEMENT_LINE: dict[str, Any] = {"color": INK, "linestyle": "--", "linewidth": 1}
_USUAL_RULE = (200, 0.05)
BASIS_NAMES = {"rule": "Advice", "no_fishing": "No fishing", "option": "Option"}


def advice_sentence(advice: Advice) -> str:
    is_usual = (advice.escapement, advice.risk) == _USUAL_RULE
    usual = f"{_USUAL_RULE[0]} kt at a risk of {_USUAL_RULE[1]:.0%}"
    return _by_the_rule(advice) + f" This is not the usual rule, which is {usual}." * (not is_usual)


def _by_the_rule(advice: Advice) -> str:
    needed = f"{100 * (1 - advice.risk):g}%"
    goal = f"at least {escapement_in_words(advice)}"
    unfished = advice.table.p_above_escapement[1]
    chance = percent(unfished, 1)
    if advice.catch_kt > 0:
        odds = " This rule is more likely to fail than not." * bool(advice.risk > 0.5)
        noise = ", which is within Monte Carlo error of none" if _is_near_zero(advice) else ""
        return (
            f"The advice for {advice.year} is a catch of at most {advice.catch_kt:,.0f} kt{noise}. "
            f"That is the largest that leaves a {needed} chance of {goal} spawning; with no "
            f"fishing, the chance is {chance}.{odds}"
        )
    standing = "on the limit of" if _is_near_zero(advice) or advice.attainable else "short of"
    return (
        f"The advice for {advice.year} is no catch. Even with no fishing, the chance that {goal} "
        f"spawns is {chance}, {standing} the {needed} that the rule asks."
    )


def escapement_in_words(advice: Advice) -> str:
    return f"{advice.escapement:,g} kt" + " on the survey's scale" * (advice.survey_scale != 1)


def _is_near_zero(advice: Advice) -> bool:
    return advice.catch_kt < 2 * advice.catch_error_kt


def options_table(advice: Advice, last: Mapping[str, float] | None = None) -> Table:
    """`last` are catches of the year before, by name, from which each option's change is shown."""
    table, last = advice.table, {name: kt for name, kt in (last or {}).items() if kt > 0}
    is_several = table.escapement_kt.nunique() > 1

    def basis(row: Any) -> str:
        if row.basis != "rule" or not is_several:
            return BASIS_NAMES[row.basis]
        unmet = ", not met" * bool(row.p_above_escapement < 1 - advice.risk)
        return f"{'Advice' if row.Index == 0 else 'Rule'} for {row.escapement_kt:,g} kt{unmet}"

    rows = (
        (
            basis(r),
            f"{r.catch_kt:,g}",
            percent(r.p_above_escapement, 1),
            number(r.ssb_q50, r.ssb_q95),
            interval(r.ssb_q05, r.ssb_q95),
            percent(r.p_below_blim, 1),
            *(f"{signed(100 * (r.catch_kt / kt - 1), 0)}%" for kt in last.values()),
        )
        for r in table.itertuples()
    )
    headers = [
        "Basis",
        "Catch (kt)",
        f"Chance of ≥ {'escapement' if is_several else escapement_in_words(advice)}",
        "SSB (kt)",
        "90% interval",
        "P(SSB < B_lim)",
        *(f"From {name}" for name in last),
    ]
    error = "under 1" if advice.catch_error_kt < 1 else f"about {advice.catch_error_kt:.0f}"
    precision = f"the advised catch is {error} kt"
    if not advice.attainable:
        precision = f"the chance with no fishing is {100 * advice.chance_error:.1g} of a point"
    caption = (
        f"SSB is the spawning-stock biomass, and B_lim its limit of {B_LIM_KT} kt. "
        f"From {advice.projections:,} simulated winters. A stock that is fished or eaten out "
        f"counts as 0. The Monte Carlo error of {precision}. Other assumptions can move the "
        "advice by far more."
    )
    if advice.survey_scale != 1:
        caption += (
            " The SSB is on the true scale. There, each draw's escapement follows its own "
            f"scaling, and is about {advice.escapement * advice.survey_scale:,.0f} kt."
        )
    if is_several:
        caption += f" Where a row names no escapement, it is {advice.escapement:,g} kt."
    return Table(headers, "l" + "r" * (len(headers) - 1), rows, caption)


def options_block(advice: Advice) -> Block:
    return Block(f"Catch options for {advice.year}", [options_table(advice)])


def fan_panel(advice: Advice, height: float = 3.1) -> Panel:
    """For an advice that has `months`."""
    months = pd.DataFrame(advice.months).set_index("basis")
    advised, unfished = months.loc["rule"], months.loc["no_fishing"]
    title = f"Maturing stock until 1 April {advice.year}"
    axes = new_axes(title, "First of the month; the darker band is 50%", "kt", height)
    x = category_places(axes, [month[:3] for month in advised.month])
    label = f"With {advice.catch_kt:,.0f} kt" if advice.catch_kt else "With no catch"
    ribbon(axes, x, advised[["q05", "q50", "q95"]].T, BLUE, label)
    ribbon(axes, x, advised[["q25", "q50", "q75"]].T, BLUE, "")
    if advice.catch_kt:
        axes.plot(x, unfished.q50, color=BLUE, linestyle=":", label="Unfished")
    axes.axhline(advice.escapement * advice.survey_scale, label="Escapement", **ESCAPEMENT_LINE)
    axes.set_ylim(bottom=0)
    return finish(axes, f"{title}, with 50% and 90% bands")


def risk_panel(advice: Advice, height: float = 3.1) -> Panel:
    title = f"Risk that under {advice.escapement:,g} kt spawns in {advice.year}"
    if advice.survey_scale != 1:
        title = f"Risk of missing the escapement in {advice.year}"
    axes = new_axes(title, "Catch (kt)", "Risk (%)", height)
    risk = 100 * (1 - advice.curve.p_above_escapement)
    axes.plot(advice.curve.catch_kt, risk, color=BLUE, linewidth=2)
    axes.axhline(100 * advice.risk, label=f"Accepted: {100 * advice.risk:g}%", **ESCAPEMENT_LINE)
    at_advice = 100 * (1 - advice.table.p_above_escapement[0])
    axes.plot(
        advice.catch_kt,
        at_advice,
        "o",
        color=RED,
        clip_on=False,
        zorder=5,
        label=f"Advice: {advice.catch_kt:,.0f} kt",
    )
    # Close enough to read off the catch at which the curve crosses the accepted risk.
    top = min(max(400 * advice.risk, 1.5 * at_advice), 101)
    right = advice.curve.catch_kt[risk <= top].max()
    axes.set(xlim=(0, max(right, advice.curve.catch_kt[2])), ylim=(0, top))
    axes.vlines(advice.catch_kt, 0, at_advice, color=RED, linewidth=1)
    axes.grid(color=GREY, alpha=0.4, linewidth=0.5)
    return finish(axes, f"{title}, rising with the catch")
