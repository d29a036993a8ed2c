"""Catch advice in words, a table and a figure."""

from bayes_barents.advice.rule import Advice
from bayes_barents.formatting import percent
from bayes_barents.reporting.document import Block, Panel, Table
from bayes_barents.reporting.drawing import BLUE, INK, RED, finish, new_axes

_BASES = {"rule": "Advice", "no_fishing": "No fishing", "option": "Option"}


def advice_sentence(advice: Advice) -> str:
    needed = f"{100 * (1 - advice.risk):g}%"
    goal = f"at least {advice.escapement:,g} kt"
    unfished = advice.table.set_index("basis").p_above_escapement["no_fishing"]
    chance = percent(unfished, 1)
    if advice.catch_kt > 0:
        noise = ", which is within Monte Carlo error of none" if _is_near_zero(advice) else ""
        return (
            f"The advice for {advice.year} is a catch of at most {advice.catch_kt:,.0f} kt{noise}. "
            f"That is the largest that leaves a {needed} chance of {goal} spawning; with no "
            f"fishing, the chance is {chance}."
        )
    standing = "on the limit of" if _is_near_zero(advice) or advice.attainable else "short of"
    return (
        f"The advice for {advice.year} is no catch. Even with no fishing, the chance that {goal} "
        f"spawns is {chance}, {standing} the {needed} that the rule asks."
    )


def _is_near_zero(advice: Advice) -> bool:
    return advice.catch_kt < 2 * advice.catch_error_kt


def options_table(advice: Advice) -> Table:
    rows = (
        (
            _BASES[r.basis],
            f"{r.catch_kt:,g}",
            percent(r.p_above_escapement, 1),
            f"{r.ssb_q50:,.0f}",
            f"{r.ssb_q05:,.0f}–{r.ssb_q95:,.0f}",
        )
        for r in advice.table.itertuples()
    )
    headers = [
        "Basis",
        "Catch (kt)",
        f"Chance of ≥ {advice.escapement:,g} kt",
        "Spawners (kt)",
        "90% interval",
    ]
    error = "under 1" if advice.catch_error_kt < 1 else f"about {advice.catch_error_kt:.0f}"
    precision = f"the advised catch is {error} kt"
    if not advice.attainable:
        precision = f"the chance with no fishing is {100 * advice.chance_error:.1g} of a point"
    caption = (
        f"From {advice.projections:,} simulated winters. A stock that is fished or eaten out "
        f"counts as 0. The Monte Carlo error of {precision}. Other assumptions can move the "
        "advice by far more."
    )
    return Table(headers, "lrrrr", rows, caption)


def options_block(advice: Advice) -> Block:
    return Block(f"Catch options for {advice.year}", [options_table(advice)])


def risk_panel(advice: Advice) -> Panel:
    title = f"Risk that under {advice.escapement:,g} kt spawns in {advice.year}"
    axes = new_axes(title, "Catch (kt)", "Risk (%)")
    risk = 100 * (1 - advice.curve.p_above_escapement)
    axes.plot(advice.curve.catch_kt, risk, color=BLUE, linewidth=2)
    axes.axhline(
        100 * advice.risk,
        color=INK,
        linestyle="--",
        linewidth=1,
        label=f"Accepted: {100 * advice.risk:g}%",
    )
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
    axes.set(xlim=(0, advice.curve.catch_kt.max()), ylim=(0, 101))
    return finish(axes, f"{title}, rising with the catch")
