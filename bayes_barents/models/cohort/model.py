"""Immature fish from one survey to the next (Hamre and Tjelmeland 1982, §3.3)."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
from jax import Array
from jax.scipy.special import gammainc

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.survival import MORTALITY_KNEE, mortality_in_a_year, survivors
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.cohort.fishery import (
    Catch,
    autumn_harvest,
    catch_after_surveys,
    immature_catch,
    records_of,
)
from bayes_barents.models.cohort.lengths import Stock, stock_by_length
from bayes_barents.models.cohort.march import observe_march_ages
from bayes_barents.models.cohort.parents import parent_stock
from bayes_barents.models.cohort.surveys import Surveys, surveys_of
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.common.surveys import AGES, LEAST_BILLIONS, LENGTHS
from bayes_barents.models.common.transforms import AsWidth, LinearAbove
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    deviates,
    effects,
    from_jax,
    picked,
    prior,
)

# Half of the least that the survey's tables print. A count of 0 says that there were fewer.
DETECTED_BILLIONS = 0.005


class Cohorts(NamedTuple):
    """What the models of recruitment and growth build on."""

    surveys: Surveys
    stock: Stock
    ogive: Any  # by length
    catch: Catch
    springs: np.ndarray
    spawning_biomass: Any  # for each of the springs


def build(data: Dataset, spec: Specification) -> pm.Model:
    with pm.Model() as model:
        cohorts = follow_cohorts(data, spec, "year")
        _recruits(cohorts.surveys.year_classes(cohorts.springs))
        observe_march_ages(data, spec, cohorts.surveys, cohorts.stock, cohorts.catch)
    return model


def follow_cohorts(data: Dataset, spec: Specification, spring_dim: str) -> Cohorts:
    """Add the priors, the likelihood of the surveys and the parent stock to the current model."""
    surveys = surveys_of(data, spec.options, spec.model)
    records = records_of(data, surveys)
    add_coordinates(survey_year=surveys.years, age=AGES, length=LENGTHS)
    length = prior(spec, "maturing_length")
    intensity = None
    if not spec.options.is_knife_edge:
        intensity = prior(spec, "maturation_intensity", sampled=AsWidth())
    maturity = from_jax(ogive)(length, intensity)
    mortality = _mortality(spec, len(surveys.years))
    stock, catch = stock_by_length(spec, surveys), catch_after_surveys(spec, records)
    _observe(spec, surveys, from_jax(expected_survivors)(stock, maturity, catch, mortality))
    parents = parent_stock(spec, records, stock, maturity, catch, mortality, spring_dim)
    springs = surveys.years[records.has_tonnage] + 1
    return Cohorts(surveys, stock, maturity, catch, springs, parents)


def expected_survivors(stock: Stock, maturity: Array, catch: Catch, mortality: Array) -> Array:
    """Each (year, age)'s immature fish a year later."""
    numbers, immature = stock.numbers.sum(axis=-1), stock.numbers @ (1 - maturity)
    harvest = autumn_harvest(catch.autumn_kt, stock.biomass.sum(axis=-1))
    caught = immature_catch(catch, immature, numbers, harvest)
    return jnp.hypot(survivors(immature, caught, mortality[:, None]), LEAST_BILLIONS)


def _mortality(spec: Specification, years: int) -> Any:
    usual = prior(spec, "natural_mortality", sampled=LinearAbove(MORTALITY_KNEE))
    if not spec.options.mortality_varies:
        return usual * np.ones(years)
    spread = prior(spec, "mortality_sd", sampled=LinearAbove(MORTALITY_KNEE))
    departures = effects("mortality_effect", spread, "survey_year", centring=0.3)
    yearly = from_jax(mortality_in_a_year)(usual, departures)
    return pm.Deterministic("yearly_mortality", yearly, dims="survey_year")


def _observe(spec: Specification, surveys: Surveys, expected: Any) -> None:
    counted, followed = surveys.year_later, surveys.followed
    found, unfound = followed & (counted > 0), followed & (counted == 0)
    if not found.any():
        raise InputError(
            f"No cohort of the ages {spec.options.ages} was found again a year later. "
            "Change options.ages."
        )
    if spec.options.uses_ratios and unfound.any():
        raise InputError(
            "The least-squares criterion divides by the next survey's count, which is 0 for a "
            f"cohort of {year_ranges(surveys.years[unfound.any(axis=1)])}. Use "
            "options.likelihood=gamma, or change the years or ages."
        )

    def of(cells: np.ndarray, dim: str) -> Any:
        places = zip(*np.nonzero(cells), strict=True)
        add_coordinates(**{dim: [f"{surveys.years[y] + 1}, age {AGES[a] + 1}" for y, a in places]})
        return picked(expected.ravel(), np.flatnonzero(cells), cells.size)

    mean = pm.Deterministic("expected_survivors", of(found, "cohort"), dims="cohort")
    if spec.options.uses_ratios:
        # Its log density is -(s/m - 1)² / (2 sd²), the paper's criterion.
        spread = prior(spec, "ratio_sd") * counted[found]
        pm.Normal("survivors", mean, spread, observed=counted[found], dims="cohort")
        return
    ages = AGES[followed.any(axis=0)]
    add_coordinates(followed_age=[f"age {age}" for age in ages])
    by_age = prior(spec, "gamma_shape", "followed_age")

    def shape_in(cells: np.ndarray) -> Any:
        return picked(by_age, np.searchsorted(ages, AGES[np.nonzero(cells)[1]]), len(ages))

    shape = shape_in(found)
    pm.Gamma("survivors", shape, shape / mean, observed=counted[found], dims="cohort")
    if unfound.any():
        limit = DETECTED_BILLIONS * spec.options.survey_scale / of(unfound, "lost_cohort")
        chance = from_jax(_chance_below)(shape_in(unfound), limit)
        pm.Bernoulli("none_found", chance, observed=np.ones(unfound.sum()), dims="lost_cohort")


def _chance_below(shape: Array, share_of_mean: Array) -> Array:
    return gammainc(shape, shape * share_of_mean).clip(1e-300, 1)


def _recruits(year_classes: pd.DataFrame) -> None:
    """The survey's two-year-olds, with the error that is assumed for it."""
    if len(year_classes):
        add_coordinates(recruit_year=year_classes.index)
        counted = constant("surveyed_recruits", year_classes.number_billions, "recruit_year")
        cv = constant("recruit_cv", year_classes.cv, "recruit_year")
        error = from_jax(error_factor)(deviates("recruit_deviate", "recruit_year"), cv)
        pm.Deterministic("recruits", counted * error, dims="recruit_year")
