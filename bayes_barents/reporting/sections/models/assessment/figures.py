"""The assessment's series, as panels."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from bayes_barents.advice.rule import Advice
from bayes_barents.formatting import year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.common.draws import flat
from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, GREEN, GREY, INK, ORANGE
from bayes_barents.reporting.sections.advice import ESCAPEMENT_LINE

DOTS: dict[str, Any] = {"marker": "o", "linestyle": "", "color": INK, "markersize": 2.5}
BANDS = "Lines are medians, and bands 90% intervals."
_LEAST_DOUBT_KT = 0.5


def series_axes(
    fit: Fit, name: str, dated_by: str, color: str, label: str = "", title: str = ""
) -> Axes:
    variable = fit.group("posterior")[name]
    years = variable[variable.dims[-1]].to_numpy()
    axes = drawing.new_axes(title or variable.attrs["long_name"], dated_by, variable.attrs["units"])
    drawing.band(axes, years, flat(variable), color, label)
    drawing.year_axis(axes, years)
    return axes


def finished(axes: Axes, description: str) -> Panel:
    axes.set_ylim(bottom=0)
    return drawing.finish(axes, f"{description}, by year and with intervals")


def is_assumed_catch(fit: Fit, advice: Advice | None = None) -> np.ndarray:
    """For each winter, whether its catch rests on an assumption rather than on a record."""
    history = history_of(fit.data, fit.spec.options)
    is_assumed = np.ptp(flat(fit.group("posterior").winter_catch), axis=0) > _LEAST_DOUBT_KT
    is_assumed |= np.isin(history.springs, history.catches.assumed_kt.index)
    is_assumed[-1] &= advice is None
    return is_assumed


def caption_of(fit: Fit, advice: Advice | None) -> str:
    assumed = " Hollow bars are assumed, as no record gives that winter's catch on its own."
    advised = " The last spring has the advised catch."
    history = history_of(fit.data, fit.spec.options)
    loose = history.springs[:-1][~history.is_evidence[:-1]]
    doubt = f" In {year_ranges(loose)}, a low SSB may reflect only the assumed error of the catch."
    parts = {assumed: is_assumed_catch(fit, advice).any(), advised: advice, doubt: len(loose)}
    return BANDS + "".join(text for text, applies in parts.items() if applies)


def ssb_panel(fit: Fit, advice: Advice | None, height: float = 3.1) -> Panel:
    posterior = fit.group("posterior")
    years, caught = posterior.year.to_numpy(), np.median(flat(posterior.winter_catch), axis=0)
    quantiles = np.quantile(flat(posterior.spawning_biomass), [0.05, 0.5, 0.95], axis=0)
    axes = drawing.new_axes("SSB and winter catch", "Spring", "kt", height)
    if advice:
        quantiles[:, -1] = advice.table.loc[0, ["ssb_q05", "ssb_q50", "ssb_q95"]]
        caught[-1] = advice.catch_kt
        axes.axhline(advice.escapement * advice.survey_scale, label="Escapement", **ESCAPEMENT_LINE)
    is_assumed = is_assumed_catch(fit, advice)
    for chosen, label, fill in ((~is_assumed, "Catch", GREY), (is_assumed, "Assumed", "white")):
        if chosen.any():
            style: dict[str, Any] = {"color": fill, "edgecolor": GREY, "lw": 0.8, "zorder": 0}
            axes.bar(years[chosen], caught[chosen], 0.65, label=label, **style)
    drawing.ribbon(axes, years, quantiles, BLUE, "SSB")
    drawing.year_axis(axes, years)
    return finished(axes, "Spawning biomass and winter catch")


def maturing_panel(fit: Fit) -> Panel:
    history = history_of(fit.data, fit.spec.options)
    axes = series_axes(fit, "maturing_biomass", "Survey", BLUE, "Estimate")
    axes.plot(history.years, history.surveys.maturing_kt, label="Surveyed above 14 cm", **DOTS)
    return finished(axes, "The maturing stock and its survey")


def recruits_panel(fit: Fit, height: float = 3.1) -> Panel:
    """Up to the last survey's one-year-olds. No survey has seen the later year classes."""
    recruits = fit.group("posterior").recruitment[..., :-2]
    years = recruits.class_year.to_numpy()
    axes = drawing.new_axes("Recruitment at age 2", "Year class", "Billions", height)
    drawing.band(axes, years, flat(recruits), BLUE, "")
    drawing.year_axis(axes, years)
    return finished(axes, "Recruitment")


def process_panels(fit: Fit) -> list[Panel]:
    """Recruitment, consumption by cod and natural mortality."""
    return [
        recruits_panel(fit),
        finished(series_axes(fit, "consumption", "Spring", ORANGE), "Consumption by cod"),
        finished(series_axes(fit, "natural_mortality", "Survey", GREEN), "Natural mortality"),
    ]
