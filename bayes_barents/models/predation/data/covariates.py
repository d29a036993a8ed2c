"""Temperature and other food in the feeding areas, and the most that a cod can eat."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.evacuation import (
    COLDEST_C,
    capelin_evacuation_rate,
    other_food_evacuation_rate,
    steady_stomach_content,
)
from bayes_barents.equations.predation import food_density, max_ration
from bayes_barents.errors import InputError
from bayes_barents.formatting import number
from bayes_barents.models.predation.data.winters import Winters
from bayes_barents.models.predation.dynamics import FEEDING_AREAS, MONTHS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import constant, from_jax, in_some_years, prior


class TotalContents(NamedTuple):
    """The cells that have total stomach contents.

    `cells` adds `need`, the maximum consumption at which its cod would be just sated, and
    `other_share`, the part of the content that is not capelin.
    """

    cells: pd.DataFrame

    @property
    def lower_bound(self) -> float:
        return float(self.cells.need.max())

    @property
    def areas(self) -> np.ndarray:
        return np.isin(FEEDING_AREAS, self.cells.area)


def recorded_temperature(data: Dataset, years: list[int]) -> np.ndarray:
    """(year, month, feeding area), missing where there is no record."""
    boxes = pd.MultiIndex.from_product([years, MONTHS, FEEDING_AREAS])
    recorded = data.rows("area_temperature").set_index(["year", "month", "area"]).temperature_c
    recorded = recorded.reindex(boxes).astype(float)
    for (year, month, area), value in recorded[recorded < COLDEST_C].items():
        raise InputError(
            f"area_temperature has {value:g} °C for area {area} in month {month} of {year}. The "
            f"evacuation rates hold only above {COLDEST_C} °C; give the temperature among the cod."
        )
    return recorded.to_numpy().reshape(len(years), len(MONTHS), len(FEEDING_AREAS))


def add_temperature(spec: Specification, recorded: np.ndarray) -> TensorVariable:
    unknown = np.isnan(recorded)
    dims = ("year", "month", "feeding_area")
    temperature = constant("recorded_temperature", np.nan_to_num(recorded), *dims)
    if not unknown.any():
        return temperature
    level = in_some_years(spec, "temperature", unknown.any(axis=(1, 2)))
    return temperature + unknown * (
        level[:, None, None] + prior(spec, "area_warmth", "feeding_area")
    )


def total_contents(data: Dataset, spec: Specification, winters: Winters) -> TotalContents | None:
    """The paper's steps 1 to 4. An unrecorded temperature is taken at its prior median."""
    cells = winters.stomachs.cells.query("total_g > 0")
    if cells.empty or not spec.options.use_total_contents:
        return None
    usual = spec.priors["temperature"].quantile(0.5) + spec.priors["area_warmth"].quantile(0.5)
    recorded = recorded_temperature(data, winters.years)
    temperature = np.where(np.isnan(recorded), usual, recorded)[boxes_of(cells, winters.years)]
    capelin, other = cells.capelin_g.to_numpy(), (cells.total_g - cells.capelin_g).to_numpy()
    eaten = capelin / steady_stomach_content(1.0, capelin_evacuation_rate(temperature))
    eaten += other / steady_stomach_content(1.0, other_food_evacuation_rate(temperature))
    need = eaten / max_ration(1.0, temperature, cells.mean_size.to_numpy())
    return TotalContents(cells.assign(need=np.asarray(need), other_share=other / cells.total_g))


def boxes_of(cells: pd.DataFrame, years: list[int]) -> tuple[np.ndarray, ...]:
    """The cells' places in an array of (year, month, feeding area)."""
    axes = {"year": years, "month": MONTHS, "area": FEEDING_AREAS}
    return tuple(pd.Index(values).get_indexer(cells[name]) for name, values in axes.items())


def add_max_consumption(spec: Specification, totals: TotalContents | None) -> TensorVariable:
    if totals is None:
        return prior(spec, "max_consumption")
    stated, bound = spec.priors["max_consumption"], totals.lower_bound
    if stated.quantile(0.999) <= bound:
        fullest = totals.cells.loc[totals.cells.need.idxmax()]
        raise InputError(
            f"The stomachs of area {fullest.area} in month {fullest.month} of {fullest.year} need "
            f"a max_consumption above {number(bound)}, which its prior, {stated}, rules out. Check "
            "them, raise the prior, or set options.use_total_contents=false."
        )
    return prior(spec, "max_consumption", above=bound)


def add_other_food(
    spec: Specification,
    totals: TotalContents | None,
    max_consumption: TensorVariable,
    half_value: TensorVariable,
) -> TensorVariable:
    ratio: TensorVariable = 0.0
    if totals is not None:
        in_area = np.equal.outer(FEEDING_AREAS, totals.cells.area.to_numpy())
        weights = in_area * totals.cells.other_share.to_numpy()
        weights /= np.maximum(in_area.sum(axis=1, keepdims=True), 1)
        ratio = from_jax(_other_food_ratio)(max_consumption, totals.cells.need.to_numpy(), weights)
    if totals is None or not totals.areas.all():
        unknown = 1.0 if totals is None else ~totals.areas
        ratio = ratio + unknown * prior(spec, "other_food_ratio", "feeding_area")
    return pm.Deterministic("other_food", half_value * ratio, dims="feeding_area")


def _other_food_ratio(max_consumption: Array, need: np.ndarray, weights: np.ndarray) -> Array:
    """The paper's steps 5 and 6, in units of the half value, averaged over each area's cells."""
    return jnp.asarray(weights) @ food_density(need / max_consumption, 1.0)
