"""The mature capelin up to 1 January, where they are, and the winter's catch."""

import re
from typing import NamedTuple

import jax
import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.equations.migration import AREAS
from bayes_barents.errors import InputError
from bayes_barents.formatting import shortlist
from bayes_barents.models.common.catches import CatchParts, winter_catch
from bayes_barents.models.common.season_shares import season_shares, unsplit_years
from bayes_barents.models.maturation import (
    KINDS,
    LENGTHS,
    September,
    estimate_ogive,
    march_samples,
    on_grid,
    printed_ogive,
    relative_biomass,
    september,
    surveys_by_length,
)
from bayes_barents.models.predation.data.winters import Winters
from bayes_barents.models.predation.dynamics import MONTHS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.resolving import changed
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    from_jax,
    in_some_years,
    picked,
    prior,
)

NORTH = (6, 7, 8)
_SHORTEST_IN_STOMACHS_CM = 11


class Catches(NamedTuple):
    autumn: TensorVariable  # of mature fish
    monthly: TensorVariable


def survey_years(data: Dataset, spec: Specification, winters: Winters) -> list[int]:
    """The Septembers whose lengths the model needs."""
    estimated = spec.options.maturation == "estimated"
    sampled = march_samples(data, spec.options.use_otoliths).years if estimated else []
    return sorted(year - 1 for year in {*winters.years, *sampled})


def surveys_by_area(data: Dataset, years: list[int]) -> dict[int, pd.DataFrame]:
    """The surveys before these winters that are by model area, with the areas as numbers."""
    surveys = {}
    for year, survey in surveys_by_length(data).items():
        if year + 1 not in years:
            continue
        areas = survey.area.fillna("").map(_model_area)
        if areas.all():
            surveys[year + 1] = survey.assign(area=areas)
        elif areas.any():
            raise InputError(
                f"capelin_survey of {year} has the areas "
                f"{shortlist(survey.area[areas == 0].unique())} beside model areas. "
                "Use only 1 to 8, or other names for all."
            )
    return surveys


def _model_area(name: str) -> int:
    found = re.fullmatch(r"(?:area)?[ _]?([1-8])(?:\.0)?", name.strip(), re.IGNORECASE)
    return int(found[1]) if found else 0


def exposes_immature(spec: Specification) -> bool:
    """Whether any immature capelin winter among the cod."""
    return bool(spec.priors["exposed_immature_share"].quantile(1.0) > 0)


def add_mature_stock(
    spec: Specification, data: Dataset, winters: Winters
) -> tuple[TensorVariable, TensorVariable, TensorVariable]:
    """Mature biomass over that above 14 cm, its spread over the areas, and the immature biomass.

    The last is on the same scale, and of the sizes that the stomachs count.
    """
    years = survey_years(data, spec, winters)
    stock = _september(spec, data, years)
    at = pd.Index(years).get_indexer(winters.table.index - 1)
    share = picked((stock.biomass * stock.maturity).sum(axis=(1, 2)), at, len(years))
    counted = stock.biomass * (1 - stock.maturity) * (LENGTHS > _SHORTEST_IN_STOMACHS_CM)
    immature = picked(counted.sum(axis=(1, 2)), at, len(years))
    if exposes_immature(spec):
        # An assumed length distribution is meant for the spawners, and says little of these.
        is_unmeasured = ~(winters.table.index - 1).isin(surveys_by_length(data))
        assumed = in_some_years(spec, "unmeasured_immature_ratio", is_unmeasured)
        immature = immature * ~is_unmeasured + assumed

    surveys, spread = surveys_by_area(data, winters.years), np.zeros((len(at), len(AREAS)))
    if surveys:
        biomass = np.zeros((*spread.shape, len(KINDS), len(LENGTHS)))
        for year, survey in surveys.items():
            relative = relative_biomass(survey)
            for area in survey.area.unique():
                in_area = relative.where(survey.area == area, 0)
                biomass[winters.years.index(year), area - 1] = on_grid(survey, in_area)
        biomass = constant("biomass_by_area", biomass, "year", "area", "kind", "length")
        maturity = picked(stock.maturity, at, len(years))
        spread = (biomass * maturity[:, None]).sum(axis=(2, 3)) / share[:, None]
    if (unplaced := ~winters.table.index.isin(surveys)).any():
        add_coordinates(northern_area=NORTH)
        crowding = in_some_years(spec, "capelin_crowding", unplaced, "northern_area")
        in_north = from_jax(_shares)(crowding) @ np.equal.outer(NORTH, AREAS).astype(float)
        spread = spread + unplaced[:, None] * in_north
    return pm.Deterministic("mature_ratio", share, dims="year"), spread, immature


def _september(spec: Specification, data: Dataset, years: list[int]) -> September:
    if spec.options.maturation == "estimated":
        return estimate_ogive(spec, data, march_samples(data, spec.options.use_otoliths), years)
    for key in changed(spec, priors=("maturation_intensity", "length_at_maturity")):
        raise InputError(
            f"{key} is changed, but options.maturation = {spec.options.maturation} "
            "fixes the ogive. Leave out one of the two."
        )
    add_coordinates(sex=SEXES)
    printed = {(p.variable, p.group): p.value for p in printed_ogive(spec.options.maturation)}
    ogive = (
        pm.Deterministic(name, pt.constant(np.array([printed[name, s] for s in SEXES])), dims="sex")
        for name in ("maturation_intensity", "length_at_maturity")
    )
    return september(spec, data, years, *ogive)


def _shares(logits: Array) -> Array:
    return jax.nn.softmax(logits, axis=1)


def unrecorded_catch(winters: Winters) -> np.ndarray:
    return (~winters.table.has_winter & winters.is_past).to_numpy()


def add_catches(spec: Specification, winters: Winters) -> Catches:
    table = winters.table
    parts = CatchParts(*(constant(name, table[name], "year") for name in CatchParts._fields))
    seasons = season_shares(spec, unsplit_years(table))(table.index)
    winter = winter_catch(parts, seasons._replace(autumn=0)) + constant(
        "planned_kt", table.planned_kt, "year"
    )
    ratio = in_some_years(spec, "unrecorded_catch_ratio", unrecorded_catch(winters))
    winter = pm.Deterministic(
        "winter_catch", winter + ratio * table.stock_kt.to_numpy(), dims="year"
    )

    unsplit = (table.late_year_before_kt + table.whole_year_before_kt) > 0
    autumn = winter_catch(
        parts._replace(known_kt=constant("known_autumn_kt", table.known_autumn_kt, "year")),
        seasons._replace(winter=0),
    )
    if unsplit.any() or table.known_autumn_kt.any():
        autumn = autumn * prior(spec, "autumn_catch_mature_share")

    by_month = winters.catch_by_month
    fished = table[["known_kt", "whole_year_kt", "planned_kt"]].any(axis=1)
    untimed = (fished | unrecorded_catch(winters)) & by_month.isna().any(axis=1)
    monthly = constant("recorded_monthly_catch", by_month.fillna(0), "year", "month")
    if untimed.any():
        trend = in_some_years(spec, "catch_trend", untimed)
        shares = from_jax(_shares)(trend[:, None] * np.array(MONTHS, float))
        monthly = monthly + (winter * untimed.to_numpy())[:, None] * shares
    return Catches(autumn, monthly)
