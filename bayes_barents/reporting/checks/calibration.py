"""What the report of a calibration shows."""

import numpy as np
import pandas as pd
from scipy import stats

from bayes_barents.checks.calibration import LEVEL
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.formatting import percent, signed
from bayes_barents.inference.replicates import DRAWS, LEAST_ESS
from bayes_barents.reporting.document import Block, Bullets, Figure, Panel, Table
from bayes_barents.reporting.figures.drawing import BLUE, GREY, INK, RED, finish, new_axes

_HISTOGRAMS, _BINS, _MOST_LISTED = 6, 10, 30
_HEADERS = ["Quantity", "In 50%", "In 90%", "Bias", "Spread", "Finding"]


def calibration_blocks(result: Evaluation) -> list[Block]:
    method = Block("Method", [Bullets(_method(result))])
    if result.table.empty:
        return [method]
    table, ranks = result.table, result.figures["ranks"]
    # Those that fail come first, then the likelihood, and then the latest year of each main one.
    failed = table[table.finding != ""].sort_values("p_value")
    latest = table[table.main].drop_duplicates("variable", keep="last")
    shown = [*failed.index[:3], *latest.index[-1:], *latest.index]
    histograms = [
        _histogram(table.label[at], ranks[:, at]) for at in [*dict.fromkeys(shown)][:_HISTOGRAMS]
    ]
    coverage = Figure(
        [_coverage(table, ranks)],
        "Each thin line is one quantity. If all is well it stays near the diagonal, and at any one "
        "width has a 95% chance of lying in the band. Below it, the intervals are too narrow.",
    )
    shapes = Figure(
        histograms,
        "Where the true value fell among the draws. If all is well, a bar has a 95% chance of "
        "ending in the band. A U means intervals that are too narrow, a hump too wide, and a "
        "slope a bias.",
    )
    blocks = [Block("Coverage", [coverage, _by_variable(table)]), Block("Ranks", [shapes])]
    if len(failed):
        rows = (_row(row.label, failed.loc[[row.Index]]) for row in failed.itertuples())
        caption = f"The worst {_MOST_LISTED}; calibration.csv has all." * (
            len(failed) > _MOST_LISTED
        )
        listed = Table(_HEADERS, "lrrrrl", [*rows][:_MOST_LISTED], caption)
        blocks.insert(0, Block("What fails", [listed]))
    return [*blocks, method]


def _coverage(table: pd.DataFrame, ranks: np.ndarray) -> Panel:
    widths, count = np.linspace(0, 100, 21), len(ranks)
    held = 100 * (np.abs(ranks - 0.5) < widths[:, None, None] / 200).mean(axis=1)
    axes = new_axes(
        "True values inside the interval", "Width of the interval (%)", "Inside (%)", 3.6
    )
    band = 100 * np.array(stats.binom.interval(0.95, count, widths / 100)) / count
    axes.fill_between(widths, *band, color=GREY, alpha=0.6, linewidth=0, label="By chance")
    is_failed = (table.finding != "").to_numpy()
    for chosen, color in ((~is_failed, BLUE), (is_failed, RED)):
        if chosen.any():
            alpha = float(np.clip(15 / chosen.sum(), 0.03, 0.7))
            axes.plot(widths, held[:, chosen], color=color, linewidth=0.6, alpha=alpha)
    if is_failed.any():
        axes.plot([], color=RED, linewidth=0.8, label="Fails")
    axes.plot(widths, held.mean(axis=1), color=INK, label="Mean")
    axes.set(xlim=(0, 100), ylim=(0, 100))
    return finish(axes, "The share of true values inside intervals of each width")


def _histogram(label: str, ranks: np.ndarray) -> Panel:
    axes = new_axes(label, "Share of draws below the true value", "Replicates", height=2.4)
    axes.axhspan(*stats.binom.interval(0.95, len(ranks), 1 / _BINS), color=GREY, alpha=0.5, lw=0)
    axes.hist(ranks, _BINS, range=(0, 1), color=BLUE, rwidth=0.6)
    axes.set_xlim(0, 1)
    axes.locator_params("y", integer=True)
    return finish(axes, f"Ranks of the true value: {label}")


def _by_variable(table: pd.DataFrame) -> Table:
    rows = [
        _row(of_one.title.iloc[0] + f" ({len(of_one)})" * (len(of_one) > 1), of_one)
        for _, of_one in table.groupby("variable", sort=False)
    ]
    caption = (
        "The share of true values inside the 50% and 90% intervals; in brackets, how many years or "
        "groups are pooled. Bias is how far the posterior lies above the truth, in its own "
        "standard deviations, and should be near 0. Spread is its error over the error that it "
        "claims, and should be near 1."
    )
    return Table(_HEADERS, "lrrrrl", rows, caption)


def _row(label: str, rows: pd.DataFrame) -> tuple[str, ...]:
    return (
        label,
        percent(rows.coverage_50.mean()),
        percent(rows.coverage_90.mean()),
        signed(round(rows.bias.mean(), 2) + 0.0),
        f"{rows.spread.mean():.2f}",
        ", ".join(sorted({*rows.finding} - {""})) or "passes",
    )


def _method(result: Evaluation) -> list[str]:
    figures = result.figures
    return [
        f"Each of {figures['replicates']} replicates (seed {figures['seed']}) draws values from "
        "the prior, simulates the observations from them, and fits those. Years, sample sizes and "
        "all that the model takes as given stay as in the data. Where the fit assumes that the "
        "stock survived its past winters, draws in which it did not are rejected.",
        f"Each fit is short, and the true value is ranked among {DRAWS} of its draws. "
        f"{figures['divergent']} of the fits had a divergence, and {figures['slow']} had a "
        f"quantity with a bulk ESS under {LEAST_ESS} even when extended. They count all the same, "
        "though a real fit would have gone on, or refused to advise.",
        "Every quantity's ranks are tested for bias, spread and shape. The tests are corrected "
        f"for their number, so that a right model whose fits mix well fails at most "
        f"{percent(LEVEL)} of the time. "
        "The log likelihood is among them, and exposes a fit that ignores its data.",
        "A pass shows that the intervals are right if the model is. It does not show that the "
        "model is true of the sea; predictive checks and hindcasts bear on that.",
    ]
