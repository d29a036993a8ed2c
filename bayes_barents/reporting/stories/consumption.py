"""The consumption model in the report."""

from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.advice.rule import Advice
from bayes_barents.formatting import listing, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.models.consumption.inputs import stomach_cells, winters
from bayes_barents.reporting import drawing
from bayes_barents.reporting.advice_section import risk_panel
from bayes_barents.reporting.document import Block, Figure
from bayes_barents.reporting.stories.base import Story, estimate
from bayes_barents.reporting.stories.consumption_sensitivity import (
    paper_figures,
    uncertainty_sources,
)

_RECENT_WINTERS = 3


class ConsumptionStory(Story):
    about_the_prior = (
        "The survey, the cod biomass and the catch are inputs, so the prior already holds them, "
        "and a past year's prior survey is one large enough to last. What is learned here is "
        "what the stomachs add.",
    )

    def headline(self, fit: Fit, advice: Advice | None) -> list[str]:
        posterior, assessed = fit.group("posterior"), winters(fit.data, fit.spec.options)
        sentences = []
        if year := assessed.forecast_year:
            then, planned = posterior.sel(year=year), assessed.table.planned_kt[year]
            catch = f"an assumed catch of {number(planned)} kt" if planned else "no winter fishery"
            sentences.append(
                f"In the winter of {year}, cod are forecast to eat "
                f"{estimate(then.consumption, 'kt')} of capelin. With {catch}, "
                f"{estimate(then.spawning_biomass, 'kt')} would spawn."
            )
            if advice and planned:
                short = float((then.spawning_biomass < advice.escapement).mean())
                sentences[0] += (
                    f" The risk of under {advice.escapement:,g} kt would then be {percent(short)}."
                )
        for year in reversed(assessed.past_years[-_RECENT_WINTERS:]):
            then = posterior.sel(year=year)
            caught = f"{assessed.table.known_kt[year]:,.0f} kt"
            if year in assessed.years_of_unsplit_catch:
                caught = estimate(then["catch"], "kt")
            sentences.append(
                f"In {year} cod ate {estimate(then.consumption, 'kt')}, the fishery took "
                f"{caught}, and {estimate(then.spawning_biomass, 'kt')} spawned."
            )
        return sentences

    def lead_figure(self, fit: Fit, advice: Advice | None) -> Figure:
        posterior, assessed = fit.group("posterior"), winters(fit.data, fit.spec.options)
        years = posterior.year.to_numpy()
        axes = drawing.new_axes(
            "Spawning biomass and consumption by cod", "Spring", "Thousand tonnes (kt)"
        )
        drawing.intervals(
            axes, years - 0.14, drawing.flat(posterior.spawning_biomass), drawing.BLUE, "Spawned"
        )
        drawing.intervals(
            axes, years + 0.14, drawing.flat(posterior.consumption), drawing.ORANGE, "Eaten"
        )
        caption = "Dots are medians; thick and thin bars are 50% and 90% intervals."
        if year := assessed.forecast_year:
            axes.axvspan(
                year - 0.5,
                year + 0.6,
                color=drawing.GREY,
                alpha=0.25,
                linewidth=0,
                zorder=0,
                label="Forecast",
            )
            planned = assessed.table.planned_kt[year]
            caption += f" The forecast for {year} assumes a catch of {number(planned)} kt."
        if advice:
            label = f"{advice.escapement:,g} kt"
            axes.axhline(
                advice.escapement,
                color=drawing.INK,
                linestyle="--",
                linewidth=1,
                zorder=1,
                label=label,
            )
        drawing.year_axis(axes, years)
        axes.set_ylim(bottom=0)
        panels = [drawing.finish(axes, "Spawning biomass and consumption by year, with intervals")]
        return Figure(panels + ([risk_panel(advice)] if advice else []), caption)

    def explain(self, fit: Fit, published: pd.DataFrame) -> list[str]:
        rows = {(row.variable, row.year): row for row in published.itertuples()}
        cells = stomach_cells(fit.data, fit.spec.options)
        sentences = [
            "The paper's consumption is that for r = 0.03. It chose r, overlap and temperature by "
            "judgement; here the stomachs estimate the first two, and its temperature centres "
            "the prior."
        ]
        for (variable, year), row in rows.items():
            sampled = cells[cells.year == year]
            if row.inside:
                continue
            if variable == "consumption":
                inputs = [
                    _contrast(rows[name, year])
                    for name in ("overlap_days", "stomach_ratio", "temperature")
                ]
                sentences.append(
                    f"Consumption in {year} is {'above' if row.q50 > row.paper else 'below'} the "
                    f"paper's. It follows from {listing(inputs)}, with a half-life of "
                    f"{fit.spec.options.half_life_hours:g} hours where the paper has 283."
                )
            elif variable == "stomach_ratio" and len(sampled) and row.q50 > row.paper:
                mean = np.average(sampled.capelin_percent, weights=sampled.n_stomachs) / 100
                sentences.append(
                    f"r in {year} is above the paper's. The sampled cod held {number(mean)} of "
                    "their weight in capelin on average, and r, which counts only those that "
                    "were among capelin, lies above that mean."
                )
        return sentences

    def blocks(self, fit: Fit) -> list[Block]:
        return [uncertainty_sources(fit), paper_figures(fit)]


def _contrast(row: Any) -> str:
    name = row.label.rpartition(",")[0].lower()
    return f"{name} at {number(row.q50)} against {row.paper:g}"
