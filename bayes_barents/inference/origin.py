"""What a PyMC model was built from, and what its user has done to it since."""

from dataclasses import dataclass, replace

import numpy as np
import pymc as pm
from pytensor.compile.ops import ViewOp
from pytensor.tensor import TensorVariable, identity

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.runtime.replacing import replacements
from bayes_barents.specification.definition import Specification

_TAG, _NAMES = "bayes_barents_origin", "bayes_barents_names"


@dataclass(frozen=True, eq=False)
class Origin:
    """A model as `build` handed it out."""

    spec: Specification
    data: Dataset
    roles: dict[str, str]  # by the name of each variable
    values: dict[str, np.ndarray]  # of its data and observations


def mark_origin(model: pm.Model, spec: Specification, data: Dataset) -> None:
    """On its variables, since `pm.do` and `pm.observe` copy those, and make a new model."""
    origin = Origin(spec, data, _roles(model), _values(model))
    for variable in model.basic_RVs:
        setattr(variable.tag, _TAG, origin)
    for variable in (*model.deterministics, *model.potentials):
        setattr(_source(variable).tag, _NAMES, (*_names_of(variable), variable.name))


def extended(model: pm.Model) -> tuple[Specification, Dataset]:
    """The specification, with a record of all that differs from it, and the data."""
    origin = next((getattr(v.tag, _TAG) for v in model.basic_RVs if _TAG in vars(v.tag)), None)
    if origin is None:
        raise InputError(
            "This PyMC model did not come from `build`, so its data and specification are "
            "unknown. Start from `build`, or give a model of your own to `register_model`."
        )
    if origin.spec.extension.equations != replacements():
        raise InputError(
            "This model was built with other equations than are in force now, and some of them "
            "act when it is built. Build and fit it within the same `replace_equations`."
        )
    if discrete := [rv.name for rv in model.free_RVs if not rv.dtype.startswith("float")]:
        raise InputError(f"NUTS cannot sample {listing(discrete)}, which must be continuous.")
    roles, values = _roles(model), _values(model)
    changed = [
        name
        for name, role in origin.roles.items()
        if roles.get(name) != role
        or not np.array_equal(values.get(name, ()), origin.values.get(name, ()), equal_nan=True)
        or (role in ("derived", "potential") and name not in _names_of(model[name]))
    ]
    for name in (name for name in origin.roles if f"do_{name}" in roles):
        raise InputError(
            f"`pm.do` has set {name} to a function of itself, and the results would still have the "
            "first. Set it to a number, or to a function of other variables."
        )
    for name in changed:
        _require_changeable(name, origin, roles)
    added = [name for name, role in roles.items() if name not in origin.roles and role != "data"]
    extension = replace(origin.spec.extension, added=added, changed=changed)
    return replace(origin.spec, extension=extension), origin.data


def _require_changeable(name: str, origin: Origin, roles: dict[str, str]) -> None:
    """Reports and advice read the tables and run the equations again, and would miss these."""
    role = origin.roles[name]
    if role == "data" or role == roles.get(name) == "observed":
        raise InputError(f"The data of {name} were changed. Give the other data to `build`.")
    if role == "derived" and name not in origin.spec.priors:
        raise InputError(
            f"{name} is worked out from other variables, and changing it would not change all "
            "that follows from them. Change a parameter, add a likelihood for it, or use "
            "`replace_equations`."
        )
    if name not in roles and role != "observed":
        raise InputError(f"{name} was removed from the model, and its results need it.")


def _source(variable: TensorVariable) -> TensorVariable:
    """What a named variable is a copy of. `pm.do` keeps that, unless it replaces the variable."""
    while variable.owner and (
        isinstance(variable.owner.op, ViewOp) or variable.owner.op == identity
    ):
        variable = variable.owner.inputs[0]
    return variable


def _names_of(variable: TensorVariable) -> tuple[str, ...]:
    return getattr(_source(variable).tag, _NAMES, ())


def _roles(model: pm.Model) -> dict[str, str]:
    kinds = {
        "free": model.free_RVs,
        "observed": model.observed_RVs,
        "derived": model.deterministics,
        "potential": model.potentials,
    }
    found = {variable.name: role for role, variables in kinds.items() for variable in variables}
    return {name: found.get(name, "data") for name in model.named_vars}


def _values(model: pm.Model) -> dict[str, np.ndarray]:
    holders = {variable.name: variable for variable in model.data_vars}
    holders |= {rv.name: model.rvs_to_values[rv] for rv in model.observed_RVs}
    return {
        name: np.array(holder.get_value() if hasattr(holder, "get_value") else holder.data)
        for name, holder in holders.items()
        if hasattr(holder, "get_value") or hasattr(holder, "data")
    }
