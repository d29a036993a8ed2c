"""`register_model`: a model from a user's script, and the record of it that a saved fit keeps."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from pydantic import create_model

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas import schema_of
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.specification.definition import (
    FIRST_REVISION,
    ModelDefinition,
    Quantity,
    Settings,
    Specification,
)
from bayes_barents.specification.registry import MODELS, USERS_MODELS
from bayes_barents.specification.resolving import as_plain, specify

if TYPE_CHECKING:
    import pymc as pm

Builder = Callable[[Dataset, dict[str, Any], Any], object]

_SAMPLER = {
    "seed": 1,
    "chains": 4,
    "draws": 1000,
    "tune": 1000,
    "target_accept": 0.9,
    "max_extensions": 2,
}
_builders: dict[str, Builder] = {}


def register_model(
    name: str,
    build: Builder,
    *,
    tables: Sequence[str],
    priors: Mapping[str, Mapping[str, Any]],
    options: Mapping[str, bool | int | float | str] | None = None,
    reported: Mapping[str, tuple[str, str]] | None = None,
) -> None:
    """Make a model of your own known to `fit`, `build` and `check`, for the rest of this process.

    Its saved fits open and report in any process. Only fitting it again needs this call.

    Parameters
    ----------
    name
        What `fit` will know it by. A second call with the same name replaces the first.
    build
        A function of (data, priors, options), which is called within a `pm.Model`. It gets the
        priors as PyMC variables by name, and adds the likelihood and any other variables.
    tables
        The tidy tables that it reads. A fit keeps a copy of them.
    priors
        The default priors, written as in a specification. None of them is cut at 0.
    options
        The default options, each a number, a word, or true or false.
    reported
        A label and a unit for each variable that summary.csv and the report should have. The
        priors are reported in any case.

    Examples
    --------
    >>> import numpy as np
    >>> import pymc as pm
    >>> import bayes_barents as bb
    >>> def constant_recruitment(data, priors, options):
    ...     recruits = data["stock_recruitment"].recruits_billions.to_numpy()
    ...     pm.Normal("log_recruits", priors["level"], priors["sd"], observed=np.log(recruits))
    >>> bb.register_model(
    ...     "constant_recruitment",
    ...     constant_recruitment,
    ...     tables=["stock_recruitment"],
    ...     priors={
    ...         "level": {"dist": "Normal", "mu": 5, "sigma": 2},
    ...         "sd": {"dist": "HalfNormal", "sigma": 1},
    ...     },
    ... )
    >>> bb.fit("constant_recruitment").summary().variable.tolist()
    ['level', 'sd']
    """
    if not isinstance(name, str) or not name.isidentifier() or name in MODELS:
        raise InputError(
            f"A model cannot be called {name!r}. Give one word of letters, digits and "
            f"underscores that is none of these: {', '.join(MODELS)}."
        )
    if not callable(build):
        raise InputError("A model's `build` is a function of (data, priors, options).")
    require_kind(tables, (list, tuple), 'The tables are a list, such as ["capelin_at_age"]')
    require_kind(priors, Mapping, "The priors are given by name")
    labels = {key: (key, "") for key in priors} | dict(reported or {})
    record = as_plain(
        {
            "name": name,
            "tables": [schema_of(table).name for table in tables],
            "options": options or {},
            "priors": {key: _checked_prior(key, entry) for key, entry in priors.items()},
            "reported": labels,
        }
    )
    for key, value in record["options"].items():
        require_kind(value, (int, float, str), f"The option {key} is a number, word or boolean")
    for key, pair in record["reported"].items():
        if not isinstance(pair, list) or [*map(type, pair)] != [str, str]:
            raise InputError(f'reported["{key}"] is a label and a unit, such as ("SSB", "kt").')
    definition = definition_from(record)
    specify(name, {}, definition)  # which checks the priors
    USERS_MODELS[name], _builders[name] = definition, build


def record_of(definition: ModelDefinition) -> dict[str, Any]:
    """All of a user's model but its code, as JSON can hold it."""
    defaults, quantities = dict(definition.defaults or {}), definition.quantities(None)
    return {
        "name": defaults["model"],
        "tables": definition.tables,
        "options": defaults["options"],
        "priors": defaults["priors"],
        "reported": {name: quantity[:2] for name, quantity in quantities.items()},
    }


def definition_from(record: Mapping[str, Any]) -> ModelDefinition:
    """It builds with the function that is registered under its name at that time."""
    name, options, priors = record["name"], record["options"], record["priors"]
    fields: dict[str, Any] = {
        key: (type(value) if isinstance(value, bool | str) else int | float, ...)
        for key, value in options.items()
    }
    quantities = {
        key: Quantity(label, unit, main=True) for key, (label, unit) in record["reported"].items()
    }
    return ModelDefinition(
        title=name.replace("_", " ").capitalize(),
        tables=tuple(record["tables"]),
        options=create_model("Options", __base__=Settings, **fields),
        build=partial(_built, name),
        quantities=lambda options: quantities,
        observations={},
        signed_priors=frozenset(priors),
        defaults={
            "model": name,
            "revision": FIRST_REVISION,
            "options": options,
            "sampler": _SAMPLER,
            "priors": priors,
        },
    )


def _checked_prior(name: str, entry: Any) -> dict[str, Any]:
    if not isinstance(entry, Mapping) or "dist" not in entry:
        raise InputError(
            f'The prior {name} must be like {{"dist": "Normal", "mu": 3, "sigma": 0.5}}.'
        )
    return {"why": "Set by the user.", **entry}


def _built(name: str, data: Dataset, spec: Specification) -> "pm.Model":
    # Opening a saved fit needs this module, and no PyMC.
    import pymc as pm

    from bayes_barents.specification.variables import prior

    if name not in _builders:
        raise InputError(
            f"{name} is a user's own model, and a fit holds no code. To fit it again, first call "
            "`register_model` as the script that made it does."
        )
    definition = USERS_MODELS[name]
    for table in definition.tables:
        data.require(table, name)
    with pm.Model() as model:
        _builders[name](data, {key: prior(spec, key) for key in spec.priors}, spec.options)
    if not model.observed_RVs:
        raise InputError(f"The model {name} observes nothing. Give a variable `observed=` data.")
    for key in definition.quantities(spec.options).keys() - model.named_vars.keys():
        raise unknown_name("variable", key, model.named_vars, f"{name}: reported")
    return model
