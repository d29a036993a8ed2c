"""`build`: from a specification and data to a PyMC model."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pymc as pm
import pytensor

from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.models.registry import definition_of
from bayes_barents.models.specification import SpecificationSource, specify

# PyTensor's settings are the whole process's, so one thread at a time works on graphs.
_GRAPHS = threading.RLock()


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
        return definition_of(spec.model).build(load_data(data), spec)


@contextmanager
def without_compiler() -> Iterator[None]:
    """Evaluate graphs in Python: used once, C or Numba take longer to compile than they save."""
    with _GRAPHS, pytensor.config.change_flags(cxx="", mode="FAST_COMPILE", traceback__limit=0):
        yield
