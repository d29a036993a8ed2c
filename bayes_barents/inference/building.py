"""`build`: from a specification and data to a PyMC model."""

from collections.abc import Mapping
from typing import Any

import pymc as pm

from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import SpecificationSource, specify


def build(
    model: SpecificationSource,
    data: DataSource = "papers",
    *,
    priors: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    revision: int | None = None,
) -> pm.Model:
    """A plain `pm.Model` with named dims, from a model's name or the path of a TOML file."""
    changes = {"priors": priors or {}, "options": options or {}}
    spec = specify(model, changes if revision is None else {**changes, "revision": revision})
    with without_compiler():
        return definition_of(spec).build(load_data(data), spec)
