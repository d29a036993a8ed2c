"""The ArviZ groups of a fit."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from arviz_base import dict_to_dataset
from pymc.backends.arviz import find_constants, find_observations

from bayes_barents.inference.sampler import MAX_TREE_DEPTH, Trace
from bayes_barents.models.definition import Quantity

PRIOR_DRAWS = 1000


def labelled(
    model: pm.Model,
    values: Mapping[str, Any],
    quantities: Mapping[str, Quantity],
    sample_dims: tuple[str, ...] = ("chain", "draw"),
) -> xr.Dataset:
    """Arrays with the model's dims. Reported ones carry their label and unit with them."""
    dims = {name: list(model.named_vars_to_dims.get(name, ())) for name in values}
    dataset = dict_to_dataset(
        {name: np.asarray(array) for name, array in values.items()},
        coords={name: np.array(coordinate) for name, coordinate in model.coords.items()},
        dims=dims,
        sample_dims=list(sample_dims),
    )
    dataset.attrs = {"sample_dims": list(sample_dims)} if sample_dims else {}
    for order, (name, quantity) in enumerate(quantities.items()):
        if name in dataset:
            dataset[name].attrs = {
                "long_name": quantity.label,
                "units": quantity.unit,
                "order": order,
                "main": int(quantity.main),
            }
    return dataset


def input_groups(model: pm.Model) -> dict[str, xr.Dataset]:
    return {
        "observed_data": labelled(model, find_observations(model), {}, ()),
        "constant_data": labelled(model, find_constants(model), {}, ()),
    }


def prior_groups(
    model: pm.Model, quantities: Mapping[str, Quantity], rng: np.random.Generator
) -> dict[str, xr.Dataset]:
    with _quiet_pymc():
        draws = pm.sample_prior_predictive(
            PRIOR_DRAWS, model=model, random_seed=rng, return_inferencedata=False
        )
    observed = {variable.name for variable in model.observed_RVs}
    one_chain = {name: draws[name][None] for name in sorted(draws)}
    return {
        "prior": labelled(
            model, {n: v for n, v in one_chain.items() if n not in observed}, quantities
        ),
        "prior_predictive": labelled(
            model, {n: v for n, v in one_chain.items() if n in observed}, {}
        ),
    }


def posterior_predictive(
    model: pm.Model, described: Mapping[str, Mapping[str, Any]], rng: np.random.Generator
) -> xr.Dataset:
    """Each observed variable drawn anew, for all draws at once."""
    replicates = {}
    for variable in model.observed_RVs:
        shape = described["log_likelihood"][variable.name].shape
        parameters = described["parameters"][variable.name]
        replicates[variable.name] = variable.owner.op.rng_fn(rng, *parameters, shape)
    return labelled(model, replicates, {})


def sample_stats(model: pm.Model, trace: Trace) -> xr.Dataset:
    stats = {name: values for name, values in trace.items() if name != "position"}
    stats["reached_max_treedepth"] = trace["tree_depth"] >= MAX_TREE_DEPTH
    return labelled(model, stats, {})


@contextmanager
def _quiet_pymc() -> Iterator[None]:
    logger = logging.getLogger("pymc")
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)
