"""The figures that every model gets."""

import textwrap
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.ticker import MaxNLocator

from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import Element, elements
from bayes_barents.models.common.draws import flat
from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import (
    BLUE,
    GREY,
    RED,
    finish,
    new_axes,
)

_DIAGNOSED = 3
_RANKED_DRAWS = 250


def prior_and_posterior(fit: Fit, published: pd.DataFrame) -> list[Panel]:
    prior, posterior = fit.group("prior"), fit.group("posterior")
    varying = (e.variable for e in elements(posterior) if e.is_main and not e.is_constant)
    panels = []
    for name in dict.fromkeys(varying):
        paper = published[published.variable == name]
        if str(posterior[name].dims[-1]).endswith("year"):
            panels.append(_yearly_panel(prior[name], posterior[name], paper))
            continue
        for before, after in zip(elements(prior[[name]]), elements(posterior[[name]]), strict=True):
            panels.append(_scalar_panel(before, after, paper[paper.group == after.group]))
    return panels


def _yearly_panel(prior: xr.DataArray, posterior: xr.DataArray, paper: pd.DataFrame) -> Panel:
    label, years = posterior.attrs["long_name"], posterior[posterior.dims[-1]].to_numpy()
    axes = new_axes(label, "", posterior.attrs["units"], height=2.5)
    x = drawing.year_places(axes, years)
    drawing.intervals(axes, x - 0.17, flat(prior), GREY, "Prior")
    drawing.intervals(axes, x + 0.17, flat(posterior), BLUE, "Posterior")
    if len(paper):
        printed = x[np.searchsorted(years, paper.year)]
        axes.plot(printed, paper.paper, label="Paper", **drawing.PAPER_MARKER)
    drawing.log_scale_if_wide(axes, flat(posterior))
    return finish(axes, f"{label}: prior and posterior intervals by year")


def _scalar_panel(prior: Element, posterior: Element, paper: pd.DataFrame) -> Panel:
    label, before, after = posterior.label, prior.values, posterior.values
    ends = np.concatenate([np.quantile(draws, [0.01, 0.99]) for draws in (before, after)])
    low, high = ends.min(), ends.max()
    logarithmic = low > 0 and high > 20 * low
    edges = (np.geomspace if logarithmic else np.linspace)(low, high, 36)
    axes = new_axes(label, posterior.unit, "Share of draws", height=2.7)
    for draws, color, name in ((before, GREY, "Prior"), (after, BLUE, "Posterior")):
        shares = np.histogram(draws, edges)[0] / len(draws)
        axes.stairs(shares, edges, fill=True, color=color, alpha=0.7, label=name)
    for value in paper.paper:
        axes.axvline(value, color=RED, label="Paper")
    if logarithmic:
        drawing.log_scale(axes, "x")
    return finish(axes, f"{label}: histograms of prior and posterior")


def sampler_diagnostics(fit: Fit) -> list[Panel]:
    """ArviZ's rank, ESS and energy plots, for the quantities that mix worst."""
    import arviz_plots  # a third of a second, which an advice sheet can do without

    reported = list(elements(fit.group("posterior")))
    slowest = fit.summary().ess_bulk.dropna().sort_values(kind="stable").index[:_DIAGNOSED]
    # A name in a DataTree cannot hold a slash.
    labels = {i: reported[i].label.replace("/", "\N{DIVISION SLASH}") for i in slowest}
    chosen = {labels[i]: reported[i].draws.reset_coords(drop=True) for i in slowest}
    if not chosen:
        return []
    tree = xr.DataTree.from_dict(
        {"posterior": xr.Dataset(chosen), "sample_stats": fit.group("sample_stats")}
    )

    def layout(height: float) -> dict[str, Any]:
        size = {"figsize": (drawing.WIDTH, height), "layout": "none"}
        return {"backend": "matplotlib", "figure_kwargs": size}

    stacked = 0.9 + 1.15 * len(chosen)
    # ArviZ judges ranks as if draws were independent, so they are thinned. Version 0.8 takes
    # minutes to simulate its band for several chains; the band for one is close to it.
    step = max(fit.group("posterior").sizes["draw"] // _RANKED_DRAWS, 1)
    rank = arviz_plots.plot_rank(
        tree.isel(draw=slice(None, None, step)),
        stats={"ecdf_pit": {"n_chains": 1, "n_simulations": 500}},
        col_wrap=1,
        **layout(stacked),
    )
    ess = arviz_plots.plot_ess(tree, kind="quantile", n_points=9, col_wrap=1, **layout(stacked))
    energy = arviz_plots.plot_energy(tree, **layout(3.1))
    return [
        _stacked_panel(rank, "Rank plot", "Fractional rank", "Δ ECDF"),
        _stacked_panel(ess, "Effective sample size", "Quantile", "ESS"),
        _energy_panel(energy),
    ]


def _stacked_panel(plot: Any, title: str, x_label: str, y_label: str) -> Panel:
    figure = _titled(plot, title)
    for axes in figure.axes:
        name = textwrap.shorten(axes.get_title() or axes.get_title("left"), 52, placeholder="…")
        axes.set_title("", loc="center")
        axes.set_title(name, loc="left", size=9, weight="normal", pad=3)
        axes.set_xlabel(x_label if axes is figure.axes[-1] else "", size=9.5)
        axes.set_ylabel(y_label, size=9.5)
        axes.yaxis.set_major_locator(MaxNLocator(3))
        if y_label == "ESS":
            axes.set_ylim(0, 1.12 * axes.get_ylim()[1])
    height = figure.get_figheight()
    figure.subplots_adjust(0.165, 0.5 / height, 0.97, 1 - 0.5 / height, hspace=0.55)
    return drawing.as_panel(figure, f"{title} for the quantities that mix worst")


def _energy_panel(plot: Any) -> Panel:
    figure = _titled(plot, "Energy plot")
    bfmi, energy = figure.axes
    for axes, label in ((bfmi, "BFMI"), (energy, "Energy, centred")):
        axes.set_title("", loc="left")
        axes.set_title("", loc="center")
        axes.set_xlabel(label)
    bfmi.yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.subplots_adjust(0.13, 0.17, 0.97, 0.84, wspace=0.15)
    for legend in figure.legends:
        legend.set_loc("upper right")
        legend.set_title("")
    return drawing.as_panel(figure, "Marginal and transition energy, and each chain's BFMI")


def _titled(plot: Any, title: str) -> Any:
    figure = plot.viz["figure"].item()
    import_module("matplotlib.pyplot").close(figure)
    figure.set_layout_engine("none")
    figure.text(
        0.01,
        1 - 0.06 / figure.get_figheight(),
        title,
        va="top",
        weight="bold",
        size=10,
        gid=drawing.TITLE,
    )
    return figure
