"""The options of `recruitment`."""

from typing import Literal

from bayes_barents.models.cohort import SurveyOptions


class Options(SurveyOptions):
    curve: Literal["beverton_holt", "ricker"]
    likelihood: Literal["auto", "least_squares", "lognormal", "gamma"]
    series: Literal["auto", "table", "surveys"]
