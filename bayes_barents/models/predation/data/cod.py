"""The cod in each feeding area: from the tables, and from priors for what they lack."""

from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.predation import cod_length_at_age, feeding_size, suitability
from bayes_barents.errors import InputError
from bayes_barents.models.predation.dynamics import FEEDING_AREAS
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    deviates,
    from_jax,
    in_some_years,
    prior,
)


@dataclass(frozen=True)
class Cod:
    """Arrays are (year, age). A year without ages has one size of cod, at the oldest age."""

    years: pd.DataFrame  # has_ages, has_areas, immature_kt (missing if unknown), cv
    ages: np.ndarray
    index: np.ndarray  # millions × feeding size
    suitable: np.ndarray
    mature: np.ndarray
    svalbard: np.ndarray  # missing if unknown
    shares: np.ndarray  # (year, age, feeding area), of all cod of that age

    @property
    def lacks_svalbard(self) -> np.ndarray:
        has_cod = (self.index > 0) | ~self.years.has_ages.to_numpy()[:, None]
        return np.isnan(self.svalbard) & has_cod & ~self.years.has_areas.to_numpy()[:, None]


def cod_of(data: Dataset, years: list[int], default_cv: float) -> Cod:
    immature = data.rows("cod_immature").set_index("year").reindex(years).astype(float)
    at_age = data.rows("cod_at_age").query(f"age >= {FIRST_COD_AGE} and year in {years}")
    # Only a year with all its ages gives a biomass. A stated biomass outranks it.
    added_up = DERIVATIONS["cod_immature"].derive(at_age).set_index("year").biomass_kt
    at_age = at_age[at_age.year.isin(added_up.index)]
    ages = np.arange(FIRST_COD_AGE, max([FIRST_COD_AGE + 1, *at_age.age]) + 1)

    def by_age(column: str) -> pd.DataFrame:
        wide = at_age.pivot(index="year", columns="age", values=column)
        return wide.reindex(index=years, columns=ages).astype(float)

    restated = (immature.biomass_kt / added_up).reindex(years).astype(float)
    millions = by_age("number_millions").mul(restated, axis=0).fillna(0).to_numpy()
    weight = by_age("weight_kg").fillna(1).to_numpy()
    has_ages = np.isin(years, at_age.year)
    shares = _shares_by_area(data, years, ages, has_ages)
    return Cod(
        years=pd.DataFrame(
            {
                "has_ages": has_ages,
                "has_areas": np.isfinite(shares).all(axis=(1, 2)),
                "immature_kt": immature.biomass_kt,
                "cv": immature.cv.fillna(default_cv),
            }
        ),
        ages=ages,
        index=millions * np.asarray(feeding_size(weight)),
        suitable=np.asarray(suitability(cod_length_at_age(weight, ages[None]))),
        mature=by_age("mature_fraction").fillna(0).to_numpy(),
        svalbard=by_age("svalbard_fraction").to_numpy(),
        shares=np.nan_to_num(shares),
    )


def _shares_by_area(
    data: Dataset, years: list[int], ages: np.ndarray, has_ages: np.ndarray
) -> np.ndarray:
    shares = np.full((len(years), len(ages), len(FEEDING_AREAS)), np.nan)
    for year, rows in data.rows("cod_by_area").query(f"year in {years}").groupby("year"):
        wide = rows.pivot(index="age", columns="area", values="abundance").fillna(0)
        for age in wide.index[wide.sum(axis=1) == 0]:
            raise InputError(f"cod_by_area has no cod of age {age} in {year}. Remove those rows.")
        if wide.index[0] > FIRST_COD_AGE:
            raise InputError(
                f"cod_by_area starts at age {wide.index[0]} in {year}. Younger cod live elsewhere, "
                f"so add rows for age {FIRST_COD_AGE}."
            )
        wide = wide.div(wide.sum(axis=1), axis=0).reindex(columns=FEEDING_AREAS, fill_value=0)
        rows_of_ages = np.searchsorted(wide.index, ages, side="right") - 1
        at = years.index(year)
        shares[at] = wide.to_numpy()[rows_of_ages]
        if not has_ages[at]:
            # Most of the immature biomass is of the first four ages.
            shares[at] = shares[at, :4].mean(axis=0)
    return shares


def require_cod_where_sampled(cod: Cod, cells: pd.DataFrame) -> None:
    for year, area in cells[["year", "area"]].drop_duplicates().itertuples(index=False):
        shares = cod.shares[cod.years.index.get_loc(year), :, FEEDING_AREAS.index(area)]
        if cod.years.has_areas[year] and not shares.any():
            raise InputError(
                f"cod_by_area has no cod in area {area} in {year}, but there are stomachs from "
                "there. Add rows for that area."
            )


def add_cod(
    spec: Specification, cod: Cod, area_size: TensorVariable
) -> tuple[TensorVariable, TensorVariable]:
    """The `cod_index` and `cod_suitability` of every year."""
    years = cod.years
    # All cod that find capelin fully suitable eat alike, so they are added up.
    alone = (cod.suitable < 1).any(axis=0) & (cod.ages < cod.ages[-1])
    classes = np.c_[np.eye(len(cod.ages))[:, alone], ~alone]
    add_coordinates(cod_age=cod.ages, size_class=[*map(str, cod.ages[alone]), "larger"])
    suitable = np.c_[cod.suitable[:, alone], np.ones(len(years))]

    index = constant("recorded_cod_index", cod.index, "year", "cod_age")
    if not years.has_ages.all():
        unknown = years.immature_kt.isna()
        kt = constant("recorded_cod_kt", years.immature_kt.mask(years.has_ages).fillna(0), "year")
        kt = kt + in_some_years(spec, "unrecorded_cod", unknown)
        one_size = from_jax(_one_size)(kt, prior(spec, "cod_weight"))
        index = index + one_size[:, None] * (cod.ages == cod.ages[-1])
    cv = years.cv.where(years.immature_kt.notna(), 0).to_numpy()
    if cv.any():
        # The gradient of `log_sd` is not finite at a CV of 0, so `cv` must not be a variable.
        index = index * from_jax(error_factor)(deviates("cod_deviate", "year"), cv)[:, None]

    shares = constant("recorded_cod_shares", cod.shares, "year", "cod_age", "feeding_area")
    if not years.has_areas.all():
        shares = shares + _assumed_shares(spec, cod, area_size)
    by_class = (index[:, :, None] * shares).transpose(0, 2, 1) @ classes
    return by_class, constant("cod_suitability", suitable, "year", "size_class")


def _one_size(biomass_kt: Array, weight_kg: Array) -> Array:
    return biomass_kt / weight_kg * feeding_size(weight_kg)


def _assumed_shares(spec: Specification, cod: Cod, area_size: TensorVariable) -> TensorVariable:
    unplaced = ~cod.years.has_areas.to_numpy()
    present = 1 - np.nan_to_num(cod.svalbard)
    if cod.lacks_svalbard.any():
        present = present - cod.lacks_svalbard * prior(spec, "svalbard_share")
    if cod.mature[unplaced].any():
        present = present * (1 - cod.mature * (1 - prior(spec, "mature_cod_share")))
    crowding = in_some_years(spec, "cod_crowding", unplaced, "feeding_area")
    return from_jax(_spread)(present * unplaced[:, None], crowding, area_size)


def _spread(present: Array, crowding: Array, area_size: Array) -> Array:
    shares = jax.nn.softmax(crowding + jnp.log(area_size)[None], axis=1)
    return present[:, :, None] * shares[:, None, :]
