"""The covariates of recruitment, mortality and growth: herring, temperature and the user's own."""

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, unknown_name
from bayes_barents.formatting import year_ranges
from bayes_barents.models.assessment.data.arrays import Covariates
from bayes_barents.models.assessment.options import Options

COVARIATES = ("herring", "temperature")
_FEWEST_MONTHS = 6
_FEWEST_YEARS = 5


def covariates_of(data: Dataset, years: np.ndarray, options: Options) -> Covariates:
    """For the surveys of these `years`. Their one-year-olds hatched the year before."""

    def own(option: str) -> dict[str, pd.Series | None]:
        return {
            f"options.{option} ({name})": named_series(data, "covariates", name, option).value
            for name in getattr(options, option)
        }

    built_in = {
        f"options.{name}": series(data) if getattr(options, name) else None
        for name, series in zip(COVARIATES, (_herring, _temperature), strict=True)
    }
    return Covariates(
        *_standardised(built_in | own("recruitment_covariates"), years - 1),
        *_standardised(own("mortality_covariates"), years),
        *_standardised(own("growth_covariates"), years),
    )


def named_series(data: Dataset, table: str, name: str, option: str) -> pd.DataFrame:
    """The rows of one of the user's series, by year."""
    rows = data.require(table, "assessment")
    if name not in {*rows.series}:
        raise unknown_name(f"series of {table}", name, rows.series.unique(), f"options.{option}")
    return rows[rows.series == name].set_index("year")


def _standardised(
    series: dict[str, pd.Series | None], years: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    values, unknown = np.zeros((2, len(years), len(series)))
    for at, (setting, whole) in enumerate(series.items()):
        if whole is not None:
            own = whole.reindex(years)
            if own.count() < _FEWEST_YEARS or not own.std() > 0:
                raise InputError(
                    f"{setting} needs {_FEWEST_YEARS} years that differ among "
                    f"{year_ranges(years)}, and the data have {own.count()}."
                )
            values[:, at], unknown[:, at] = ((own - own.mean()) / own.std()).fillna(0), own.isna()
    return values, unknown


def _herring(data: Dataset) -> pd.Series:
    """Ages 1 and 2, which live in the Barents Sea. Each is counted when it is 2."""
    two = data.require("herring_recruits", "assessment").set_index("year").recruits_billions
    return np.log1p(two + two.rename(lambda year: year - 1))


def _temperature(data: Dataset) -> pd.Series:
    """The mean departure from each month's usual temperature."""
    kola = data.require("kola_temperature", "assessment")
    departures = kola.temperature_c - kola.groupby("month").temperature_c.transform("mean")
    years = departures.groupby(kola.year)
    return years.mean().where(years.count() >= _FEWEST_MONTHS)
