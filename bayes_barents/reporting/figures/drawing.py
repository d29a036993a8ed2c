"""One look for all figures, and the shapes that several of them use."""

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from bayes_barents.reporting.document import Panel

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY, YELLOW = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#f0e442",
)
GREY, INK = "#b4bac1", "#1c2530"
PAPER_MARKER: dict[str, Any] = {
    "marker": "D",
    "color": RED,
    "markersize": 5,
    "linestyle": "",
    "zorder": 5,
}
INTERVAL_KEY = "Dots are medians; thick and thin bars are 50% and 90% intervals."
PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))

# Narrow enough to be read on a phone.
WIDTH = 4.4
TITLE = "title"  # the id of the text that names a figure
_TITLE_PAD = 22  # points, which leave room for a row of the legend
_FEW_YEARS = 10
_LONGEST_LABEL = 40
_LEGEND_ROW_INCHES = 0.17

_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": f"cycler(color={[BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW]})",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 1.4,
    "legend.columnspacing": 1.0,
    "svg.hashsalt": "bayes-barents",
    "text.parse_math": False,
    "interactive": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context(_STYLE):
        yield


@dataclass
class Canvases:
    """The axes that were made, in order. That of the number `lent_at` is the user's own."""

    lent: Axes | None = None
    lent_at: int = -1
    made: list[Axes] = field(default_factory=list)


_KEPT: ContextVar[Canvases | None] = ContextVar("kept", default=None)


@contextmanager
def keeping_figures(canvases: Canvases | None = None) -> Iterator[None]:
    """Within it, panels hold their matplotlib figures in place of a picture for a page."""
    token = _KEPT.set(canvases or Canvases())
    try:
        with house_style():
            yield
    finally:
        _KEPT.reset(token)


def new_axes(title: str, x_label: str, y_label: str, height: float = 3.1) -> Axes:
    """Margins are fixed, because a layout engine would draw every figure twice."""
    kept = _KEPT.get() or Canvases()
    if kept.lent and len(kept.made) == kept.lent_at:
        axes = kept.lent
        axes.set_title(title, loc="left", pad=_TITLE_PAD)
    else:
        figure = Figure(figsize=(WIDTH, height))
        bottom = 0.5 if x_label else 0.3
        axes = figure.add_axes((0.165, bottom / height, 0.79, 1 - (bottom + 0.52) / height))
        figure.text(0.01, 1 - 0.06 / height, title, va="top", weight="bold", size=10, gid=TITLE)
    kept.made.append(axes)
    axes.set(xlabel=x_label, ylabel=y_label)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PLAIN_NUMBERS)
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    return axes


def widen_left_margin(axes: Axes, left: float, taller: float = 0) -> None:
    """For long labels on the y axis. `left` and `taller` are shares of the figure."""
    box = axes.get_position()
    axes.set_position((left, box.y0, box.x1 - left, box.height + taller))


def split(axes: Axes, count: int, x_label: str) -> list[Axes]:
    """Replace `axes` by `count` side by side, with one y scale and one x label."""
    figure, box = axes.figure, axes.get_position()
    bottom, width = box.y0 + 0.065, box.width / count
    facets = [axes, *(figure.add_axes(box.bounds, sharey=axes) for _ in range(count - 1))]
    for index, facet in enumerate(facets):
        facet.set_position((box.x0 + index * width, bottom, 0.94 * width, box.y1 - bottom))
        facet.tick_params(labelleft=index == 0)
        facet.tick_params(axis="x", labelsize=8.5)
        facet.xaxis.set_major_formatter(PLAIN_NUMBERS)
    figure.text(box.x0 + box.width / 2, 0.03, x_label, ha="center")
    return facets


