"""The multispecies model in the report."""

from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.formatting import estimate, listing, number, percent, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.models.multispecies.data import Records
from bayes_barents.models.multispecies.dynamics import STATED_SSB
from bayes_barents.models.multispecies.form import KT, Form, form_of
from bayes_barents.models.multispecies.groups import STOCKS
from bayes_barents.reporting.document import Block, Figure, Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.fit import FitSection

_SURE = 0.95


class MultispeciesSection(FitSection):
    def variant(self) -> str:
        form = _form(self.fit)
        return "" if form.source == "series" else f"appendix, plankton × {form.printed_scaling:g}"

    def results(self) -> list[str]:
        fit = self.fit
        posterior = fit.group("posterior")
        if _form(fit).source == "appendix":
            cod, capelin = (estimate(posterior.half_biomass.sel(stock=s), "kt") for s in STOCKS)
            return [
                f"In the median year of the 1995 paper's appendix, half of the highest recruitment "
                f"takes {cod} of spawning cod and {capelin} of capelin. {_persistence(fit)}",
                *_compensation(fit),
            ]
        cod, capelin = (100 * posterior.temperature_share.sel(stock=s) for s in STOCKS)
        return [
            f"Fitted to {year_ranges(posterior.survey_year)}, the plankton scaling is "
            f"{estimate(posterior.plankton_scaling)}, where the 1995 paper guessed 2 and 5. "
            f"Cod eat {estimate(posterior.yearly_consumption.mean('year'), 'kt')} of capelin a "
            f"year in this model. {_stomachs(fit)}",
            *_compensation(fit),
            f"The Kola section's temperature explains {estimate(cod, '%')} of the variance "
            f"in cod's half values (over the maximum), and {estimate(capelin, '%')} in capelin's.",
            _growth_response(flat(posterior.growth_response)),
            "The shocks to capelin's half values and to cod's growth have a correlation of "
            f"{estimate(posterior.correlation.sel(pair='capelin half value with cod growth'))}. "
            "Below 0, cod grow slowly after a poor year class of capelin, whatever the cause.",
        ]

    @cached_property
    def figure(self) -> Figure | None:
        if _form(self.fit).source == "appendix":
            return None
        caption = (
            "The simulator's medians and 90% bands, without the data's own errors. It is fitted to "
            "numbers and sizes at age, and not to these totals. Its capelin include the "
            "one-year-olds that the survey misses, most of all in the early years."
        )
        return Figure(_stock_panels(self.fit), caption)

    def explain(self, published: pd.DataFrame) -> list[str]:
        if _form(self.fit).source == "appendix":
            return [
                "The paper's figures are those of its Table 6: medians of the half values, and "
                "what it calls means of the rest, though most are not the means of its appendix."
            ]
        return [
            "The paper's figures are for 1972–90 and a plankton scaling of 2. It fixes the maximum "
            "recruitment above the largest year class, which raises its half values; here the "
            "maximum is fitted, and varies too."
        ]

    def findings(self) -> list[Block]:
        fit = self.fit
        caption = f"The paper draws each year anew, as if these were 0. {drawing.INTERVAL_KEY}"
        blocks = [
            Block(
                "Runs of years", [_persistence(fit), Figure([_autocorrelation_panel(fit)], caption)]
            )
        ]
        if _form(fit).source == "series":
            caption = (
                "Each year's half value over its maximum recruitment, against the median year's. "
                "Higher is a poorer year class. Bars and bands are 90% intervals."
            )
            panels = [_against_temperature(fit, stock) for stock in STOCKS]
            blocks.insert(0, Block("Half values and temperature", [Figure(panels, caption)]))
        return blocks


def _form(fit: Fit) -> Form:
    return form_of(fit.data, fit.spec.options)


def _stomachs(fit: Fit) -> str:
    if "log_consumption" not in fit.group("observed_data"):
        return "It has seen no stomachs, so that figure is no estimate of their consumption."
    factor = estimate(fit.group("posterior").forage_suitability_factor)
    return f"To match the stomachs, they take capelin {factor} times as readily as in the paper."


