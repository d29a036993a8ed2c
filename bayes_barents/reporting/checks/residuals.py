"""Residuals as bubble plots, Q–Q plots and a table of their tests."""

import numpy as np
import pandas as pd
from scipy import stats

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.residual_tests import FEWEST
from bayes_barents.checks.residuals import DRAWS, LEVEL, label_of, pattern_of
from bayes_barents.formatting import percent, signed
from bayes_barents.reporting.document import Block, Content, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, GREY, INK, RED

_ROW_INCHES = 0.42
_AREA = 26  # of a bubble of one standard deviation, in square points
_ONLY_CHANCE = 0.95  # a residual's standard deviation between draws, of which 1 is the prior's
_KEY = (-2, -1, 1, 2)
_TITLES = {"observation": "Observation residuals", "process": "Process residuals"}


def residual_blocks(result: Evaluation, in_full: bool = False) -> list[Block]:
    """`in_full`, each series has a Q–Q plot of its own, and every test is listed."""
    residuals = result.figures["residuals"]
    by_series = [rows for _, rows in residuals.groupby("series", sort=False)]
    is_alone = residuals.groupby("series").group.transform("nunique") > 1
    bubbles = [_bubbles(rows, rows.series.iloc[0]) for rows in by_series if is_alone[rows.index[0]]]
    for kind, rows in residuals[~is_alone].groupby("kind", sort=False):
        labelled = rows.assign(group=rows.apply(label_of, axis=1))
        bubbles.append(_bubbles(labelled, f"Other {_TITLES[kind].lower()}"))
    quantiles = [_quantiles(rows, _TITLES[kind]) for kind, rows in residuals.groupby("kind")]
    if in_full:
        quantiles += [_quantiles(r, r.series.iloc[0]) for r in by_series if len(r) >= FEWEST]
    contents: list[Content] = [
        *[result.sentence] * (not in_full),
        Figure(
            bubbles,
            "Residuals of one posterior draw, in standard deviations. Filled bubbles are above the "
            "model's expectation, and open ones below it. If the model is right they have no "
            "pattern: look for runs along a row, for whole years, and for diagonal cohorts. Grey "
            "bubbles are those of which the data say next to nothing, so they are chance. Any "
            "pattern may be this draw's alone; the tests ask whether most draws have it.",
        ),
        Figure(
            quantiles,
            "The same residuals against the quantiles of a standard normal. Each should lie inside "
            "the band with a chance of 95%.",
        ),
        _tests(result.table, in_full),
    ]
    return [Block("Residuals", contents)]


def _tests(table: pd.DataFrame, in_full: bool) -> Table | str:
    if not in_full:
        table = table[table.share_rejecting > 0.5].sort_values("median_p_value")
    if table.empty:
        return (
            f"Even taken one at a time, no test rejects at {percent(LEVEL)} in most of the draws."
        )
    rows = (
        (
            label_of(row),
            row.test.capitalize(),
            signed(row.median_statistic).removeprefix("+"),
            f"{row.p_value:.3f}" if row.p_value >= 0.001 else "<0.001",
            percent(row.share_rejecting),
            pattern_of(row) + " *" * bool(row.finding) if row.share_rejecting > 0.5 else "",
        )
        for _, row in table.iterrows()
    )
    caption = (
        f"{'Every test' if in_full else 'The tests that reject in most draws'}. The statistic is "
        f"the median over {DRAWS} draws, and p is that of the draw in the figures. The next column "
        f"is the share of draws in which p is under {LEVEL}. Among so many tests a few reject by "
        "chance, so only those with a star, which allow for their number, count as a finding."
    )
    if table.test.str.startswith("pooled").any():
        caption += " A pooled test uses all the draws at once, and its statistic is a z-score."
    headers = ["Series", "Test", "Statistic", "p", "Draws rejecting", "The residuals are"]
    return Table(headers, "llrrrt", rows, caption)


def _bubbles(rows: pd.DataFrame, title: str) -> Panel:
    groups = sorted(rows.group.unique())
    axes = drawing.new_axes(title, "Year", "", 1.1 + _ROW_INCHES * len(groups))
    places, has_long_names = rows.group.map(groups.index), max(map(len, groups)) > 8

    def draw(x: object, y: object, z: np.ndarray, label: str = "", faint: bool = False) -> None:
        edge = GREY if faint else BLUE if (z > 0).all() else RED
        style = {"facecolors": edge, "alpha": 0.55} if (z > 0).all() else {"facecolors": "none"}
        axes.scatter(x, y, _AREA * z**2, edgecolors=edge, linewidths=0.8, label=label, **style)  # type: ignore[arg-type]

    if has_long_names:
        for place, name in enumerate(groups):
            axes.text(0, place + 0.27, name, transform=axes.get_yaxis_transform(), size=8)
        axes.set_yticks([])
        axes.spines.left.set_visible(False)
    else:
        axes.set_yticks(range(len(groups)), [group.capitalize() for group in groups])
    for (_, is_chance), own in rows.groupby([rows.residual > 0, rows.sd > _ONLY_CHANCE]):
        draw(own.year, places[own.index], own.residual.to_numpy(), faint=is_chance)
    for size in _KEY:
        draw(np.nan, np.nan, np.array([size]), signed(size, 0))
    drawing.year_axis(axes, rows.year.to_numpy())
    axes.set_xlim(axes.get_xlim()[0] - 1, axes.get_xlim()[1] + 1)
    axes.set_ylim(-0.6, len(groups) - 0.4 + 0.3 * has_long_names)
    return drawing.finish(axes, f"{title}: a bubble plot by year")


def _quantiles(rows: pd.DataFrame, title: str) -> Panel:
    ranks = np.arange(1, len(rows) + 1)
    low, middle, high = (
        stats.norm.ppf(stats.beta.ppf(level, ranks, ranks[::-1])) for level in (0.025, 0.5, 0.975)
    )
    axes = drawing.new_axes(title, "Standard normal quantile", "Residual", 2.7)
    drawing.ribbon(axes, middle, (low, middle, high), GREY, "", alpha=0.35)
    axes.plot(middle, np.sort(rows.residual), "o", color=INK, markersize=2.2)
    return drawing.finish(axes, f"{title}: a normal Q–Q plot")
