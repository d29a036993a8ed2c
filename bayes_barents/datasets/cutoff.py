"""The data as they stood on the day of a past survey."""

from numbers import Integral

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas.captool import CAPTOOL_TABLES
from bayes_barents.errors import InputError, require_kind

SURVEY_MONTH = 9
_YEARS_TO_RECRUIT = 2
_COD_STOCK = ("cod_at_age", "cod_immature")


def known_at_survey(data: Dataset, year: int, *, coming_cod: bool = False) -> Dataset:
    """Without anything that was observed after the autumn survey of `year`.

    A catch of that year whose record includes the autumn stays, since it holds the earlier seasons.
    With `coming_cod` the next winter's cod stay too, standing in for their forecast.
    """
    require_kind(year, Integral, "The last year is a whole number, such as 2005")
    tables = {
        name: table[_is_known(name, table, year + (coming_cod and name in _COD_STOCK))]
        for name, table in data.items()
    }
    kept = {name: table.reset_index(drop=True) for name, table in tables.items() if len(table)}
    if not kept:
        raise InputError(f"The data '{data.name}' have nothing from {year} or earlier.")
    if all(len(table) == len(data[name]) for name, table in tables.items()):
        return data
    name = f"{data.name}, up to the survey of {year}"
    return Dataset(name, kept, {table: data.sources[table] for table in kept}, data.notes)


def _is_known(name: str, table: pd.DataFrame, year: int) -> pd.Series:
    if name in CAPTOOL_TABLES:  # a method's settings, which are no observations
        return table.year.notna()
    if name == "stock_recruitment":
        return table.year + _YEARS_TO_RECRUIT <= year
    in_time = True
    if "month" in table:
        in_time = table.month <= SURVEY_MONTH
        if name == "capelin_catch_at_age":
            # A closed autumn tells nothing of the stock, but it places the year's total in time.
            in_time |= table.groupby(["year", "month"]).number_billions.transform("sum") == 0
    elif "season" in table:
        in_time = table.season != "autumn"
    return (table.year < year) | ((table.year == year) & in_time)
