"""A model's specification: its defaults, with the user's changes on top."""

from collections.abc import Container, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from pydantic import ValidationError

from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.runtime.files import StrPath, read_toml
from bayes_barents.runtime.nesting import require_shallow
from bayes_barents.specification.definition import (
    Extension,
    ModelDefinition,
    SamplerSettings,
    Settings,
    Specification,
)
from bayes_barents.specification.priors import overridden, parse_prior
from bayes_barents.specification.registry import (
    MODELS,
    USERS_MODELS,
    default_specification_file,
    definition_of,
)
from bayes_barents.specification.revisions import (
    as_of_revision,
    checked_revision,
    revision_written_for,
)

SECTIONS = ("options", "sampler", "priors")
_S = TypeVar("_S", bound=Settings)


SpecificationSource = StrPath | Specification | Mapping[str, Any]


def specify(
    source: SpecificationSource,
    changes: Mapping[str, Any] | None = None,
    definition: ModelDefinition | None = None,
    extension: Extension | None = None,
) -> Specification:
    """Resolve a model's name, a TOML file or a specification, with `changes` by section.

    `changes` may also give a "revision", whose defaults then take the place of those in `source`.
    A `definition` takes the place of the registry's, and an `extension` that of the source's.
    """
    stated, where = _stated(source)
    for layer in (stated, changes):
        require_shallow(layer, "The specification")
    if "model" not in stated:
        raise InputError(f'{where}: has no line model = "...". Valid names: {", ".join(MODELS)}.')
    model = str(stated.pop("model"))
    changes, earlier = dict(changes or {}), source if isinstance(source, Specification) else None
    definition = definition or definition_of(earlier or model, where)
    defaults, prefix = _defaults(model, definition), f"{where}: " if where else ""
    written = checked_revision(model, revision_written_for(model, stated), prefix)
    stated.pop("revision", None)
    revision = checked_revision(model, changes.pop("revision", written))
    if revision != written:
        stated = _without_defaults(stated, as_of_revision(defaults, written))
    defaults = as_of_revision(defaults, revision)
    # A copy of a default file also holds the priors that go with other options.
    variants = _checked_variants(stated.pop("when", {}), defaults.get("when", {}), where)
    stated, changes = as_plain(stated), as_plain(changes)
    layers = [(stated, prefix), (changes, "")]
    if extension is None:
        extension = earlier.extension if earlier else Extension()
    for name in {*extension.parameters} & {*defaults["priors"]}:
        raise InputError(f"{name} is a parameter of {model} already. Give yours another name.")
    known = defaults | {"priors": defaults["priors"] | dict.fromkeys(extension.parameters)}
    for layer, prefix in layers:
        _check_keys(layer, known, prefix)

    options = settings_of(definition.options, "options", defaults, layers)
    entries = {**defaults["priors"], **_variant_priors(defaults.get("when", {}), options)}
    places = dict.fromkeys(entries, "")
    # An untouched default follows the options, also where a copy or a saved fit spells it out.
    restated = [
        defaults["priors"],
        *(t for v in defaults.get("when", {}).values() for t in v.values()),
    ]
    following = {name for variant in restated[1:] for name in variant}
    stated["priors"] = {
        name: entry
        for name, entry in (stated.get("priors", {}) | _variant_priors(variants, options)).items()
        if name not in following or all(_differs(entry, default.get(name)) for default in restated)
    }
    as_stated = settings_of(definition.options, "options", defaults, layers[:1])
    before, after = (_variant_priors(defaults.get("when", {}), o) for o in (as_stated, options))
    settled = {*_variant_priors(variants, options), *layers[1][0].get("priors", {})}
    for name in stated["priors"].keys() - settled:
        if before.get(name) != after.get(name):
            raise InputError(
                f"priors.{name} was set for other options, under which it has another unit. "
                "Set it again, together with the change of options."
            )
    for layer, prefix in layers:
        for name, change in layer.get("priors", {}).items():
            places[name] = f"{prefix}priors.{name}"
            entries[name] = overridden(entries.get(name, {"dist": None}), change, places[name])
    for name in {*extension.parameters} - {*entries}:
        raise InputError(
            f"A replaced equation takes the parameter {name}, which has no prior. Give it one, as "
            f'priors={{"{name}": {{"dist": "LogNormal", "mu": 0, "sigma": 1}}}}.'
        )
    signed = {*definition.signed_priors, *extension.parameters}
    groups = {**definition.groups, **definition.groups_by_options(options)}
    priors = {
        name: parse_prior(entry, name in signed, places[name], groups.get(name, ()))
        for name, entry in entries.items()
    }
    for name in definition.share_priors:
        if priors[name].quantile(0.999) > 1:
            raise InputError(f"{places[name]}: this is a share, so its prior must lie within 0–1.")
    sampler = settings_of(SamplerSettings, "sampler", defaults, layers)
    users_model = definition if definition.defaults else None
    return Specification(model, options, sampler, priors, revision, extension, users_model)


