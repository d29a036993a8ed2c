"""The user's own survey indices, as a table by survey year and index."""

from typing import get_args

import numpy as np

from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.assessment.data.arrays import Cells, finite_cells
from bayes_barents.models.assessment.data.covariates import named_series
from bayes_barents.models.assessment.data.history import History
from bayes_barents.models.assessment.options import AutumnMeasure, Options, WinterMeasure

MEASURES = (*get_args(AutumnMeasure), *get_args(WinterMeasure))
# One value would only tell its own catchability.
_FEWEST_YEARS = 2


def measures_of(options: Options) -> np.ndarray:
    """(measure, index): 1 for what each index measures."""
    return np.eye(len(MEASURES))[:, [MEASURES.index(one) for one in options.indices.values()]]


def index_years(history: History, name: str) -> np.ndarray:
    """The years that the fit can use of this index. One of a winter is dated by its spring."""
    return history.years + (history.options.indices[name] in get_args(WinterMeasure))


def log_indices(history: History, *, in_winter: bool) -> Cells:
    """Those of the autumn, or those of the winter after it."""
    values, cvs = np.full((2, len(history.years), len(history.options.indices)), np.nan)
    for at, name in enumerate(history.options.indices):
        years = index_years(history, name)
        rows = named_series(history.data, "survey_indices", name, "indices").reindex(years)
        if rows.value.count() < _FEWEST_YEARS:
            raise InputError(
                f"options.indices ({name}) needs {_FEWEST_YEARS} years among "
                f"{year_ranges(years)}, and the data have {rows.value.count()}."
            )
        if (years[0] > history.years[0]) == in_winter:
            values[:, at], cvs[:, at] = rows.value, rows.cv
    return finite_cells(np.log(values), np.log1p(np.nan_to_num(cvs) ** 2))
