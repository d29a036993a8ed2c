"""What the stomachs say: how well they are fitted, and what they cannot tell apart."""

import numpy as np
import pandas as pd

from bayes_barents.checks.predictive import replicates_of
from bayes_barents.datasets.papers import paper_table
from bayes_barents.formatting import as_printed
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.reporting.document import Block, Figure, Panel
from bayes_barents.reporting.figures import drawing

_MARKERS = {
    2: ("o", drawing.BLUE),
    3: ("s", drawing.ORANGE),
    4: ("^", drawing.GREEN),
    5: ("v", drawing.PINK),
}
_DOTS = 600
_SHARP_RIDGE = 0.6


def observed_against_predicted(fit: Fit, cells: pd.DataFrame) -> Block:
    observed, replicates = replicates_of(fit, "stomach_mean")
    expected = np.median(flat(fit.group("posterior").stomach_content), axis=0)
    low, high = np.quantile(replicates, [0.05, 0.95], axis=0)
    sizes = np.r_[observed[observed > 0], expected]
    floor, top = sizes.min() / 3, max(sizes.max(), high.max()) * 1.5
    axes = drawing.new_axes("Capelin in the mean stomach", "Predicted (g)", "Observed (g)", 3.9)
    axes.plot([floor, top], [floor, top], color=drawing.INK, linewidth=0.8)
    axes.vlines(expected, np.maximum(low, floor), high, color=drawing.GREY, linewidth=1)
    for area, (marker, color) in _MARKERS.items():
        here = (cells.area == area).to_numpy()
        shown = expected[here], np.maximum(observed[here], floor)
        axes.plot(*shown, marker, color=color, markersize=5, clip_on=False, label=f"Area {area}")
    axes.set(xlim=(floor, top), ylim=(floor, top))
    for which in "xy":
        drawing.log_scale(axes, which)
    inside = int(((low <= observed) & (observed <= high)).sum())
    caption = (
        "One mark for each year, month and area; a sample with no capelin lies on the bottom "
        f"edge. Grey bars hold 90% of replicate samples, and {inside} of the {len(observed)} "
        "observed ones."
    )
    panel = drawing.finish(axes, "Observed against predicted stomach contents, on log scales")
    return Block("Observed against predicted stomachs", [Figure([panel], caption)])


def ridge(fit: Fit) -> Block | None:
    posterior = fit.group("posterior")
    logs = np.log([flat(posterior[name]) for name in ("acoustic_scaling", "half_value")])
    if not np.ptp(logs, axis=1).all():
        return None
    correlation = np.corrcoef(logs)[0, 1]
    sentence = (
        "More capelin fill the stomachs and a higher half value empties them, so the two trade "
        "off. "
        f"Their logarithms have a correlation of {as_printed(round(correlation, 2))}."
    )
    if correlation < _SHARP_RIDGE:
        sentence += (
            " The ridge is blurred, because the half value also trades off with the maximum "
            "consumption, the sizes of the areas and whatever else is assumed."
        )
    caption = (
        "Draws on log scales. Along the line, the cod would be equally full. "
        "Diamonds are the paper's three runs."
    )
    return Block("Scaling against half value", [sentence, Figure([_ridge_panel(fit)], caption)])


def _ridge_panel(fit: Fit) -> Panel:
    axes = drawing.new_axes("The ridge", "Acoustic scaling", "Half value (kt per nmi²)", 3.6)
    for group, color in (("prior", drawing.GREY), ("posterior", drawing.BLUE)):
        draws = [flat(fit.group(group)[name]) for name in ("acoustic_scaling", "half_value")]
        step = max(len(draws[0]) // _DOTS, 1)
        dots = (values[::step] for values in draws)
        axes.plot(*dots, ".", color=color, markersize=3.5, alpha=0.6, label=group.capitalize())
    scaling, half_value = draws
    ends = np.array([scaling.min() / 2, scaling.max()])
    axes.plot(ends, ends * np.median(half_value / scaling), color=drawing.INK, linewidth=0.8)
    runs = paper_table("published/1990_predation")
    axes.plot(runs.scaling, runs.half_value_kt_per_nmi2, label="Paper", **drawing.PAPER_MARKER)
    for which in "xy":
        drawing.log_scale(axes, which)
    return drawing.finish(axes, "Prior and posterior draws of the half value against the scaling")