def as_plain(value: Any) -> Any:
    """With Python's own numbers and lists in place of NumPy's, JAX's and tuples.

    A Series with labels becomes a dict, so that its values go by their labels.
    """
    if isinstance(value, pd.Series) and not pd.api.types.is_numeric_dtype(value.index):
        return as_plain(value.to_dict())
    if isinstance(value, Mapping):
        return {key: as_plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [*map(as_plain, value)]
    return np.asarray(value).tolist() if hasattr(value, "__array__") else value


def _differs(stated: Any, default: Any) -> bool:
    """A default prior whose reason has been reworded since it was copied is still the default."""
    if isinstance(stated, Mapping) and isinstance(default, Mapping):
        return {**stated, "why": ""} != {**default, "why": ""}
    return stated != default


def _without_defaults(stated: dict[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    return stated | {
        section: {k: v for k, v in stated[section].items() if _differs(v, defaults[section].get(k))}
        for section in SECTIONS
        if isinstance(stated.get(section), Mapping)
    }


def changed(
    spec: Specification, options: Iterable[str] = (), priors: Iterable[str] = ()
) -> list[str]:
    """Those of these options and priors that are not the default ones, as `--set` names them."""
    default = {"model": spec.model, "revision": spec.revision}
    default_options = specify(default, {}, spec.users_model).options
    same_options = {"options": spec.options.model_dump()}
    default_priors = specify(default, same_options, spec.users_model).priors
    return [
        *(
            f"options.{name}"
            for name in options
            if getattr(spec.options, name) != getattr(default_options, name)
        ),
        *(f"priors.{n}" for n in priors if str(spec.priors[n]) != str(default_priors.get(n))),
    ]


def departures(spec: Specification, unused: Container[str] = ()) -> list[str]:
    """Every option and prior that is not the default one, in words, but for the `unused`."""
    options, said = spec.options.model_dump(), []
    applied = (key for key in changed(spec, options, spec.priors) if key not in unused)
    for section, name in (key.split(".") for key in applied):
        if section == "options":
            said.append(f"{name} = {options[name]}")
        elif (prior := spec.priors[name]).is_fixed:
            said.append(f"{name} {prior}")
        else:
            said.append(f"{name} ~ {prior}, with 90% in {prior.span}")
    return said


def _defaults(model: str, definition: ModelDefinition) -> dict[str, Any]:
    defaults = dict(definition.defaults or read_toml(default_specification_file(model)))
    for part in definition.includes:
        included = _defaults(part, definition_of(part))
        for section in ("options", "priors", "when"):
            own, theirs = defaults.get(section, {}), included.get(section, {})
            kept = (key for key in theirs if key not in (*own, *definition.leaves_out))
            defaults[section] = own | {key: theirs[key] for key in kept}
    return defaults


def _stated(source: SpecificationSource) -> tuple[dict[str, Any], str]:
    if isinstance(source, Specification):
        return _stated(source.as_dict())
    if isinstance(source, Mapping):
        return dict(source), ""
    require_kind(source, (str, PathLike), "A model is given by its name, a TOML file or fit.spec")
    path = Path(source)
    if source not in {*MODELS, *USERS_MODELS} and (
        path.suffix.lower() == ".toml" or path.is_file()
    ):
        return read_toml(path), str(path)
    return {"model": str(source)}, ""


def _check_keys(layer: Mapping[str, Any], defaults: Mapping[str, Any], prefix: str) -> None:
    kinds = {"options": "option", "sampler": "sampler setting", "priors": "prior"}
    for section, entries in layer.items():
        if section not in SECTIONS:
            raise unknown_name("section", section, SECTIONS, prefix.removesuffix(": "))
        if not isinstance(entries, Mapping):
            raise InputError(f"{prefix}'{section}' must be a table, headed [{section}].")
        for name in entries.keys() - defaults[section].keys():
            raise unknown_name(kinds[section], name, defaults[section], f"{prefix}[{section}]")


def _checked_variants(stated: Any, known: Mapping[str, Any], where: str, path: str = "when") -> Any:
    """`[when.OPTION.VALUE]` may restate only what the default file has there."""
    if not isinstance(stated, Mapping):
        raise InputError(f"{where}: '{path}' must be a table.")
    for key, inner in stated.items():
        if key not in known:
            raise unknown_name("key", key, known, f"{where}: [{path}]")
        if "dist" not in known[key]:
            _checked_variants(inner, known[key], where, f"{path}.{key}")
    return stated


def _variant_priors(variants: Mapping[str, Any], options: Settings) -> dict[str, Any]:
    return {
        name: entry
        for option, by_value in variants.items()
        for name, entry in by_value.get(getattr(options, option), {}).items()
    }


def settings_of(
    kind: type[_S],
    section: str,
    defaults: Mapping[str, Any],
    layers: list[tuple[dict[str, Any], str]],
) -> _S:
    values = dict(defaults[section])
    places = {}
    for layer, prefix in layers:
        for key, value in layer.get(section, {}).items():
            require_shallow(value, f"{prefix}{section}.{key}")
            values[key] = as_plain(value)
            places[key] = prefix
    try:
        return kind(**values)
    except ValidationError as invalid:
        fault = invalid.errors()[0]
        key = str(fault["loc"][0])
        # A setting that takes a number or a word has a fault for each.
        wishes = [other["msg"] for other in invalid.errors() if other["loc"][0] == key]
        remedy = ", or ".join(dict.fromkeys(wishes)).replace("Input should", "it should")
        remedy = remedy.replace("Value error, ", "")
        raise InputError(
            f"{places.get(key, '')}{section}.{key} is {values[key]!r}; {remedy}."
        ) from None
