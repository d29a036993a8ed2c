"""Which winters the model covers, and what the tables say of their capelin and catch."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import listing, year_ranges
from bayes_barents.models.common.catches import catch_parts
from bayes_barents.models.predation.data.stomachs import (
    Stomachs,
    sampled_years,
    stomach_means,
    stomachs_of,
)
from bayes_barents.models.predation.dynamics import MONTHS
from bayes_barents.models.predation.options import Options

_AUTUMN_MONTHS = (10, 11, 12)


@dataclass(frozen=True)
class Winters:
    """`table` is indexed by spring.

    It has stock_kt (above 14 cm), stock_cv, is_surveyed, planned_kt and the columns of
    `catch_parts`. A stock that is not surveyed is an assumed one, for 1 January.
    """

    table: pd.DataFrame
    catch_by_month: pd.DataFrame  # January to March; empty for a winter without such a record
    stomachs: Stomachs
    forecast_year: int | None
    without_stock: list[int]  # years whose stomachs are left out

    @property
    def years(self) -> list[int]:
        return [*map(int, self.table.index)]

    @property
    def past_years(self) -> list[int]:
        return [year for year in self.years if year != self.forecast_year]

    @property
    def is_past(self) -> np.ndarray:
        return self.table.index.isin(self.past_years)

    def where(self, chosen: np.ndarray | pd.Series) -> list[int]:
        return [*map(int, self.table.index[np.asarray(chosen, bool)])]


def winters_of(data: Dataset, options: Options) -> Winters:
    sampled = {*map(int, stomach_means(data).year)}
    surveys = data.rows("capelin_maturing")
    surveys = surveys.set_index(surveys.year + 1)
    assumed = data.rows("assumed_capelin").set_index("year").biomass_kt
    stocks = surveys.biomass_kt.combine_first(assumed).astype(float)
    forecast = _forecast_year(data, options, [*surveys.index], [*stocks.index], sampled_years(data))

    stomachs = stomachs_of(data, sorted(sampled & {*stocks.index} - {forecast}))
    if stomachs.cells.empty:
        raise MissingTableError(
            f"No winter with stomachs by area ({year_ranges(sampled)}) can be used. It needs a "
            "capelin survey from the autumn before, and stomachs from February or March in areas "
            "2 to 5. It cannot also be the forecast year."
        )
    years = pd.Index(sorted({*stomachs.cells.year, *filter(None, [forecast])}), name="year")
    table = pd.DataFrame(
        {
            "stock_kt": stocks,
            "stock_cv": surveys.cv.astype(float),
            "planned_kt": data.rows("planned_catch").set_index("year").catch_kt.astype(float),
        }
    ).reindex(years)
    table["is_surveyed"] = years.isin(surveys.index)
    table = table.join(catch_parts(data.rows("capelin_catch"), years, options.last_autumn_fishery))
    by_month = _whole_quarters(data, MONTHS, years)
    # April's catch is of spawners too, and the season `winter` counts it.
    april = data.rows("capelin_monthly_catch").query("month == 4").set_index("year").catch_kt
    by_month[MONTHS[-1]] += april.reindex(years).astype(float).fillna(0)
    autumn = _whole_quarters(data, _AUTUMN_MONTHS, years - 1).set_axis(years)
    table = _with_monthly_catch(table, by_month.sum(axis=1, skipna=False), autumn)
    table["stock_cv"] = table.stock_cv.fillna(options.survey_cv)
    table["planned_kt"] = table.planned_kt.where((years == forecast) & ~table.has_winter).fillna(0)
    return Winters(table, by_month, stomachs, forecast, sorted(sampled - {*stocks.index}))


def _forecast_year(
    data: Dataset, options: Options, surveyed: list[int], with_stock: list[int], sampled: set[int]
) -> int | None:
    if options.forecast_year == "last":
        last = int(max(surveyed, default=0))
        has_cod = last in data.rows("cod_immature").year.to_numpy()
        return last if has_cod and last not in sampled else None
    if options.forecast_year == "none":
        return None
    if options.forecast_year not in with_stock:
        raise InputError(
            f"options.forecast_year is {options.forecast_year}, but the data have no capelin stock "
            f"for that winter. They have one for {year_ranges(with_stock)}."
        )
    return options.forecast_year


def _whole_quarters(data: Dataset, months: tuple[int, ...], years: pd.Index) -> pd.DataFrame:
    rows = data.rows("capelin_monthly_catch")
    table = rows.pivot(index="year", columns="month", values="catch_kt")
    table = table.reindex(index=years, columns=months).astype(float)
    for year, catches in table[table.isna().any(axis=1) & table.notna().any(axis=1)].iterrows():
        raise InputError(
            f"capelin_monthly_catch has only part of months {months[0]}–{months[-1]} of {year}. "
            f"Add month {listing(catches.index[catches.isna()])}, with 0 if nothing was caught."
        )
    return table


def _with_monthly_catch(
    table: pd.DataFrame, winter: pd.Series, autumn_months: pd.DataFrame
) -> pd.DataFrame:
    """Monthly records take the place of the season's. `known_kt` becomes the winter's alone."""
    autumn = autumn_months.sum(axis=1, skipna=False)
    # An `autumn+winter` record is all booked to the winter, until one part is known by month.
    is_joint = table.is_joint & (winter.isna() | autumn.isna())
    autumn = autumn.fillna((table.known_kt - winter).clip(lower=0).where(is_joint))
    winter = winter.fillna((table.known_kt - autumn).clip(lower=0).where(is_joint))
    return table.assign(
        known_kt=winter.fillna(table.known_kt - table.known_autumn_kt),
        whole_year_kt=table.whole_year_kt.where(winter.isna(), 0),
        has_winter=table.has_winter | winter.notna(),
        known_autumn_kt=autumn.fillna(table.known_autumn_kt).where(table.is_surveyed, 0),
        late_year_before_kt=table.late_year_before_kt.where(autumn.isna() & table.is_surveyed, 0),
        whole_year_before_kt=table.whole_year_before_kt.where(autumn.isna() & table.is_surveyed, 0),
        has_autumn=table.has_autumn | autumn.notna(),
    )
