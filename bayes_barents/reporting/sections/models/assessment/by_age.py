"""The assessment's stock by age, and its fit to the autumn survey."""

import numpy as np
import xarray as xr

from bayes_barents.formatting import estimate, number, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.common.draws import flat
from bayes_barents.models.common.surveys import FEW_BILLIONS
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing

_RECENT_YEARS = 10


def by_age_blocks(fit: Fit) -> list[Block]:
    """None for a fit that was saved without numbers at age."""
    posterior = fit.group("posterior")
    if "numbers_at_age" not in posterior:
        return []
    history = history_of(fit.data, fit.spec.options)
    panels = [_fitted_survey(posterior, history, at) for at in range(posterior.sizes["age"])]
    caption = (
        "Dots are the surveyed numbers. Lines and bands are the median and 90% interval of what a "
        "survey without error would find, so dots scatter beyond them. The scale is logarithmic, "
        f"and counts under {FEW_BILLIONS} billion are drawn at that level."
    )
    if len(partial := history.years[history.surveys.coverage.low < 1]):
        caption += f" In {year_ranges(partial)} both are of the area that the survey covered."
    return [
        Block("Numbers at age", [_numbers(posterior)]),
        Block("The fit to the autumn survey", [Figure(panels, caption)]),
    ]


def _numbers(posterior: xr.Dataset) -> Table:
    recent = posterior[["numbers_at_age", "total_biomass"]].isel(
        survey_year=slice(-_RECENT_YEARS, None)
    )
    medians = recent.numbers_at_age.median(("chain", "draw")).to_pandas()
    rows = (
        (str(year), *map(number, billions), estimate(recent.total_biomass.sel(survey_year=year)))
        for year, billions in medians.iterrows()
    )
    headers = ["Year", *(age.capitalize() for age in medians.columns), "Total biomass (kt)"]
    caption = (
        "Median billions on 1 October; age 4 includes older fish. Age 1 and the total include the "
        "one-year-olds that the survey misses. summary.csv has every year, with intervals."
    )
    return Table(headers, "l".ljust(len(headers), "r"), rows, caption)


def _fitted_survey(posterior: xr.Dataset, history: History, at: int) -> Panel:
    fitted, title = posterior.fitted_survey.isel(age=at), f"Survey at {posterior.age.item(at)}"
    axes = drawing.new_axes(title, "Survey", "Billions", height=2.6)
    drawing.band(
        axes, history.years, np.maximum(flat(fitted), FEW_BILLIONS), drawing.BLUE, "Fitted"
    )
    surveyed = np.maximum(history.surveys.numbers[:, at], FEW_BILLIONS)
    axes.plot(history.years, surveyed, "o", color=drawing.INK, markersize=2.5, label="Surveyed")
    drawing.year_axis(axes, history.years)
    drawing.log_scale(axes, "y")
    return drawing.finish(axes, f"{title}, and the model's fit to it")
