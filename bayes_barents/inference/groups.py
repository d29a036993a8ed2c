"""The ArviZ groups of a fit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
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
from bayes_barents.inference.rounding import rounded
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.definition import Quantity, Refill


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


@dataclass(frozen=True)
class Form:
    """How a model's arrays become groups: labelled, without any filling, and perhaps rounded."""

    model: pm.Model
    quantities: Mapping[str, Quantity]
    refill: Refill | None = None
    is_rounded: bool = False

    def draws(self, values: Mapping[str, Any]) -> xr.Dataset:
        group = self._trimmed(labelled(self.model, values, self.quantities))
        return rounded(group) if self.is_rounded else group

    def reported(self, values: Mapping[str, Any]) -> xr.Dataset:
        return self.draws({name: values[name] for name in self.quantities if name in values})

    def prior_groups(self, described: Groups, rng: np.random.Generator) -> dict[str, xr.Dataset]:
        replicates = predictive_draws(self.model, described, rng, "prior predictive")
        return {
            "prior": self.draws(described["posterior"]),
            "prior_predictive": self._unreported(replicates),
        }

    def posterior_groups(
        self, described: Groups, rng: np.random.Generator
    ) -> dict[str, xr.Dataset]:
        replicates = predictive_draws(self.model, described, rng, "posterior predictive")
        return {
            "posterior": self.draws(described["posterior"]),
            "posterior_predictive": self._unreported(replicates),
            "log_likelihood": self._unreported(described["log_likelihood"]),
            "log_prior": self._unreported(described["log_prior"]),
        }

    def sample_stats(self, trace: Trace) -> xr.Dataset:
        stats = {name: values for name, values in trace.items() if name != "position"}
        stats["reached_max_treedepth"] = trace["tree_depth"] >= MAX_TREE_DEPTH
        return labelled(self.model, stats, {})

    def input_groups(self) -> dict[str, xr.Dataset]:
        with without_compiler():
            observed, constants = find_observations(self.model), find_constants(self.model)
        if refill := self.refill:
            constants = {n: refill.unfilled[n] for n in constants if n in refill.unfilled}
        inputs = labelled(self.model, constants, {}, ())
        # Axes that are only numbered need no coordinates, and each one slows the opening of a file.
        numbered = [dim for dim in inputs.dims if dim not in self.model.coords]
        return {
            "observed_data": self._trimmed(labelled(self.model, observed, {}, ())),
            "constant_data": inputs.drop_vars(numbered),
        }

    def _unreported(self, values: Mapping[str, Any]) -> xr.Dataset:
        return replace(self, quantities={}).draws(values)

    def _trimmed(self, group: xr.Dataset) -> xr.Dataset:
        return self.refill.trimmed(group) if self.refill else group
