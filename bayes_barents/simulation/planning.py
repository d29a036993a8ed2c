"""What the plans of all simulations share: their options, their seed, and a fit that is given."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.formatting import listing
from bayes_barents.inference.result import Fit
from bayes_barents.runtime.files import read_toml
from bayes_barents.runtime.resources import bundled
from bayes_barents.specification.definition import Settings, Specification
from bayes_barents.specification.extensions import require_its_equations
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import settings_of, specify

_S = TypeVar("_S", bound=Settings)


def own_options(
    kind: str, own: type[_S], of_model: type[Settings], changes: Mapping[str, Any]
) -> tuple[_S, dict[str, Any]]:
    """The simulation's options, and the changes that are left for its fit."""
    stated = changes.get("options", {})
    require_kind(stated, Mapping, "Options are given by name")
    valid = [*own.model_fields, *of_model.model_fields]
    for name in stated.keys() - {*valid}:
        raise unknown_name("option", name, valid, "[options]")
    mine = {name: value for name, value in stated.items() if name in own.model_fields}
    defaults = read_toml(bundled("models") / f"simulate_{kind}.toml")
    options = settings_of(own, "options", defaults, [({"options": mine}, "")])
    return options, {**changes, "options": {n: stated[n] for n in stated if n not in mine}}


def settled(
    kind: str,
    model: str,
    own: type[_S],
    changes: Mapping[str, Any],
    fits: Sequence[Fit],
    data: DataSource | None,
    seed: int | None,
    free: Sequence[str] = (),
) -> tuple[_S, Specification, Fit | None, Dataset]:
    """For a simulation on one fit: its options, the specification, any given fit, and the data.

    The model's `free` options may differ from those of a given fit.
    """
    options, of_fit = own_options(kind, own, definition_of(model).options, changes)
    for fit in fits:
        require_reusable(fit)
    if [fit.model for fit in fits] not in ([], [model]):
        models = listing(fit.model for fit in fits)
        wanted = model + " or of assessment" * (kind == "strategy")
        raise InputError(f"The {kind} runs on one fit of {wanted}, and not on {models}.")
    given = fits[0] if fits else None
    spec = specify(given.spec if given else model, of_fit)
    if given:
        refuse_changes_to(given, of_fit, data, free)
    spec = with_seed(spec, seed)
    tables = given.data if given else load_data("papers" if data is None else data)
    return options, spec, given, tables


def require_reusable(fit: Fit) -> None:
    require_kind(fit, Fit, "A simulation reuses a Fit, from `fit` or `load_fit`")
    require_its_equations(fit.spec, "nothing can be simulated from it")


def with_seed(spec: Specification, seed: int | None) -> Specification:
    return spec if seed is None else specify(spec, {"sampler": {"seed": seed}})


def refuse_changes_to(
    given: Fit, changes: Mapping[str, Any], data: DataSource | None, free: Sequence[str] = ()
) -> None:
    idle = [f"{part}.{n}" for part, names in changes.items() for n in names if n not in free]
    if idle := idle + ["The data (--data)"] * (data is not None):
        raise InputError(
            f"{listing(idle)} would change the {given.model} fit, which is given by --fit (fits). "
            "Leave out the one or the other."
        )
