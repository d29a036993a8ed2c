"""Immature fish from one survey to the next (Hamre and Tjelmeland 1982, §3.3)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pymc as pm
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.maturation import proportion_spawning
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.survival import MORTALITY_KNEE, mortality_in_a_year
from bayes_barents.models.cohort.by_age import implied_mortality
from bayes_barents.models.cohort.data.fishery import (
    Catch,
    catch_after_surveys,
    on_survey_scale,
    records_of,
)
from bayes_barents.models.cohort.data.lengths import Stock, stock_by_length
from bayes_barents.models.cohort.data.surveys import Surveys, surveys_of
from bayes_barents.models.cohort.dynamics import add_spawning_biomass, expected_survivors
from bayes_barents.models.cohort.observations.march import observe_march_ages
from bayes_barents.models.cohort.observations.survivors import observe
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.common.surveys import AGES, LENGTHS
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


class Cohorts(NamedTuple):
    """What the models of recruitment and growth build on."""

    surveys: Surveys
    stock: Stock
    ogive: TensorVariable  # the share that leaves to spawn, by length
    catch: Catch
    springs: np.ndarray
    spawning_biomass: TensorVariable  # for each of the springs


def build(data: Dataset, spec: Specification) -> pm.Model:
    with pm.Model() as model:
        cohorts = follow_cohorts(data, spec, "year")
        _recruits(cohorts.surveys.year_classes(cohorts.springs))
        _mortality_by_age(cohorts)
        observe_march_ages(data, spec, cohorts.surveys, cohorts.stock, cohorts.catch)
    return model


def follow_cohorts(data: Dataset, spec: Specification, spring_dim: str) -> Cohorts:
    """Add the priors, the likelihood of the surveys and the SSB to the current model."""
    surveys = surveys_of(data, spec.options, spec.model)
    records = records_of(data, surveys)
    add_coordinates(survey_year=surveys.years, age=AGES, length=LENGTHS)
    length = prior(spec, "maturing_length")
    intensity = None
    if not spec.options.is_knife_edge:
        intensity = prior(spec, "maturation_intensity", sampled=AsWidth())
    maturity = from_jax(ogive)(length, intensity)
    if not spec.options.uses_ratios:
        maturity = from_jax(proportion_spawning)(maturity, prior(spec, "returning_share"))
    mortality = _mortality(spec, len(surveys.years))
    stock, catch = stock_by_length(spec, surveys), catch_after_surveys(spec, records)
    scale = np.ones(len(surveys.years))
    if surveys.has_own_scale.any():
        scale = 1 + surveys.has_own_scale * (prior(spec, "early_survey_scale") - 1)
        catch = on_survey_scale(catch, scale)
    survivors = from_jax(expected_survivors)(stock, maturity, catch, mortality)
    if surveys.has_own_scale.any():
        # The cohorts of the last early survey are counted again on the later scale.
        is_last = surveys.years == spec.options.last_early_survey
        survivors *= (1 + is_last * (scale - 1))[:, None]
    observe(spec, surveys, survivors)
    ssb = add_spawning_biomass(
        data, spec, records, stock, maturity, catch, mortality, scale, spring_dim
    )
    return Cohorts(surveys, stock, maturity, catch, records.springs, ssb)


def _mortality(spec: Specification, years: int) -> TensorVariable:
    usual = prior(spec, "natural_mortality", sampled=LinearAbove(MORTALITY_KNEE))
    if not spec.options.mortality_varies:
        return usual * np.ones(years)
    spread = prior(spec, "mortality_sd", sampled=LinearAbove(MORTALITY_KNEE))
    departures = effects("mortality_effect", spread, "survey_year", centring=0.3)
    yearly = from_jax(mortality_in_a_year)(usual, departures)
    return pm.Deterministic("yearly_mortality", yearly, dims="survey_year")


def _mortality_by_age(cohorts: Cohorts) -> None:
    later = cohorts.surveys.year_later
    found = cohorts.surveys.followed & (later > 0)
    rates = from_jax(implied_mortality)(
        cohorts.stock, cohorts.ogive, cohorts.catch, np.where(found, later, 1.0)
    )
    rates = picked(rates.ravel(), np.flatnonzero(found), found.size)
    pm.Deterministic("cohort_mortality", rates, dims="cohort")


def _recruits(year_classes: pd.DataFrame) -> None:
    """The survey's two-year-olds, with the error that is assumed for it."""
    if len(year_classes):
        add_coordinates(recruit_year=year_classes.index)
        counted = constant("surveyed_recruits", year_classes.number_billions, "recruit_year")
        cv = constant("recruit_cv", year_classes.cv, "recruit_year")
        error = from_jax(error_factor)(deviates("recruit_deviate", "recruit_year"), cv)
        pm.Deterministic("recruits", counted * error, dims="recruit_year")
