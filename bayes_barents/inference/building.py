"""`build`: from a specification and data to a PyMC model."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import pymc as pm

from bayes_barents.datasets.loading import DataSource
from bayes_barents.errors import UnusedWarning
from bayes_barents.inference.origin import mark_origin
from bayes_barents.inference.resolving import resolved
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.forks import survive_forks
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import SpecificationSource
from bayes_barents.specification.usage import unused, unused_sentence


def build(
    model: SpecificationSource,
    data: DataSource = "papers",
    *,
    priors: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    revision: int | None = None,
    last_year: int | None = None,
) -> pm.Model:
    """A plain PyMC model with named dimensions, to look at, or to extend and give to `fit`.

    Parameters
    ----------
    model
        A model's name, the path of a TOML file, or a fit's `spec`.
    data
        A `Dataset`, or anything that `load_data` takes.
    priors, options, revision, last_year
        As in `fit`.

    Returns
    -------
    pymc.Model
        It remembers its specification and data, also through `pm.do` and `pm.observe`.

    Examples
    --------
    >>> import pymc as pm
    >>> import bayes_barents as bb
    >>> model = bb.build("recruitment")
    >>> with model:
    ...     _ = pm.Normal("other_study", model["max_recruitment"], 50, observed=[400])
    >>> bb.fit(model).spec.extension.added
    ['other_study']
    """
    changes = {"priors": priors or {}, "options": options or {}}
    spec, tables = resolved(model, data, changes, revision, last_year)
    with steady_conditions(), without_compiler():
        built = definition_of(spec).build(tables, spec)
    warn_of_unused(spec, unused(spec, tables, built.named_vars))
    mark_origin(built, spec, tables)
    survive_forks()
    return built


def warn_of_unused(spec: Specification, idle: Sequence[str]) -> None:
    """Of any option or prior that the user has set, and that this form of the model ignores."""
    for sentence in unused_sentence(spec, idle):
        warnings.warn(sentence, UnusedWarning, stacklevel=3)