def finish(axes: Axes, description: str) -> Panel:
    """Put the legend between title and plot, where it hides nothing."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        axes.legend(
            handles,
            labels,
            loc="lower right",
            bbox_to_anchor=(1.03, 0.99),
            ncols=len(handles),
            borderaxespad=0,
            handletextpad=0.4,
        )
    return as_panel(axes.figure, description)


def axes_below_legend(title: str, x_label: str, y_label: str, rows: int) -> Axes:
    """With room for so many rows of the legend that `finish_with_legend` draws."""
    extra = _LEGEND_ROW_INCHES * (rows - 1)
    axes = new_axes(title, x_label, y_label, 3.0 + extra)
    box = axes.get_position()
    axes.set_position((box.x0, box.y0, box.width, box.height - extra / (3.0 + extra)))
    return axes


def finish_with_legend(
    axes: Axes, handles: Mapping[str, Any], description: str, columns: int = 1
) -> Panel:
    """For more or longer labels than one row can hold."""
    if title := axes.get_title("left"):  # only a user's own axes have one
        axes.set_title(
            title,
            loc="left",
            pad=_TITLE_PAD + 72 * _LEGEND_ROW_INCHES * ((len(handles) - 1) // columns),
        )
    axes.legend(
        handles.values(),
        [shortened(label, _LONGEST_LABEL) for label in handles],
        loc="lower right",
        bbox_to_anchor=(1.03, 0.99),
        borderaxespad=0,
        labelspacing=0.25,
        handlelength=2.4,
        ncols=columns,
    )
    return as_panel(axes.figure, description)


def shortened(label: str, most: int) -> str:
    """Its end is kept, where two folders' names mostly differ."""
    return label if len(label) <= most else f"…{label[1 - most :]}"


def styles() -> Iterator[dict[str, Any]]:
    """Each fit has its own line as well as its own colour, so that it can be told in grey."""
    colors, lines = (BLUE, ORANGE, GREEN, PINK, SKY, RED), ("-", "--", "-.", ":")
    return ({"color": c, "linestyle": line} for c, line in zip(cycle(colors), cycle(lines)))


def as_panel(figure: Any, description: str) -> Panel:
    if _KEPT.get():
        return Panel("", description, figure)
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return Panel(
        f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}", description
    )


def year_axis(axes: Axes, years: Sequence[int] | np.ndarray) -> None:
    axes.set_xlim(min(years) - 0.6, max(years) + 0.6)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter("{x:.0f}")


def year_places(axes: Axes, years: np.ndarray) -> np.ndarray:
    """Label the x axis, and give each year's place on it. Among few years, gaps are closed."""
    if len(years) > _FEW_YEARS or np.ptp(years) < len(years):
        year_axis(axes, years)
        return years
    return category_places(axes, [*map(str, years)])


def category_places(axes: Axes, labels: Sequence[str]) -> np.ndarray:
    places = np.arange(len(labels))
    axes.set_xticks(places, labels, size=9.5 if len(labels) <= 7 else 7.5)
    axes.set_xlim(-0.6, len(labels) - 0.4)
    return places


def log_scale(axes: Axes, which: str) -> None:
    """Call it when all is drawn. `which` is "x" or "y"."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,)))
    axis.set(major_formatter=PLAIN_NUMBERS, minor_formatter=NullFormatter())


def log_scale_if_wide(axes: Axes, draws: np.ndarray) -> None:
    """For columns of `draws` that would vanish beside each other, or beside what else is drawn."""
    medians, top = np.median(draws, axis=0), np.quantile(draws, 0.95, axis=0).max()
    is_dwarfed = axes.get_ylim()[1] > 5 * top
    if medians.min() > 0 and (30 * medians.min() < medians.max() or is_dwarfed):
        log_scale(axes, "y")
        # An interval that reaches 0 runs off the foot.
        axes.set_ylim(bottom=max(axes.get_ylim()[0], medians.min() / 50))


def intervals(axes: Axes, x: ArrayLike, draws: np.ndarray, color: str, label: str) -> None:
    """The median, 50% and 90% intervals of `draws`, which has a column for each x."""
    q05, q25, q50, q75, q95 = np.quantile(draws, [0.05, 0.25, 0.5, 0.75, 0.95], axis=0)
    thickness = min(5.5, 70 / np.size(x))
    axes.vlines(x, q05, q95, color=color, linewidth=thickness / 3.5)
    axes.vlines(x, q25, q75, color=color, linewidth=thickness, label=label)
    axes.plot(x, q50, "o", color="white", markeredgecolor=color, markersize=max(thickness, 2.5))


def band(
    axes: Axes, x: ArrayLike, draws: np.ndarray, color: str, label: str, alpha: float = 0.2
) -> None:
    """The median and 90% band of `draws`, which has a column for each x."""
    ribbon(axes, x, np.quantile(draws, [0.05, 0.5, 0.95], axis=0), color, label, alpha)


def ribbon(
    axes: Axes, x: ArrayLike, quantiles: ArrayLike, color: str, label: str, alpha: float = 0.2
) -> None:
    """A `band` from its lower edge, middle and upper edge."""
    low, median, high = np.asarray(quantiles)
    axes.fill_between(x, low, high, color=color, alpha=alpha, linewidth=0)
    axes.plot(x, median, color=color, label=label)


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
