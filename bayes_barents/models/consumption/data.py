"""The tables, arranged as the consumption model takes them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas import ROUNDS_TO_ZERO_PERCENT
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.common.catches import CatchParts, catch_parts
from bayes_barents.models.consumption.options import Options


@dataclass(frozen=True)
class Winters:
    """The winters that have a survey before them, a cod stock and a catch, indexed by spring.

    `table` has survey_kt, survey_cv, cod_kt, cod_cv, planned_kt and the columns of `catch_parts`,
    which in the forecast year hold what the autumn has already taken.
    """

    table: pd.DataFrame
    forecast_year: int | None
    left_out: dict[str, list[int]]  # surveyed winters, by what they lack

    @property
    def years_of_unsplit_catch(self) -> list[int]:
        return list(self.table.index[self.table[list(CatchParts._fields[1:])].any(axis=1)])

    @property
    def past_years(self) -> list[int]:
        return [year for year in self.table.index if year != self.forecast_year]


def stomach_cells(data: Dataset, options: Options) -> pd.DataFrame:
    """The stomach means of cod that are large enough, with each food raised to its limit."""
    cells = data.require("cod_stomachs", "consumption")
    cells = cells[cells.length_cm >= options.min_cod_length_cm].reset_index(drop=True)
    if cells.empty:
        raise InputError(
            f"cod_stomachs has no cod of {options.min_cod_length_cm:g} cm or more. "
            "Lower options.min_cod_length_cm."
        )
    limit = cells.capelin_below_percent.fillna(ROUNDS_TO_ZERO_PERCENT)
    trace = cells.capelin_below_percent.fillna(0) / 2
    other = cells.total_percent - np.maximum(cells.capelin_percent, trace)
    return cells.assign(
        capelin_limit=limit,
        capelin=np.maximum(cells.capelin_percent, limit),
        other=np.maximum(other.round(10), ROUNDS_TO_ZERO_PERCENT),
    )


def surveys_by_spring(data: Dataset) -> pd.DataFrame:
    surveys = data.require("capelin_maturing", "consumption")
    return surveys.set_index(surveys.year + 1)


def winters(data: Dataset, options: Options) -> Winters:
    surveys = surveys_by_spring(data)
    cod = data.require("cod_immature", "consumption").set_index("year").reindex(surveys.index)
    catch = catch_parts(data.rows("capelin_catch"), surveys.index, options.last_autumn_fishery)
    last = int(surveys.index[-1])
    has_stomachs = last in data.rows("cod_stomachs").year.to_numpy()
    is_forecast = ~catch.has_winter & (surveys.index == last) & (not has_stomachs)
    planned = data.rows("planned_catch").set_index("year").catch_kt.reindex(surveys.index)
    table = pd.DataFrame(
        {
            "survey_kt": surveys.biomass_kt,
            "survey_cv": surveys.cv.fillna(options.survey_cv),
            "cod_kt": cod.biomass_kt,
            "cod_cv": cod.cv.fillna(options.cod_cv),
            **catch,
            "planned_kt": planned.astype(float).fillna(0).where(is_forecast, 0),
        }
    )
    no_catch = ~(catch.has_winter | is_forecast)
    lacking = {"cod biomass": table.cod_kt.isna(), "winter catch": no_catch}
    left_out = {what: list(table.index[rows]) for what, rows in lacking.items() if rows.any()}
    table = table[~no_catch].dropna()
    if table.empty:
        gaps = "; ".join(f"no {what} for {year_ranges(years)}" for what, years in left_out.items())
        raise InputError(f"No winter after a capelin survey can be assessed: there is {gaps}.")
    return Winters(table, last if is_forecast[last] and last in table.index else None, left_out)
