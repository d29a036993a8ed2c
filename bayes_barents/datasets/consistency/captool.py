"""Checks of the lists that `captool` draws from."""

from collections.abc import Iterator

import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding
from bayes_barents.datasets.problems import Severity
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import number

LISTS = ("captool_mortality", "captool_svalbard", "captool_area_ratios")
_FEWEST_TO_SUSPECT = 3
# Per month. At this rate 97% would die in a year.
_IMPLAUSIBLE_MORTALITY = 0.3


def check_list(name: str, table: pd.DataFrame) -> Iterator[Finding]:
    labels = table.groupby("year").label.nunique()
    if len(labels) >= _FEWEST_TO_SUSPECT and (labels == 1).all():
        message = (
            "has one label in each year, so a fit would draw from one of them only. `year` is that "
            "of the survey to advise from: give all rows that year, and put the year that each "
            "was measured in under `label`."
        )
        # One ratio for each survey that missed an area is possible.
        severity: Severity = "warning" if name == "captool_area_ratios" else "error"
        yield Finding(
            severity, name, SCHEMAS[name].values[0].name, {"year": [*labels.index]}, message
        )
    if name == "captool_mortality":
        for year, median in table.groupby("year").mortality.median().items():
            if median > _IMPLAUSIBLE_MORTALITY:
                message = (
                    f"has a median of {number(median)} a month. Is it per year? Divide it by 12."
                )
                yield Finding("error", name, "mortality", {"year": [year]}, message)
