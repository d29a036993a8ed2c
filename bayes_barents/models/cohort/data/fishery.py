"""What the fishery takes between two surveys: by age as recorded, or from its tonnage."""

from dataclasses import dataclass
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.fishing import selectivity
from bayes_barents.equations.survival import AUTUMN_MONTHS
from bayes_barents.errors import MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.cohort.data.surveys import Surveys, a_year_older
from bayes_barents.models.common.catches import (
    IN_AUTUMN,
    MONTHS,
    SUMMER_FISHERY,
    CatchParts,
    is_known_by_age,
    recorded_at_age,
    tonnages_after,
    unsplit_autumn,
    winter_catch,
)
from bayes_barents.models.common.season_shares import season_shares
from bayes_barents.models.common.surveys import AGES
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, prior


class Catch(NamedTuple):
    """The catch in the twelve months after each survey. The first two are (year, age, month)."""

    immature: TensorVariable  # billions, as recorded
    mixed: TensorVariable  # billions of mature and immature fish together, as recorded in autumn
    autumn_kt: TensorVariable
    winter_kt: TensorVariable
    # (year, age): 0 where the catch is known by age, and its error factor otherwise.
    autumn_unaged: TensorVariable
    summer_billions: TensorVariable  # (year, age), where it is not known by age


@dataclass(frozen=True)
class Records:
    """Which of the surveys' years have which records of the catch that followed."""

    surveys: Surveys
    parts: pd.DataFrame  # `catch_parts` of the next spring
    after: pd.DataFrame  # `by_season` of the next year
    at_age: pd.DataFrame

    @property
    def autumn_by_age(self) -> np.ndarray:
        return is_known_by_age(self.at_age, self.surveys.years)[0]

    @property
    def summer_by_age(self) -> np.ndarray:
        return is_known_by_age(self.at_age, self.surveys.years)[1]

    @property
    def unaged(self) -> np.ndarray:
        return ~(self.autumn_by_age & self.summer_by_age)

    @property
    def has_tonnage(self) -> np.ndarray:
        """Whether the catch from the survey to spawning is on record."""
        return (self.parts.has_winter & self.parts.has_autumn).to_numpy()

    @property
    def springs(self) -> np.ndarray:
        """Those that get an SSB, because they have that tonnage."""
        return self.surveys.years[self.has_tonnage] + 1

    @property
    def is_unsplit(self) -> np.ndarray:
        """Whether a tonnage that is used lacks its seasons."""
        before_spawning = self.parts[[*CatchParts._fields[1:]]].sum(axis=1).to_numpy() > 0
        return before_spawning | (~self.summer_by_age & self.after.summer.isna().to_numpy())


def records_of(data: Dataset, surveys: Surveys) -> Records:
    tonnages = tonnages_after(data, surveys.years, surveys.options.last_autumn_fishery)
    return Records(surveys, *tonnages, data.rows("capelin_catch_at_age"))


def catch_after_surveys(spec: Specification, records: Records) -> Catch:
    add_coordinates(month=MONTHS, catch_part=CatchParts._fields)
    years, dims = records.surveys.years, ("survey_year", "age", "month")
    stated = constant(
        "catch_records", records.parts[[*CatchParts._fields]].T, "catch_part", "survey_year"
    )
    parts = CatchParts(*(stated[at] for at in range(len(CatchParts._fields))))
    unsplit = years[records.is_unsplit]
    shares_of = season_shares(spec, np.union1d(unsplit, unsplit + 1))
    shares, autumn_share_after = shares_of(years + 1), shares_of(years + 2).autumn
    autumn = records.parts.known_autumn_kt.to_numpy() + unsplit_autumn(
        parts.late_year_before_kt, parts.whole_year_before_kt, shares
    )

    after = records.after.fillna(0)
    late_after = after.late.to_numpy() + (1 - shares.winter) * after.whole.to_numpy()
    is_unknown = records.after.summer.isna().to_numpy()
    summer = after.summer.to_numpy() + is_unknown * (1 - autumn_share_after) * late_after
    error = np.zeros((len(years), len(AGES)))
    if records.unaged.any():
        # §3.1 follows ages 2 to 4, whichever ages the rest does.
        ages = np.union1d(spec.options.ages, AGES[1:-1])
        add_coordinates(unaged_year=years[records.unaged], caught_age=[f"age {a}" for a in ages])
        factors = prior(spec, "catch_at_age_error", "unaged_year", "caught_age")
        error = np.eye(len(years))[:, records.unaged] @ factors @ np.equal.outer(ages, AGES)
    immature, mixed = recorded_at_age(records.at_age, years)
    return Catch(
        constant("immature_catch", immature, *dims),
        constant("mixed_catch", mixed, *dims),
        autumn,
        winter_catch(parts, shares) - autumn,
        error * ~records.autumn_by_age[:, None],
        error * summer[:, None] * constant("summer_billions_per_kt", _per_kt(records), *dims[:2]),
    )


def on_survey_scale(catch: Catch, scale: TensorVariable) -> Catch:
    """`scale` is the true stock over the surveyed one, in each year."""
    return catch._replace(
        immature=catch.immature / scale[:, None, None],
        mixed=catch.mixed / scale[:, None, None],
        autumn_kt=catch.autumn_kt / scale,
        winter_kt=catch.winter_kt / scale,
        summer_billions=catch.summer_billions / scale[:, None],
    )


def autumn_harvest(autumn_kt: Array, biomass: Array) -> Array:
    """The catch of each (year, age) as a share of its surveyed `biomass`."""
    selected = selectivity(AGES)
    return (autumn_kt / (biomass @ selected))[:, None] * selected[None]


def immature_catch(catch: Catch, immature: Array, numbers: Array, harvest: Array) -> Array:
    """Billions by (year, age, month), from a cohort's `immature` part of its `numbers`."""
    autumn = catch.autumn_unaged * harvest * immature / AUTUMN_MONTHS
    share = immature / jnp.where(numbers > 0, numbers, 1)
    return (
        catch.immature
        + catch.mixed * share[..., None]
        + autumn[..., None] * IN_AUTUMN[None, None]
        + catch.summer_billions[..., None] * SUMMER_FISHERY[None, None]
    )


def _per_kt(records: Records) -> np.ndarray:
    """Billions of each cohort in a kt of summer catch, by the survey that ends that summer."""
    surveys, selected = records.surveys, selectivity(AGES)
    numbers, biomass = (
        np.nan_to_num(surveys.column(name, surveys.years + 1))
        for name in ("number_billions", "biomass_kt")
    )
    needed = ~records.summer_by_age
    if (unweighed := needed & ((numbers > 0) & (biomass == 0) & (selected > 0)).any(axis=1)).any():
        raise MissingTableError(
            f"capelin_at_age has fish without a weight_g in "
            f"{year_ranges(surveys.years[unweighed] + 1)}. It is needed to share out that "
            "summer's catch by age. Add it, or give capelin_catch_at_age."
        )
    whole = np.where(needed & (biomass @ selected > 0), biomass @ selected, np.inf)
    return np.nan_to_num(a_year_older(numbers * selected / whole[:, None]))
