"""From what a user asks for to the specification and tables of a new fit."""

from collections.abc import Mapping
from typing import Any

from bayes_barents.datasets.cutoff import known_at_survey
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.runtime.replacing import own_parameters, replacements
from bayes_barents.specification.definition import Extension, Specification
from bayes_barents.specification.extensions import require_its_code
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import SpecificationSource, specify


def resolved(
    model: SpecificationSource,
    data: DataSource,
    changes: Mapping[str, Any],
    revision: int | None,
    last_year: int | None,
) -> tuple[Specification, Dataset]:
    """The whole specification of a new fit, and the tables that its model reads."""
    if isinstance(model, Specification) and model.extension:
        require_its_code(model)
    changes = changes if revision is None else {**changes, "revision": revision}
    extension = Extension(equations=replacements(), parameters=own_parameters())
    spec = specify(model, changes, extension=extension)
    definition = definition_of(spec)
    if extension.parameters and not definition.takes_own_parameters:
        raise InputError(
            f"A replaced equation takes {listing(extension.parameters)}, but only the assessment "
            "can estimate a parameter of your own."
        )
    tables = load_data(data).only(definition.tables)
    if last_year is not None:
        coming_cod = getattr(spec.options, "coming_cod", False)
        tables = known_at_survey(tables, last_year, coming_cod=coming_cod)
        if definition.project and hasattr(spec.options, "coming_cod"):
            spec = specify(spec, {"options": {"last_year": last_year}})
    return spec, tables
