"""Young herring and sea temperature in the year in which a capelin year class hatched."""

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.assessment.data.arrays import Covariates
from bayes_barents.models.assessment.options import Options

COVARIATES = ("herring", "temperature")
_FEWEST_MONTHS = 6
_FEWEST_YEARS = 5


def covariates_of(data: Dataset, year_classes: np.ndarray, options: Options) -> Covariates:
    values, unknown = np.zeros((2, len(year_classes), len(COVARIATES)))
    for at, (name, series) in enumerate(zip(COVARIATES, (_herring, _temperature), strict=True)):
        if getattr(options, name):
            own = series(data).reindex(year_classes)
            if own.count() < _FEWEST_YEARS or not own.std() > 0:
                raise InputError(
                    f"options.{name} needs {_FEWEST_YEARS} years that differ among the year "
                    f"classes of {year_ranges(year_classes)}, and the data have {own.count()}."
                )
            values[:, at], unknown[:, at] = ((own - own.mean()) / own.std()).fillna(0), own.isna()
    return Covariates(values, unknown)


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
