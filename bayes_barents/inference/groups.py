"""The ArviZ groups of a fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pymc as pm
import xarray as xr
from arviz_base import dict_to_dataset
from pymc.backends.arviz import find_constants, find_observations

from bayes_barents.inference.flat_model import Groups
from bayes_barents.inference.forward import predictive_draws
from bayes_barents.inference.nuts.sampler import Trace
from bayes_barents.inference.nuts.transitions import MAX_TREE_DEPTH
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.definition import Quantity


def labelled(
    model: pm.Model,
    values: Mapping[str, Any],
    quantities: Mapping[str, Quantity],
    sample_dims: tuple[str, ...] = ("chain", "draw"),
) -> xr.Dataset:
    """Arrays with the model's dims. Reported ones carry their label and unit with them."""
    # The likelihood of a whole table of counts has only the leading dims.
    dims = {
        name: list(model.named_vars_to_dims.get(name, ()))[: np.ndim(array) - len(sample_dims)]
        for name, array in values.items()
    }
    dataset = dict_to_dataset(
        {name: np.asarray(array) for name, array in values.items()},
        coords={
            name: np.array(coordinate)
            for name, coordinate in model.coords.items()
            if coordinate is not None
        },
        dims=dims,
        sample_dims=list(sample_dims),
    )
    dataset.attrs = {"sample_dims": list(sample_dims)} if sample_dims else {}
    for order, (name, quantity) in enumerate(quantities.items()):
        if name in dataset:
            dataset[name].attrs = quantity.attributes(order)
    return dataset


def input_groups(model: pm.Model) -> dict[str, xr.Dataset]:
    with without_compiler():
        inputs = {"observed_data": find_observations(model), "constant_data": find_constants(model)}
    groups = {name: labelled(model, values, {}, ()) for name, values in inputs.items()}
    # Axes that are only numbered need no coordinates, and each one slows the opening of a file.
    numbered = [dim for dim in groups["constant_data"].dims if dim not in model.coords]
    return groups | {"constant_data": groups["constant_data"].drop_vars(numbered)}


def prior_groups(
    model: pm.Model, described: Groups, quantities: Mapping[str, Quantity], rng: np.random.Generator
) -> dict[str, xr.Dataset]:
    replicates = predictive_draws(model, described, rng, "prior predictive")
    return {
        "prior": labelled(model, described["posterior"], quantities),
        "prior_predictive": labelled(model, replicates, {}),
    }


def posterior_groups(
    model: pm.Model, described: Groups, quantities: Mapping[str, Quantity], rng: np.random.Generator
) -> dict[str, xr.Dataset]:
    replicates = predictive_draws(model, described, rng, "posterior predictive")
    return {
        "posterior": labelled(model, described["posterior"], quantities),
        "posterior_predictive": labelled(model, replicates, {}),
        "log_likelihood": labelled(model, described["log_likelihood"], {}),
        "log_prior": labelled(model, described["log_prior"], {}),
    }


def sample_stats(model: pm.Model, trace: Trace) -> xr.Dataset:
    stats = {name: values for name, values in trace.items() if name != "position"}
    stats["reached_max_treedepth"] = trace["tree_depth"] >= MAX_TREE_DEPTH
    return labelled(model, stats, {})
