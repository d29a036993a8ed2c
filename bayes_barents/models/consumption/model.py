"""The PyMC model: stomachs give r and overlap, and those give consumption and SSB."""

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.feeding import overlap_days
from bayes_barents.models.common.catches import CatchParts, winter_catch
from bayes_barents.models.common.season_shares import season_shares, unsplit_years
from bayes_barents.models.consumption.ages import COD_AGES, CodAges, cod_ages
from bayes_barents.models.consumption.data import Winters, stomach_cells, surveys_by_spring, winters
from bayes_barents.models.consumption.dynamics import (
    Ages,
    Conditions,
    Overlap,
    Records,
    days_at_age,
    expected_overlap,
    given_survival,
    run_winter,
)
from bayes_barents.models.consumption.observations import observe_stomachs
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    deviates,
    effects,
    from_jax,
    prior,
)


def build(data: Dataset, spec: Specification) -> pm.Model:
    cells = stomach_cells(data, spec.options)
    assessed = winters(data, spec.options)
    feeding_years = pd.Index(sorted({*cells.year, *assessed.table.index}))
    coords = {
        "year": assessed.table.index.to_numpy(),
        "survey_year": assessed.table.index.to_numpy() - 1,
        "feeding_year": feeding_years.to_numpy(),
        "stomach_year": np.unique(cells.year),
        "area": sorted(set(cells.area)),
        "cod_length": [f"{length:g} cm" for length in np.unique(cells.length_cm)],
        "food": ["capelin", "other"],
        "cell": [f"{c.year} {c.area} {c.length_cm:g} cm" for c in cells.itertuples()],
    }
    with pm.Model(coords=coords) as model:
        ratio = _stomach_ratio(spec, feeding_years.isin(cells.year))
        sampled = feeding_years.get_indexer(coords["stomach_year"])
        overlap, sampled_overlap = _overlap(spec, data, feeding_years, sampled, ratio[sampled])
        observe_stomachs(spec, cells, ratio[sampled], sampled_overlap)
        by_age = cod_ages(data, spec.options, assessed.table.index)
        _derive_winters(spec, assessed, feeding_years, ratio, overlap, by_age)
    return model


def _stomach_ratio(spec: Specification, has_stomachs: np.ndarray) -> TensorVariable:
    departure = effects(
        "ratio_effect", prior(spec, "stomach_ratio_sd"), "feeding_year", centring=0.5 * has_stomachs
    )
    ratio = prior(spec, "typical_stomach_ratio") * pt.exp(departure)
    return pm.Deterministic("stomach_ratio", ratio, dims="feeding_year")


def _overlap(
    spec: Specification, data: Dataset, years: pd.Index, sampled: np.ndarray, ratio: TensorVariable
) -> tuple[Overlap, TensorVariable]:
    """The logit of overlap in each winter, and among the cod that were sampled.

    season ~ N(expected, spread²) and samples ~ N(season + bias, sampling_sd²). The stomachs
    determine the second, so it is drawn first, and the season's overlap given it. That is the same
    joint distribution, without a ridge in the posterior.
    """
    surveyed = surveys_by_spring(data).biomass_kt.reindex(years)
    unsurveyed = surveyed.isna().to_numpy(float)
    stock = constant("overlap_stock", surveyed.fillna(0), "feeding_year")
    stock_log_sd = np.zeros(len(years))
    if unsurveyed.any():
        stock = stock + unsurveyed * prior(spec, "unsurveyed_stock")
        stock_log_sd = unsurveyed * prior(spec, "unsurveyed_stock_sd")

    slope = prior(spec, "overlap_stock_slope")
    expected = from_jax(expected_overlap)(prior(spec, "overlap_intercept"), slope, stock)
    # How an unsurveyed stock differs from their median is integrated out, and widens its year.
    variance = prior(spec, "overlap_sd") ** 2 + (slope * stock_log_sd) ** 2
    expected_in_samples = expected[sampled] + prior(spec, "sampling_bias")
    variance_in_samples = variance[sampled] + prior(spec, "sampling_sd") ** 2
    # What the stomachs measure is r × overlap, so the sampler moves along that product.
    log_ratio = pt.log(100 * ratio)
    product = pm.Normal(
        "sampled_capelin_index",
        expected_in_samples + log_ratio,
        pt.sqrt(variance_in_samples),
        dims="stomach_year",
        shape=len(sampled),
    )
    in_samples = product - log_ratio

    weight = variance[sampled] / variance_in_samples
    to_years = np.eye(len(years))[:, sampled]
    mean = expected + to_years @ (weight * (in_samples - expected_in_samples))
    sd = pt.sqrt(variance * (1 - to_years @ weight))
    return Overlap(mean, sd, deviates("overlap_deviate", "feeding_year")), in_samples


