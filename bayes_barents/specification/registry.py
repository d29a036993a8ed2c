"""The models, by name. They enter themselves here, and this module knows none of them."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from bayes_barents.errors import unknown_name
from bayes_barents.runtime.resources import bundled

if TYPE_CHECKING:
    from bayes_barents.specification.definition import ModelDefinition, Specification

# The package's own, each with a line that says what it is.
MODELS: dict[str, str] = {}
# Those from `register_model`.
USERS_MODELS: dict[str, ModelDefinition] = {}
_modules: dict[str, str] = {}


def declare(model: str, summary: str, module: str) -> None:
    """Enter a model whose `module` ends in a `DEFINITION`. It is imported on first use."""
    MODELS[model], _modules[model] = summary, module


def default_specification_file(model: str, where: str = "") -> Path:
    if model not in MODELS:
        raise unknown_name("model", model, MODELS, where)
    return bundled("models") / f"{model}.toml"


def definition_of(model: str | Specification, where: str = "") -> ModelDefinition:
    """Of a model's name, or of a specification, which carries that of a user's model with it."""
    if not isinstance(model, str):
        return model.users_model or definition_of(model.model)
    if model in USERS_MODELS:
        return USERS_MODELS[model]
    if model not in MODELS:
        raise unknown_name("model", model, [*MODELS, *USERS_MODELS], where)
    return import_module(_modules[model]).DEFINITION
