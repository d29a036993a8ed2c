"""`plot` and `plots`: the figures of the reports, as plain matplotlib figures."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bayes_barents.advice.comparison import Comparison
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.inference.result import Fit
from bayes_barents.reporting import comparison, document
from bayes_barents.reporting.checks.page import blocks_of
from bayes_barents.reporting.document import Block, Content
from bayes_barents.reporting.figures.comparison import overlay
from bayes_barents.reporting.figures.drawing import Canvases, keeping_figures
from bayes_barents.reporting.figures.naming import Plot, named
from bayes_barents.reporting.sections.dispatch import fit_section, simulation_section
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.simulation.result import Simulation

Result = Fit | Simulation | Evaluation | Mapping[str, Fit]


def plots(result: Result) -> dict[str, Plot]:
    """Every figure of a result's report, by name.

    Parameters
    ----------
    result
        A fit, a simulation, a check, or several fits by label.

    Returns
    -------
    dict
        For each name a `Plot`: the matplotlib figure, its caption and its alternative text.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> "risk" in bb.plots(bb.fit("consumption"))
    True
    """
    with keeping_figures():
        return named(chain.from_iterable(_stages(result)))


def plot(result: Result, name: str, *, ax: Axes | None = None) -> Figure:
    """Draw one figure of a result's report.

    Parameters
    ----------
    result
        A fit, a simulation, a check, or several fits by label, which are then overlaid.
    name
        One of those that `plots` gives, such as "spawning_biomass" or "risk"; or any variable of
        the fit's summary that has one value a year.
    ax
        Axes of your own to draw in.

    Returns
    -------
    matplotlib.figure.Figure
        A new one, or that of `ax`.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.plot(bb.fit("consumption"), "spawning_biomass").savefig("ssb.png")
    """
    require_kind(name, str, 'A figure is named by text, such as "spawning_biomass"')
    if name == "bridge" and isinstance(result, Fit):
        raise InputError('A bridge needs two fits, as in plot({"old": a, "new": b}, "bridge").')
    figure, canvases = _drawn(result, name, Canvases())
    if ax is None:
        return figure
    require_kind(ax, Axes, "Give as ax the axes of a matplotlib figure")
    if len(figure.axes) > 1 or figure.axes[0] not in canvases.made:
        raise InputError(f"The figure '{name}' has several parts, so it cannot be drawn in one ax.")
    # Only now is it known which of the report's axes that figure is.
    place, is_laid_out = ax.get_position(original=True), ax.get_in_layout()
    _drawn(result, name, Canvases(ax, canvases.made.index(figure.axes[0])))
    ax.set_position(place)
    ax.set_in_layout(is_laid_out)
    root = ax.get_figure(root=True)
    assert root
    return root


def _drawn(result: Result, name: str, canvases: Canvases) -> tuple[Figure, Canvases]:
    """No more of the report is made than it takes to find the figure."""
    seen: list[Content] = []
    with keeping_figures(canvases):
        for contents in _stages(result):
            seen += contents
            if canvases.lent in canvases.made:
                return Figure(), canvases
            if name in (found := named(seen)):
                return found[name].figure, canvases
        if series := _series(result, name):
            return series.drawn, canvases
    raise unknown_name("figure", name, named(seen))


def _stages(result: Result) -> Iterator[list[Content]]:
    """The contents of its report, the quickest first."""
    blocks: Iterable[Block]
    if isinstance(result, Mapping) and len(result) == 1:
        (result,) = result.values()
    if isinstance(result, Mapping):
        blocks = comparison.figure_blocks(Comparison(result))
    elif isinstance(result, Evaluation):
        blocks = blocks_of(result)
    else:
        require_kind(
            result,
            (Fit, Simulation),
            "A figure is of a Fit (from `fit` or `load_fit`), a dict of fits by label, a "
            "Simulation or a check",
        )
        section = fit_section(result) if isinstance(result, Fit) else simulation_section(result)
        yield [section.figure] if section.figure else []
        own = section.own_blocks if isinstance(section, FitSection) else []
        yield from ([*block.contents] for block in own)
        blocks = (block for block in section.blocks if not any(block is one for one in own))
    yield from ([*block.contents] for block in blocks)


def _series(result: Result, name: str) -> document.Panel | None:
    """A variable that has one value a year, in every fit that has it."""
    if not isinstance(result, Fit | Mapping):
        return None
    fits = {result.model: result} if isinstance(result, Fit) else result
    rows = {
        label: fit.summary().query("variable == @name and group == ''", local_dict={"name": name})
        for label, fit in fits.items()
    }
    rows = {label: own.dropna(subset="year").astype({"year": int}) for label, own in rows.items()}
    if not (having := [label for label, own in rows.items() if len(own)]):
        return None
    if lacking := [label for label in rows if label not in having]:
        raise InputError(f"The fit '{lacking[0]}' has no yearly '{name}' to overlay.")
    attributes = fits[having[0]].group("posterior")[name].attrs
    by_year = {label: own.set_index("year") for label, own in rows.items()}
    return overlay(by_year, attributes["long_name"], attributes["units"])
