"""The stomachs: capelin and other food, by year, area and length of cod."""

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.schemas import ROUNDS_TO_ZERO_PERCENT
from bayes_barents.equations.feeding import group_overlap, mean_stomach_content
from bayes_barents.equations.observation import censored_root_normal_logp
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import constant, effects, from_jax, prior, shape_of


def observe_stomachs(
    spec: Specification, cells: pd.DataFrame, ratio: TensorVariable, overlap: TensorVariable
) -> None:
    """Capelin content informs r × overlap, and the other food that it displaces separates them."""
    year, area, length = (
        pd.factorize(cells[c], sort=True)[0] for c in ("year", "area", "length_cm")
    )
    by_year = np.eye(year.max() + 1)[year]
    by_area = np.eye(area.max() + 1)[area]
    by_length = np.eye(length.max() + 1)[length]
    by_year_and_area = (by_year[:, :, None] * by_area[:, None, :]).reshape(len(cells), -1)

    weights = by_year.T * cells.n_stomachs.to_numpy()
    weights /= weights.sum(axis=1, keepdims=True)

    area_effect = effects(
        "area_effect", prior(spec, "area_sd"), "stomach_year", "area", centring=0.5
    )
    length_effect = prior(spec, "length_effect", "cod_length")
    departures = by_year_and_area @ area_effect.ravel() + by_length @ length_effect
    cell_overlap = from_jax(group_overlap)(overlap, departures, by_year, weights)
    year_effect = effects(
        "other_food_effect", prior(spec, "other_food_sd"), "stomach_year", "area", centring=0.5
    )
    other_food = (by_area @ prior(spec, "other_food", "area")) * pt.exp(
        by_year_and_area @ year_effect.ravel()
        + by_length @ prior(spec, "other_food_length_effect", "cod_length")
    )
    means = from_jax(mean_stomach_content)(cell_overlap, by_year @ ratio, other_food)

    cell_scatter = prior(spec, "cell_scatter", "food")
    stomach_scatter = prior(spec, "stomach_scatter", "food")
    stomachs = constant("n_stomachs", cells.n_stomachs, "cell")
    limits = (cells.capelin_limit, np.full(len(cells), ROUNDS_TO_ZERO_PERCENT))
    for index, food in enumerate(("capelin", "other")):
        pm.CustomDist(
            f"{food}_percent",
            100 * means[index],
            pt.sqrt(cell_scatter[index] ** 2 + stomach_scatter[index] ** 2 / stomachs),
            constant(f"{food}_limit", limits[index], "cell"),
            logp=from_jax(censored_root_normal_logp),
            random=_draw_censored_root_normal,
            observed=cells[food].to_numpy(),
            dims="cell",
            shape=shape_of("cell"),
        )


def _draw_censored_root_normal(
    centre: np.ndarray,
    sd: np.ndarray,
    limit: np.ndarray,
    rng: np.random.Generator,
    size: tuple[int, ...] | None,
) -> np.ndarray:
    root = rng.normal(np.sqrt(centre), sd, size)
    return np.where(root > np.sqrt(limit), root**2, limit)