def _compensation(fit: Fit) -> list[str]:
    power = fit.group("posterior").get("half_value_power")
    if power is None or not power.any():
        return []
    return [
        f"Capelin's half value is stated for an SSB of {KT * STATED_SSB:g} kt, and goes with "
        f"the SSB to the power {estimate(power)}. Above 0, a small stock recruits better than the "
        "paper's curve allows."
    ]


def _persistence(fit: Fit) -> str:
    chance = (fit.group("posterior").autocorrelation > 0).mean(("chain", "draw"))
    if persistent := chance.series.values[chance >= _SURE].tolist():
        return f"Good and bad years clearly come in runs for: {listing(persistent)}."
    return "No series clearly comes in runs of years."


def _growth_response(power: np.ndarray) -> str:
    # From 3,500 kt to 500, with the 500 that the model adds to each.
    change = estimate(100 * (0.25**power - 1), "%")
    if np.ptp(power) == 0:
        return f"The response of cod's growth to capelin is fixed at {number(power[0])}."
    chance = float((power > 0).mean())
    verdict = "Cod grow faster" if chance >= _SURE else "It is not clear that cod grow faster"
    return (
        f"{verdict} when there is more capelin (probability {percent(chance)}). Beyond the feeding "
        f"level, a fall from 3,500 kt of capelin to 500 changes their growth by {change}."
    )


def _stock_panels(fit: Fit) -> list[Panel]:
    records, posterior = Records(fit.data, fit.spec.options), fit.group("posterior")
    series = {
        "capelin_stock": (records.capelin_biomass_kt, "Survey"),
        "cod_stock": (records.cod_biomass_kt.iloc[1:], "Assessment"),
    }
    panels = []
    for name, (seen, source) in series.items():
        title = posterior[name].attrs["long_name"]
        axes = drawing.new_axes(title, "", "kt")
        drawing.band(axes, seen.index, flat(posterior[name]), drawing.BLUE, "Simulator")
        axes.plot(seen.index, seen, "o", color=drawing.INK, markersize=3, label=source)
        drawing.year_axis(axes, records.years)
        axes.set_ylim(0)
        axes.yaxis.labelpad = 0
        panels.append(
            drawing.finish(axes, f"{title}: the fitted simulator and the {source.lower()}")
        )
    return panels


def _against_temperature(fit: Fit, stock: str) -> Panel:
    posterior, temperature = fit.group("posterior"), Records(fit.data, fit.spec.options).temperature
    # The first year's recruits came before the simulator starts.
    temperature = temperature.iloc[1:].dropna()
    own = posterior.departures.sel(
        series=f"{stock} half value", survey_year=temperature.index.values
    )
    low, median, high = np.exp(np.quantile(flat(own), [0.05, 0.5, 0.95], axis=0))
    axes = drawing.new_axes(stock.title(), "September at Kola, against its mean (°C)", "Factor")
    axes.vlines(temperature, low, high, color=drawing.GREY, linewidth=0.6)
    x = np.linspace(temperature.min(), temperature.max(), 30)
    line = np.outer(flat(posterior.temperature_effect.sel(stock=stock)), x)
    drawing.band(axes, x, np.exp(line), drawing.BLUE, "Regression")
    axes.plot(temperature, median, "o", color=drawing.INK, markersize=3, label="Year classes")
    drawing.log_scale(axes, "y")
    return drawing.finish(axes, f"The half values of {stock} against temperature")


def _autocorrelation_panel(fit: Fit) -> Panel:
    draws = fit.group("posterior").autocorrelation
    axes = drawing.new_axes("Autocorrelation", "", "From one year to the next")
    labels = [str(name).capitalize().replace(" ", "\n") for name in draws.series.values]
    places = drawing.category_places(axes, labels)
    axes.tick_params(axis="x", labelsize=7.5)
    left, bottom, width, height = axes.get_position().bounds
    axes.set_position((left, bottom + 0.07, width, height - 0.07))
    axes.axhline(0, color=drawing.GREY, linewidth=1)
    drawing.intervals(axes, places, flat(draws), drawing.BLUE, "")
    return drawing.finish(axes, "The autocorrelation of each series")
