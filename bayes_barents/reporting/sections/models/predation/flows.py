"""A schematic map of each winter's migration."""

from typing import Any

import numpy as np
from matplotlib.patches import FancyArrowPatch, Rectangle

from bayes_barents.formatting import percent
from bayes_barents.models.predation.replay import Replay
from bayes_barents.reporting.document import Block, Figure, Panel
from bayes_barents.reporting.figures import drawing

# Each area's west and east edge, and its row from the coast.
_BOXES = {
    1: (0, 1, 0),
    2: (1, 3.5, 0),
    3: (3.5, 6, 0),
    4: (0, 3.5, 1),
    5: (3.5, 6, 1),
    6: (0, 2, 2),
    7: (2, 4.5, 2),
    8: (4.5, 6, 2),
}
# Month, from, to, and where the arrow starts and ends from west to east.
_ARROWS = (
    (1, 6, 4, 1.0, 1.0),
    (1, 7, 4, 2.7, 2.0),
    (1, 7, 5, 3.9, 4.5),
    (1, 8, 4, 5.0, 3.0),
    (1, 8, 5, 5.6, 5.6),
    (2, 4, 2, 1.8, 1.8),
    (2, 5, 3, 4.3, 4.3),
    (3, 4, 2, 2.8, 2.8),
    (3, 5, 3, 5.3, 5.3),
)
_MONTHS = {
    1: ("January", drawing.BLUE),
    2: ("February", drawing.ORANGE),
    3: ("March", drawing.GREEN),
}
_FULL_WIDTH_POINTS = 24
_LEAST_SHARE = 0.005
_MOST_MAPS = 12


def maps(replay: Replay, years: list[int]) -> Block:
    caption = (
        "The eight areas as boxes, not to scale; north is up and the coast below. Each arrow has "
        "the posterior mean share of January's stock that went that way. Means hide how unsure "
        "the flows are: see x1 to x3 under 'Prior against posterior'."
    )
    if len(years) > _MOST_MAPS:
        caption += f" Only the last {_MOST_MAPS} winters are drawn."
    panels = [_map(year, replay.flows(year).mean(axis=0)) for year in years[-_MOST_MAPS:]]
    return Block("Where the capelin went", [Figure(panels, caption)])


def _map(year: int, flows: np.ndarray) -> Panel:
    axes = drawing.new_axes(str(year), "", "", height=3.0)
    axes.set_position((0.02, 0.02, 0.96, 0.85))
    axes.set(xlim=(-0.02, 6.02), ylim=(-0.02, 3.02))
    axes.set_axis_off()
    for area, (west, east, row) in _BOXES.items():
        axes.add_patch(Rectangle((west, row), east - west, 1, fc="#eef3f7", ec=drawing.GREY))
        corner = west + 0.08, row + (0.78 if row == 2 else 0.08)
        axes.text(*corner, str(area), color="#5b6672", weight="bold")
    for month, source, target, start, end in _ARROWS:
        share = float(flows[month - 1, target - 1, source - 1])
        if share < _LEAST_SHARE:
            continue
        border, width = _BOXES[source][-1], 0.6 + _FULL_WIDTH_POINTS * share
        shape = (
            f"simple,tail_width={width},head_width={1.5 * width + 5},head_length={width / 2 + 6}"
        )
        look: dict[str, Any] = {"color": _MONTHS[month][1], "linewidth": 0, "alpha": 0.85}
        ends = (start, border + 0.3), (end, border - 0.42)
        axes.add_patch(FancyArrowPatch(*ends, arrowstyle=shape, shrinkA=0, shrinkB=0, **look))
        axes.text(start, border + 0.37, percent(share), ha="center", size=8.5)
    for name, color in _MONTHS.values():
        axes.plot([], [], color=color, linewidth=4, label=name)
    return drawing.finish(axes, f"The capelin's flows between the eight areas in {year}")