def _derive_winters(
    spec: Specification,
    assessed: Winters,
    feeding_years: pd.Index,
    ratio: TensorVariable,
    overlap: Overlap,
    by_age: CodAges,
) -> None:
    table, half_life = assessed.table, spec.options.half_life_hours
    in_year = feeding_years.get_indexer(table.index)
    logit = overlap.mean + overlap.sd * overlap.deviate
    logit = pm.Deterministic("overlap_logit", logit, dims="feeding_year")
    conditions = Conditions(
        stomach_ratio=ratio[in_year],
        overlap_logit=logit[in_year],
        temperature=prior(spec, "temperature", "year"),
        autumn_mortality=prior(spec, "autumn_mortality", "year"),
        winter_growth=prior(spec, "winter_growth", "year"),
        cod_deviate=deviates("cod_deviate", "year"),
        survey_deviate=deviates("survey_deviate", "year"),
    )
    records = Records(*(constant(name, table[name], "year") for name in Records._fields))
    catch = _catch(spec, assessed) + constant("planned_kt", table.planned_kt, "year")
    ages = None
    if by_age.known.any():
        add_coordinates(
            cod_age=[f"age {age}" + "+" * bool(age == COD_AGES[-1]) for age in COD_AGES]
        )
        contrasts = constant("length_contrasts", by_age.contrasts, "year", "cod_age", "cod_length")
        departures = (contrasts * pm.modelcontext(None)["length_effect"]).sum(axis=-1)
        ages = Ages(constant("cod_age_shares", by_age.shares, "year", "cod_age"), departures)
    winter = (records, catch, half_life, ages)
    if assessed.past_years:
        pm.modelcontext(None).add_coord("past_year", np.array(assessed.past_years))
        is_past = table.index.isin(assessed.past_years)
        own_overlap = Overlap(*(pt.as_tensor(part)[in_year] for part in overlap))
        survived = from_jax(given_survival)(conditions, own_overlap, *winter)
        pm.Deterministic("chance_of_lasting", survived.chance[is_past.nonzero()], dims="past_year")
        conditions = conditions._replace(
            **{
                name: pt.where(is_past, getattr(survived, name), getattr(conditions, name))
                for name in ("overlap_logit", "cod_deviate", "survey_deviate")
            }
        )
        logit = pt.set_subtensor(logit[in_year], conditions.overlap_logit)
    pm.Deterministic("overlap_days", from_jax(overlap_days)(logit), dims="feeding_year")
    outcome = from_jax(run_winter)(conditions, *winter)
    for name in ("cod_biomass", "consumption", "spawning_biomass"):
        pm.Deterministic(name, getattr(outcome, name), dims="year")
    pm.Deterministic("maturing_biomass", outcome.maturing_biomass, dims="survey_year")
    if ages:
        add_coordinates(aged_year=table.index[by_age.known])
        days = from_jax(days_at_age)(conditions.overlap_logit, ages)[by_age.known.nonzero()]
        pm.Deterministic("overlap_days_at_age", days, dims=("aged_year", "cod_age"))


def _catch(spec: Specification, assessed: Winters) -> TensorVariable:
    """Only records that do not tell the season make the catch uncertain."""
    table = assessed.table
    if not assessed.years_of_unsplit_catch:
        return constant("catch_kt", table.known_kt, "year")
    shares = season_shares(spec, unsplit_years(table))(table.index)
    parts = CatchParts(*(constant(name, table[name], "year") for name in CatchParts._fields))
    return pm.Deterministic("catch", winter_catch(parts, shares), dims="year")
