"""Which year classes a curve is fitted to, and with which errors."""

from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import papers_year_classes
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import listing
from bayes_barents.models.cohort import records_of, surveys_of
from bayes_barents.models.recruitment.options import Options


class Series(NamedTuple):
    from_surveys: bool
    likelihood: str
    recruits: pd.DataFrame  # number_billions and cv, by year of spawning


def series_of(data: Dataset, options: Options, model: str = "recruitment") -> Series:
    from_surveys = options.series == "surveys" or (
        options.series == "auto" and _surveys_give_more(data, options)
    )
    if from_surveys:
        recruits = _surveyed(data, options, model)
    else:
        table = data.require("stock_recruitment", model).set_index("year")
        recruits = pd.DataFrame({"number_billions": table.recruits_billions, "cv": 0.0})
    likelihood: str = options.likelihood
    if likelihood == "auto":
        likelihood = "gamma" if from_surveys else "least_squares"
    return Series(from_surveys, likelihood, recruits)


def refuse_unused(changed: list[str]) -> None:
    if changed:
        raise InputError(
            f"{listing(changed)} can act only on an SSB that is derived from the surveys, and "
            "this fit takes the SSB from stock_recruitment. Add options.series=surveys."
        )


def _surveyed(data: Dataset, options: Options, model: str) -> pd.DataFrame:
    surveys = surveys_of(data, options, model)
    if (recruits := surveys.year_classes(records_of(data, surveys).springs)).empty:
        raise MissingTableError(
            f"The model '{model}' finds no year class in the surveys. One needs the survey before "
            "its spring, the catch in between (capelin_catch), and the surveys of that autumn "
            "and two years later."
        )
    return recruits


def _surveys_give_more(data: Dataset, options: Options) -> bool:
    """A table of the user's own is always used, and the paper's until there is something longer."""
    table, printed = data.rows("stock_recruitment"), papers_year_classes()
    if "capelin_at_age" not in data:
        return False
    if table.empty:
        return True
    if table[[*printed]].to_numpy().tolist() != printed.to_numpy().tolist():
        return False
    # Decided on all years, so that a shorter span of the surveys does not bring the table back.
    whole = options.model_copy(update={"first_year": "auto", "last_year": "auto"})
    try:
        return len(_surveyed(data, whole, "recruitment")) > len(table)
    except InputError:
        return False
