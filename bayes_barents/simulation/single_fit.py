"""What simulations that run on one fit share: their options, the fit, and the record of it."""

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
from bayes_barents.specification.extensions import extension_caution, require_its_equations
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import departures, settings_of, specify
from bayes_barents.specification.revisions import older_revision_caution
from bayes_barents.specification.usage import unused_sentence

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
    """The options, the fit's specification, the fit if it is given, and the data.

    The model's `free` options may differ from those of a given fit.
    """
    options, of_fit = own_options(kind, own, definition_of(model).options, changes)
    for fit in fits:
        require_kind(fit, Fit, "A simulation reuses a Fit, from `fit` or `load_fit`")
    if [fit.model for fit in fits] not in ([], [model]):
        models = listing(fit.model for fit in fits)
        wanted = model + " or of assessment" * (kind == "strategy")
        raise InputError(f"The {kind} runs on one fit of {wanted}, and not on {models}.")
    given = fits[0] if fits else None
    if given:
        require_its_equations(given.spec, "nothing can be simulated from it")
    spec = specify(given.spec if given else model, of_fit)
    if given:
        refuse_changes_to(given, of_fit, data, free)
    if seed is not None:
        spec = specify(spec, {"sampler": {"seed": seed}})
    return (
        options,
        spec,
        given,
        given.data if given else load_data("papers" if data is None else data),
    )


def refuse_changes_to(
    given: Fit, changes: Mapping[str, Any], data: DataSource | None, free: Sequence[str] = ()
) -> None:
    idle = [f"{part}.{n}" for part, names in changes.items() for n in names if n not in free]
    if idle := idle + ["The data (--data)"] * (data is not None):
        raise InputError(
            f"{listing(idle)} would change the {given.model} fit, which is given by --fit (fits). "
            "Leave out the one or the other."
        )


def cautions_of(fit: Fit) -> list[str]:
    return [
        *extension_caution(fit.spec),
        *older_revision_caution(fit.model, fit.spec.revision),
        *definition_of(fit.spec).cautions(fit.data, fit.spec),
        *unused_sentence(fit.spec, fit.unused),
    ]


def record_of(fit: Fit, use: str) -> dict[str, Any]:
    return {
        "use": use,
        "model": fit.model,
        "data": fit.data.name,
        "fingerprint": fit.fingerprint,
        "converged": fit.converged,
        "departures": departures(fit.spec, fit.unused),
    }
