"""The consumption model in the report."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.advice.rule import Advice, chance_of
from bayes_barents.equations.survival import autumn_carry_over
from bayes_barents.formatting import estimate, listing, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.models.consumption.data import stomach_cells, winters
from bayes_barents.reporting.cells import figure_of
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.advice import ESCAPEMENT_LINE, risk_panel
from bayes_barents.reporting.sections.fit import WINTER_SERIES, FitSection
from bayes_barents.reporting.sections.models.consumption_sensitivity import (
    paper_figures,
    uncertainty_sources,
)

_RECENT_WINTERS = 3
_WINTERS_SIDE_BY_SIDE = 12


class ConsumptionSection(FitSection):
    about_the_prior = (
        "The survey, the cod biomass and the catch are inputs, so the prior already holds them. "
        "For a past winter, it also holds that the October stock was large enough to last. What "
        "is learned here is what the stomachs add.",
    )

    def own_catch(self) -> float:
        assessed = winters(self.fit.data, self.fit.spec.options)
        return float(assessed.table.planned_kt[assessed.forecast_year])

    def results(self) -> list[str]:
        fit, advice = self.fit, self.advice
        posterior, assessed = fit.group("posterior"), winters(fit.data, fit.spec.options)
        sentences = []
        if year := assessed.forecast_year:
            then, planned = posterior.sel(year=year), assessed.table.planned_kt[year]
            catch = f"an assumed catch of {number(planned)} kt" if planned else "no winter fishery"
            if planned and fit.data.name == "papers":
                catch = f"the catch of {number(planned)} kt that the 1994 paper assumed"
            consumption, ssb = (
                figure_of(self.forecast.loc[name, year], "kt")
                if self.winter
                else estimate(then[name], "kt")
                for name in ("consumption", "spawning_biomass")
            )
            sentences.append(
                f"In the winter of {year}, cod are forecast to eat {consumption} of capelin. With "
                f"{catch}, {ssb} would spawn."
            )
            if advice and self.winter and planned:
                short = 1 - chance_of(self.winter.projection, planned, advice.escapement)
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

    @cached_property
    def figure(self) -> Figure:
        fit, advice = self.fit, self.advice
        assessed = winters(fit.data, fit.spec.options)
        caption = drawing.INTERVAL_KEY
        if year := assessed.forecast_year:
            planned = assessed.table.planned_kt[year]
            caption += f" The forecast for {year} assumes a catch of {number(planned)} kt."
        layout = {"Spawning biomass and consumption by cod": [*WINTER_SERIES]}
        if len(assessed.table) > _WINTERS_SIDE_BY_SIDE:
            layout = {
                "Spawning biomass": ["spawning_biomass"],
                "Consumption by cod": ["consumption"],
            }
        panels = [_series_panel(fit, *item, year, advice) for item in layout.items()]
        return Figure(panels + ([risk_panel(advice)] if advice else []), caption)

    def explain(self, published: pd.DataFrame) -> list[str]:
        fit = self.fit
        rows = {(row.variable, row.year): row for row in published.itertuples()}
        cells = stomach_cells(fit.data, fit.spec.options)
        sentences = [
            "The paper's consumption is that for r = 0.03. It chose r, overlap and temperature by "
            "judgement; here the stomachs estimate the first two. The data say next to nothing "
            "of temperature, which follows its prior, so those rows are not counted above."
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

    def findings(self) -> list[Block]:
        fit = self.fit
        return [_budget(fit), uncertainty_sources(fit), paper_figures(fit)]


def _series_panel(
    fit: Fit, title: str, names: list[str], forecast: int | None, advice: Advice | None
) -> Panel:
    posterior = fit.group("posterior")
    years = posterior.year.to_numpy()
    axes = drawing.new_axes(title, "Spring", "Thousand tonnes (kt)")
    for name, shift in zip(names, (-0.14, 0.14) if len(names) > 1 else (0,), strict=True):
        drawing.intervals(axes, years + shift, flat(posterior[name]), *WINTER_SERIES[name])
    if forecast:
        shade: dict[str, Any] = {"color": drawing.GREY, "alpha": 0.25, "linewidth": 0, "zorder": 0}
        axes.axvspan(forecast - 0.5, forecast + 0.6, label="Forecast", **shade)
    if advice and "spawning_biomass" in names:
        axes.axhline(
            advice.escapement, label=f"{advice.escapement:,g} kt", zorder=1, **ESCAPEMENT_LINE
        )
    drawing.year_axis(axes, years)
    axes.set_ylim(bottom=0)
    return drawing.finish(axes, f"{title}, by year and with intervals")


def _budget(fit: Fit) -> Block:
    posterior, assessed = fit.group("posterior"), winters(fit.data, fit.spec.options)
    columns = []
    for year, record in assessed.table.tail(_RECENT_WINTERS).iterrows():
        then = posterior.sel(year=year, survey_year=year - 1)
        carried = autumn_carry_over(then.autumn_mortality.values, then.winter_growth.values)
        caught = then["catch"].median() if "catch" in then else record.known_kt
        figures = {
            "Surveyed the autumn before (recorded)": record.survey_kt,
            "Immature cod (recorded)": record.cod_kt,
            "Maturing stock on 1 October": then.maturing_biomass.median(),
            "Lost in the autumn, less any growth": (then.maturing_biomass * (1 - carried)).median(),
            "Consumption by cod": then.consumption.median(),
            "Caught, or assumed caught": caught + record.planned_kt,
            "SSB": then.spawning_biomass.median(),
        }
        columns.append([str(year), *(f"{float(kt):,.0f}" for kt in figures.values())])
    headers, *rows = zip(["kt", *figures], *columns, strict=True)
    caption = (
        "The records, and then posterior medians, which need not add up exactly. The stock can "
        "differ from its survey, most where the survey leaves too little to have survived."
    )
    return Block("From survey to SSB", [Table(headers, "l" + "r" * len(columns), rows, caption)])


def _contrast(row: Any) -> str:
    name = row.label.rpartition(",")[0].lower()
    return f"{name} at {number(row.q50)} against {row.paper:g}"
