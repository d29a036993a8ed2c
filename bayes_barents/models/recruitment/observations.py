"""Recruitment about its curve, with normal, lognormal or gamma errors."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.recruitment import beverton_holt, carried_over, ricker
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.cohort import Cohorts
from bayes_barents.models.recruitment.data import Series
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax, picked, prior

CURVES = {"beverton_holt": beverton_holt, "ricker": ricker}
# A Ricker curve underflows far beyond its peak.
_TRACE = 1e-100


def observe_recruits(
    data: Dataset, spec: Specification, series: Series, cohorts: Cohorts | None
) -> None:
    years, observed = series.recruits.index.to_numpy(), series.recruits.number_billions.to_numpy()
    if series.likelihood != "least_squares" and (observed == 0).any():
        raise InputError(
            f"{'capelin_at_age' if series.from_surveys else 'stock_recruitment'} has no recruits "
            f"from {year_ranges(years[observed == 0])}, which a {series.likelihood} "
            "error cannot give. Use options.likelihood=least_squares."
        )
    add_coordinates(year=years)
    if series.from_surveys and cohorts:
        places = np.searchsorted(cohorts.springs, years)
        ssb = picked(cohorts.spawning_biomass, places, len(cohorts.springs))
    else:
        ssb = constant("spawners", data["stock_recruitment"].spawning_biomass_kt, "year")
    curve = from_jax(CURVES[spec.options.curve])(
        ssb, prior(spec, "max_recruitment"), prior(spec, "half_biomass")
    )
    pm.Deterministic("expected_recruitment", curve, dims="year")
    _errors(spec, series, curve, {"observed": observed, "dims": "year"})


def _errors(
    spec: Specification, series: Series, curve: TensorVariable, counts: dict[str, Any]
) -> None:
    """The survey's assumed error is added, so that the fitted error is the process error alone."""
    survey = series.recruits.cv.to_numpy() ** 2
    if series.likelihood == "gamma":
        shape = 1 / ((1 + prior(spec, "recruitment_cv") ** 2) * (1 + survey) - 1)
        gaps = np.diff(series.recruits.index.to_numpy())
        curve += _TRACE
        factors = from_jax(lambda ratios, *rest: carried_over(ratios[:-1], gaps, *rest))(
            counts["observed"] / curve, prior(spec, "autocorrelation"), shape.mean()
        )
        mean = curve * pt.concatenate([np.ones(1), factors])
        pm.Gamma("recruits", shape, shape / mean, **counts)
        return
    sigma = prior(spec, "sigma")
    if series.likelihood == "lognormal":
        sigma = pt.sqrt(sigma**2 + np.log1p(survey)) if series.from_surveys else sigma
        pm.LogNormal("recruits", pt.log(curve), sigma, **counts)
    else:
        sigma = pt.sqrt(sigma**2 + survey * curve**2) if series.from_surveys else sigma
        pm.Normal("recruits", curve, sigma, **counts)
