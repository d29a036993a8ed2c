"""What a reader of a `recruitment` fit must be told of its inputs."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import year_ranges
from bayes_barents.models import cohort
from bayes_barents.models.recruitment.data import series_of
from bayes_barents.specification.definition import Specification

CURVE_NAMES = {"beverton_holt": "Beverton–Holt", "ricker": "Ricker"}
_ERRORS = {
    "least_squares": (
        "Errors are normal with one spread, as least squares assumes. The curve is the mean, "
        "and a predicted year class can fall below zero."
    ),
    "lognormal": "Errors are lognormal. The curve is the median; the mean is exp(σ²/2) times it.",
    "gamma": (
        "Errors are gamma and autocorrelated: each year class repeats a share of the last one's "
        "residual. The curve is the long-run mean. Checks score a year class given the one before."
    ),
}


def curve_assumptions(data: Dataset, spec: Specification) -> list[str]:
    series = series_of(data, spec.options, spec.model)
    ssb = (
        "Spawning biomass and recruitment come from the surveys, not from stock_recruitment. The "
        "cohorts are fitted together with the curve, so the curve's intervals include the "
        "uncertainty of the spawning biomass."
        if series.from_surveys
        else "Spawning biomass is taken as known. It is itself an estimate, so the intervals are, "
        "if anything, too narrow."
    )
    independent = "Year classes are independent of each other. " * (series.likelihood != "gamma")
    return [
        f"Recruits at age 2 follow a {CURVE_NAMES[spec.options.curve]} curve of spawning biomass, "
        f"the same in all the years ({year_ranges(series.recruits.index)}).",
        _ERRORS[series.likelihood],
        ssb,
        f"{independent}Herring and temperature are left out.",
    ]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    from_surveys = series_of(data, spec.options).from_surveys
    of_surveys = cohort.survey_assumptions(data, spec) if from_surveys else []
    return [*curve_assumptions(data, spec), *of_surveys]
