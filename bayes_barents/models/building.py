"""`build`: from a specification and data to a PyMC model."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import pymc as pm
import pytensor

from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.models.registry import definition_of
from bayes_barents.models.specification import SpecificationSource, specify


def build(
    model: SpecificationSource,
    data: DataSource = "papers",
    *,
    priors: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
) -> pm.Model:
    """A plain `pm.Model` with named dims, from a model's name or the path of a TOML file."""
    spec = specify(model, {"priors": priors or {}, "options": options or {}})
    with without_compiler():
        return definition_of(spec.model).build(load_data(data), spec)


def without_compiler() -> AbstractContextManager[None]:
    """Evaluate graphs in Python: used once, C or Numba take longer to compile than they save."""
    return pytensor.config.change_flags(cxx="", mode="FAST_COMPILE", traceback__limit=0)
