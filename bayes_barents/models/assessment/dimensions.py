"""The dimensions of the assessment's variables, and their labels."""

from collections.abc import Sequence

import numpy as np

from bayes_barents.models.assessment.data.arrays import AGE_LABELS, Inputs, labels
from bayes_barents.models.assessment.data.history import History
from bayes_barents.models.assessment.forecast import FORECAST_DEVIATES
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.trajectory import STATE_PARTS

Coordinates = dict[str, np.ndarray]

_BY_PERIOD = ("age_1_catchability", "age_1_sd")
_BY_AGE = ("first_numbers", "usual_length", "length_crowding", "length_persistence", "length_sd")
_PERIODS, _ADULT_LABELS = ("early", "later"), AGE_LABELS[1:]
GROUPS = dict.fromkeys(_BY_PERIOD, _PERIODS) | dict.fromkeys(_BY_AGE, _ADULT_LABELS)
# These have a value for each of the user's series. Their dimension is the option that names them.
_BY_SERIES = {
    "recruitment_effect": "recruitment_covariates",
    "mortality_effect": "mortality_covariates",
    "growth_effect": "growth_covariates",
    "index_log_catchability": "indices",
    "index_sd": "indices",
}
# The dimension of each prior that has one. Where the data leave that empty, it is left out.
PRIOR_DIMS = {
    **dict.fromkeys(_BY_PERIOD, "period"),
    **dict.fromkeys(_BY_AGE, "adult_age"),
    **_BY_SERIES,
    "winter_catch_share": "catch_year",
    "autumn_catch_share": "catch_year",
    "coverage_in_range": "partial_year",
}
# How the yearly effects are sampled, which changes only the geometry.
CENTRING = {"maturing_length_error": 0.3, "survey_effect": 0.7}


def series_by_prior(options: Options) -> dict[str, tuple[str, ...]]:
    """The names of the user's series, for each prior that has a value for every one."""
    return {name: tuple(getattr(options, option)) for name, option in _BY_SERIES.items()}


def coordinates(history: History, inputs: Inputs) -> Coordinates:
    """The labels of each dimension that has any."""
    years, options = history.years, history.options
    parts = [f"{year}, {part}" for year in years for part in STATE_PARTS]
    gaps = [f"{at}, length" for at in labels(inputs.gaps, years, _ADULT_LABELS)]
    found: dict[str, Sequence[object] | np.ndarray] = {
        "year": years + 1,
        "survey_year": years,
        "past_year": years[1:],
        "class_year": np.arange(years[0] - 2, years[-1] + 2),
        "next_survey_year": years[-1:] + 1,
        "catch_year": history.catches.unsplit_years,
        "partial_year": years[history.surveys.is_coverage_unknown],
        **{dim: [*getattr(options, dim)] for dim in _BY_SERIES.values()},
        "period": _PERIODS,
        "adult_age": _ADULT_LABELS,
        "age": AGE_LABELS,
        "forecast_part": np.arange(FORECAST_DEVIATES),
        "state": [*parts, *gaps],
    }
    for kind in OBSERVATIONS:
        dated = history.springs if kind.timing == "winter" else years
        cells = inputs.observations[kind.name]
        found[f"{kind.name}_cell"] = labels(cells, dated, kind.columns(options))
    return {dim: np.asarray(values) for dim, values in found.items() if len(values)}
