"""Fresh draws of the coming winter, for catch options."""

import jax
import numpy as np
import pandas as pd
import xarray as xr
from jax.typing import ArrayLike

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import autumn_carry_over, spawning_biomass
from bayes_barents.errors import InputError
from bayes_barents.models.common.catches import CatchParts, CatchShares, winter_catch
from bayes_barents.models.common.winter import ratio
from bayes_barents.models.consumption.ages import cod_ages
from bayes_barents.models.consumption.data import Winters, surveys_by_spring, winters
from bayes_barents.models.consumption.dynamics import (
    Ages,
    Conditions,
    Outcome,
    Records,
    expected_overlap,
    run_winter,
)
from bayes_barents.specification.definition import Drivers, Projection, Specification

_run_winter = jax.jit(run_winter)
_after_catch = jax.jit(spawning_biomass)


def project(
    posterior: xr.Dataset,
    data: Dataset,
    spec: Specification,
    rng: np.random.Generator,
    repeats: int,
) -> Projection:
    assessed = winters(data, spec.options)
    if assessed.forecast_year is None:
        last = int(surveys_by_spring(data).index[-1])
        if last in assessed.left_out.get("cod biomass", []):
            remedy = f"Add the cod biomass for {last}, and fit again."
        else:
            remedy = (
                f"The last survey is of {last - 1}, and the winter of {last} already has its catch "
                "or stomachs. Add a later survey, and fit again."
            )
        raise InputError(f"This fit has no coming winter to advise on. {remedy}")
    # A user's own variables may inform the coming winter, and fresh draws would lose that.
    coming = _fitted_conditions if spec.extension.has_variables else _coming_conditions
    conditions = coming(posterior, assessed, spec, rng, repeats)
    row = assessed.table.loc[assessed.forecast_year]
    records = Records(*(row[name] for name in Records._fields))
    taken = row.known_kt
    if assessed.forecast_year in assessed.years_of_unsplit_catch:
        # Last winter's share of its year's catch is part of the past, so the posterior has it.
        before = posterior["winter_catch_share"].sel(catch_year=assessed.forecast_year - 1)
        uniform = rng.uniform(size=np.shape(conditions.temperature))
        autumn = spec.priors["autumn_catch_share"].quantile(uniform)
        if spec.extension.has_variables:
            fitted = posterior["autumn_catch_share"].sel(catch_year=assessed.forecast_year - 1)
            autumn = fitted.to_numpy()[..., None]
        shares = CatchShares(0, before.to_numpy()[..., None], autumn)
        taken = winter_catch(CatchParts(*row[list(CatchParts._fields)]), shares)
    by_age, ages = cod_ages(data, spec.options, pd.Index([assessed.forecast_year])), None
    if by_age.known.all():
        departures = posterior["length_effect"].to_numpy() @ by_age.contrasts[0].T
        ages = Ages(by_age.shares[0], departures[:, :, None])
    outcome = _run_winter(conditions, records, taken, spec.options.half_life_hours, ages)
    unfished = outcome.spawning_biomass
    return Projection(
        assessed.forecast_year,
        lambda catch: np.asarray(_after_catch(unfished, 0.0, float(catch))),
        drivers=_drivers(conditions, outcome, taken),
    )


def _drivers(conditions: Conditions, outcome: Outcome, taken: ArrayLike) -> Drivers:
    """All fish above 14 cm mature, and the cod count as if each weighed 1 kg."""
    october, cod = np.asarray(outcome.maturing_biomass), np.asarray(outcome.cod_biomass) / 1000
    kept = autumn_carry_over(conditions.autumn_mortality, conditions.winter_growth)
    survival = np.asarray(kept) - ratio(taken, october)
    eaten_by_each = ratio(outcome.consumption, cod)
    return Drivers(october, october, survival, cod, eaten_by_each, _balance, _consumption)


def _balance(january: np.ndarray, cod: np.ndarray, each: np.ndarray, catch: float) -> np.ndarray:
    return january - cod * each - catch


def _consumption(
    january: np.ndarray, cod: np.ndarray, each: np.ndarray, catch: float
) -> np.ndarray:
    return cod * each


def _fitted_conditions(
    posterior: xr.Dataset,
    assessed: Winters,
    spec: Specification,
    rng: np.random.Generator,
    repeats: int,
) -> Conditions:
    """Each posterior draw's own coming winter, `repeats` times."""
    winter = posterior.sel(year=assessed.forecast_year, feeding_year=assessed.forecast_year)
    return Conditions(
        *(np.repeat(winter[name].to_numpy()[..., None], repeats, -1) for name in Conditions._fields)
    )


def _coming_conditions(
    posterior: xr.Dataset,
    assessed: Winters,
    spec: Specification,
    rng: np.random.Generator,
    repeats: int,
) -> Conditions:
    """`repeats` winters for each posterior draw. Only what years share comes from the draw."""
    shape = (posterior.sizes["chain"], posterior.sizes["draw"], repeats)

    def shared(name: str) -> np.ndarray:
        return posterior[name].to_numpy()[..., None]

    def afresh(name: str) -> np.ndarray:
        return spec.priors[name].quantile(rng.uniform(size=shape))

    stock = assessed.table.survey_kt[assessed.forecast_year]
    expected = expected_overlap(shared("overlap_intercept"), shared("overlap_stock_slope"), stock)
    departure = rng.lognormal(0, shared("stomach_ratio_sd"), shape)
    return Conditions(
        stomach_ratio=shared("typical_stomach_ratio") * departure,
        overlap_logit=np.asarray(expected) + shared("overlap_sd") * rng.normal(size=shape),
        temperature=afresh("temperature"),
        autumn_mortality=afresh("autumn_mortality"),
        winter_growth=afresh("winter_growth"),
        cod_deviate=rng.normal(size=shape),
        survey_deviate=rng.normal(size=shape),
    )
