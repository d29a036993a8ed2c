"""The September stock by sex and length: from the survey, and from priors for what it lacks."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.datasets.sizes import WEIGHT_POWER
from bayes_barents.equations.maturation import proportion_male, proportion_mature_in_classes
from bayes_barents.models.common.surveys import CLASS_CM, class_shares, class_width
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax, prior

# The paper neglects capelin under 10 cm.
BOUNDS = np.arange(10, 22 + CLASS_CM / 2, CLASS_CM)
LENGTHS = BOUNDS[:-1] + CLASS_CM / 2
KINDS = (*SEXES, "unsexed")
# Shorter fish hardly spawn, and surveys often leave them unsexed.
_GROWN_CM = 12


class September(NamedTuple):
    """Each has the shape (year, kind, length), for the `KINDS` and `LENGTHS`."""

    numbers: TensorVariable
    biomass: TensorVariable  # per unit of biomass above 14 cm
    maturity: TensorVariable
    spawners: TensorVariable  # numbers, with the unsexed shared out: (year, sex, length)


def on_grid(survey: pd.DataFrame, values: pd.Series) -> np.ndarray:
    """One year's `values`, one for each row of its survey, added up by kind and length."""
    # The last class takes any longer fish.
    bounds = np.append(BOUNDS[:-1], np.inf)
    shares = class_shares(survey.length_cm.to_numpy(), class_width(survey.length_cm), bounds)
    kinds = survey.sex.fillna(KINDS[-1]).to_numpy()
    return np.stack([(values.fillna(0).to_numpy() * (kinds == kind)) @ shares for kind in KINDS])


def relative_biomass(survey: pd.DataFrame) -> pd.Series:
    """Each row of one year's survey, as a share of its biomass above 14 cm."""
    biomass = (survey.number_billions * survey.weight_g).fillna(0)
    return biomass / biomass[survey.length_cm >= MATURING_LENGTH_CM].sum()


def surveys_by_length(data: Dataset) -> dict[int, pd.DataFrame]:
    """The surveys that have fish above 14 cm, by their year."""
    survey = data.rows("capelin_survey")
    grown = survey[(survey.length_cm >= MATURING_LENGTH_CM) & (survey.number_billions > 0)]
    return {int(year): survey[survey.year == year] for year in grown.year.unique()}


def unsexed_years(data: Dataset, years: Sequence[int]) -> list[int]:
    """The surveys in which the sex of grown fish is not on record."""
    surveys = surveys_by_length(data)
    return [
        year
        for year in years
        if year not in surveys
        or on_grid(surveys[year], surveys[year].number_billions)[-1, LENGTHS > _GROWN_CM].any()
    ]


def september(
    spec: Specification,
    data: Dataset,
    years: Sequence[int],
    intensity: TensorVariable,
    length: TensorVariable,
) -> September:
    """The stock in the surveys of `years`, under an ogive with these parameters by sex."""
    surveys, dims = surveys_by_length(data), ("september_year", "kind", "length")
    add_coordinates(september_year=years, kind=KINDS, length=LENGTHS)
    recorded = np.zeros((2, len(years), len(KINDS), len(LENGTHS)))
    for at, year in enumerate(years):
        if (survey := surveys.get(year)) is not None:
            recorded[0, at] = on_grid(survey, survey.number_billions)
            recorded[1, at] = on_grid(survey, relative_biomass(survey))
    numbers = constant("surveyed_numbers", recorded[0], *dims)
    biomass = constant("surveyed_biomass", recorded[1], *dims)
    if unmeasured := [year for year in years if year not in surveys]:
        add_coordinates(unmeasured_year=unmeasured)
        numbers, biomass = from_jax(_with_assumed)(
            numbers,
            biomass,
            np.equal.outer(years, unmeasured),
            prior(spec, "september_mean_length", "unmeasured_year"),
            prior(spec, "september_sd_length", "unmeasured_year"),
        )
    split = (0.0, 0.0)
    if unsexed_years(data, years):
        split = (prior(spec, "sex_length_gap"), prior(spec, "male_excess"))
    return September(numbers, biomass, *from_jax(maturing)(numbers, intensity, length, *split))


def _with_assumed(
    numbers: Array, biomass: Array, places: np.ndarray, mean: Array, sd: Array
) -> tuple[Array, Array]:
    """Add a normal length distribution, unsexed, to each year that `places` marks."""
    log_fish = -(((LENGTHS[None] - mean[:, None]) / sd[:, None]) ** 2) / 2
    # Scaled to the largest class that counts, so that no sum underflows.
    counts = (LENGTHS > MATURING_LENGTH_CM)[None]
    top = jnp.where(counts, log_fish, -jnp.inf).max(axis=1, keepdims=True)
    fish = jnp.exp(log_fish - top)
    weight = fish * LENGTHS[None] ** WEIGHT_POWER
    weight /= (weight * counts).sum(axis=1, keepdims=True)
    unsexed = np.eye(len(KINDS))[-1][None, :, None]
    spread = places.astype(float)
    return (
        numbers + unsexed * (spread @ fish)[:, None],
        biomass + unsexed * (spread @ weight)[:, None],
    )


def maturing(
    numbers: Array, intensity: Array, length: Array, sex_gap: Array, male_excess: Array
) -> tuple[Array, Array]:
    """The `maturity` and `spawners` of a `September` with these `numbers`."""
    male = proportion_male(numbers.sum(axis=1), LENGTHS, sex_gap, male_excess)
    sexes = jnp.stack([1 - male, male], axis=1)
    bounds = jnp.asarray(BOUNDS)[None]
    ogive = proportion_mature_in_classes(bounds, intensity[:, None], length[:, None])[None]
    of_unsexed = (sexes * ogive).sum(axis=1, keepdims=True)
    maturity = jnp.concatenate([jnp.broadcast_to(ogive, sexes.shape), of_unsexed], axis=1)
    return maturity, (numbers[:, :-1] + sexes * numbers[:, -1:]) * ogive
