"""From the capelin that cod meet to the stomach means that were observed."""

from typing import Any

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.equations.evacuation import capelin_evacuation_rate, steady_stomach_content
from bayes_barents.equations.predation import feeding_size, intake_per_density, max_ration
from bayes_barents.equations.stomach_samples import (
    expected_meals,
    log_chance_of_none,
    lognormal_logp,
    stomach_variance,
    t_logp,
)
from bayes_barents.models.predation.data.covariates import boxes_of
from bayes_barents.models.predation.data.winters import Winters
from bayes_barents.models.predation.dynamics import FEEDING_AREAS, Feeding
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    from_jax,
    picked,
    prior,
    shape_of,
)

# Keeps the logarithm finite where the model has no capelin at all.
_TRACE_G = 1e-9


def expected_content(
    density: Array,
    thinning: Array,
    temperature: Array,
    size: Array,
    suitable: Array,
    area: np.ndarray,
    feeding: Feeding,
) -> Array:
    """Grams of capelin in the mean stomach of each cell, whose cod are in groups (eq. 8)."""
    other_food = jnp.eye(len(FEEDING_AREAS))[area] @ feeding.other_food
    intake = intake_per_density(density[:, None], suitable, other_food[:, None], feeding.half_value)
    ration = max_ration(feeding.max_consumption, temperature[:, None], size)
    eaten = (ration * intake).sum(axis=1) * density * thinning
    return steady_stomach_content(eaten, capelin_evacuation_rate(temperature))


def observe_stomachs(
    spec: Specification,
    winters: Winters,
    met: tuple[TensorVariable, TensorVariable, TensorVariable],
    feeding: Feeding,
) -> None:
    """`met` has the density, thinning and temperature, each by year, month and feeding area."""
    stomachs, cells = winters.stomachs, winters.stomachs.cells
    add_coordinates(
        cell=[f"{c.year}-{c.month:02} area {c.area}" for c in cells.itertuples()],
        cod_group=range(stomachs.size.shape[1]),
    )
    size = constant("sampled_size", stomachs.size, "cell", "cod_group")
    if cells.borrowed_sizes.any():
        factor = from_jax(feeding_size)(prior(spec, "sampled_weight_factor"))
        size = size * (1 + cells.borrowed_sizes.to_numpy(float)[:, None] * (factor - 1))
    suitable = constant("sampled_suitability", stomachs.suitable, "cell", "cod_group")
    boxes = boxes_of(cells, winters.years)
    shape = shape_of("year", "month", "feeding_area")
    places, count = np.ravel_multi_index(boxes, shape), int(np.prod(shape))
    density, thinning, temperature = (
        picked(values.reshape((count,)), places, count) for values in met
    )
    content = from_jax(expected_content)(
        density, thinning, temperature, size, suitable, boxes[-1], feeding
    )
    content = pm.Deterministic("stomach_content", content, dims="cell") + _TRACE_G

    count = constant("n_stomachs", cells.n_stomachs, "cell")
    meals = from_jax(expected_meals)(content, pt.maximum(count / spec.options.stomachs_per_haul, 1))
    observe = _observe_with_t if spec.options.likelihood == "t" else _observe_with_scatter
    observe(spec, cells, content, count, meals)


def _variance(spec: Specification, cells: pd.DataFrame, mean: TensorVariable) -> TensorVariable:
    """Of single stomachs about `mean`. A sample's own spread is kept as a share of its mean."""
    own_cv = (cells.sd_g / cells.capelin_g).where(cells.sd_g > 0).astype(float)
    variance = (constant("sample_cv", own_cv.fillna(0), "cell") * mean) ** 2
    if own_cv.isna().any():
        assumed = from_jax(stomach_variance)(mean, prior(spec, "stomach_cv"))
        variance = variance + own_cv.isna().to_numpy(float) * assumed
    return variance


def _observe_with_t(
    spec: Specification,
    cells: pd.DataFrame,
    content: TensorVariable,
    count: TensorVariable,
    meals: TensorVariable,
) -> None:
    # The paper's s is the sample's SD, so an assumed SD follows from the sample's mean. A cell with
    # no capelin needs one only for its posterior predictive draws.
    observed = cells.capelin_g.to_numpy(float)
    mean = constant("sample_mean", observed, "cell") + (observed == 0) * content
    se = pt.sqrt(_variance(spec, cells, mean) / count)
    _observe(cells, content, se, count, meals, logp=from_jax(t_logp), random=_draw_t)


def _observe_with_scatter(
    spec: Specification,
    cells: pd.DataFrame,
    content: TensorVariable,
    count: TensorVariable,
    meals: TensorVariable,
) -> None:
    scatter = prior(spec, "cell_scatter")
    log_none = from_jax(log_chance_of_none)(meals, scatter)
    # Samples that do find capelin make up for those that do not.
    mean = content / -pt.expm1(log_none)
    log_sd = pt.sqrt(scatter**2 + pt.log1p(_variance(spec, cells, mean) / (count * mean**2)))
    _observe(cells, mean, log_sd, log_none, logp=from_jax(lognormal_logp), random=_draw_lognormal)


def _observe(cells: pd.DataFrame, *parameters: TensorVariable, **functions: Any) -> None:
    observed = cells.capelin_g.to_numpy(float)
    pm.CustomDist(
        "stomach_mean", *parameters, **functions, observed=observed, dims="cell", shape=len(cells)
    )


def _draw_t(
    content: np.ndarray,
    se: np.ndarray,
    count: np.ndarray,
    meals: np.ndarray,
    rng: np.random.Generator,
    size: tuple[int, ...] | None,
) -> np.ndarray:
    mean = np.maximum(content + se * rng.standard_t(count - 1, size), 0)
    return np.where(rng.uniform(size=size) < np.exp(-meals), 0.0, mean)


def _draw_lognormal(
    mean: np.ndarray,
    log_sd: np.ndarray,
    log_none: np.ndarray,
    rng: np.random.Generator,
    size: tuple[int, ...] | None,
) -> np.ndarray:
    found = mean * rng.lognormal(-(log_sd**2) / 2, log_sd, size)
    return np.where(rng.uniform(size=size) < np.exp(log_none), 0.0, found)
