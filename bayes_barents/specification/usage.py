"""Which of a user's options and priors a fit has used."""

from collections.abc import Container, Sequence

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import listing
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import changed


def unused_sentence(spec: Specification, idle: Sequence[str]) -> list[str]:
    """What to tell the user of these `unused` changes, if there are any."""
    return [f"With these data and options, {spec.model} does not use {listing(idle)}."] * bool(idle)


def unused(spec: Specification, data: Dataset, variables: Container[str]) -> list[str]:
    """The changes from the default that have no effect on a model with these `variables`."""
    changes = changed(spec, type(spec.options).model_fields, spec.priors)
    if not changes:
        return []
    absent = (n for n in spec.priors if n in spec.extension.changed or n not in variables)
    idle = {*(f"priors.{name}" for name in absent), *definition_of(spec).idle(data, spec)}
    return [key for key in changes if key in idle]
