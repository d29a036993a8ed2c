"""The models, by name. Each has a module here and a default specification in models/."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from bayes_barents.errors import unknown_name
from bayes_barents.resources import bundled

if TYPE_CHECKING:
    from bayes_barents.models.definition import ModelDefinition

MODELS = {
    "assessment": "The stock from survey to spawning in one state-space model, for catch advice",
    "consumption": "Capelin eaten by cod, and the spawning stock left (Bogstad and Gjøsæter 1994)",
    "recruitment": "Recruits from spawners (Hamre and Tjelmeland 1982)",
    "cohort": "Maturing length, mortality and the parent stock (Hamre and Tjelmeland 1982)",
    "stock": "Growth, with cohort and recruitment: what `simulate yield` runs on (the same paper)",
    "maturation": "The length at which capelin mature, by sex (Bogstad and Tjelmeland 1990)",
    "predation": "Migration and predation by area: MULTSPEC (Bogstad and Tjelmeland 1990)",
    "multispecies": "Cod, capelin and herring together: AGGMULT (Tjelmeland 1995)",
    "movement": "Cod and capelin as individuals, calibrated to stations (Huse et al. 2004)",
}


def default_specification_file(model: str, where: str = "") -> Path:
    if model not in MODELS:
        raise unknown_name("model", model, MODELS, where)
    return bundled("models") / f"{model}.toml"


def definition_of(model: str) -> ModelDefinition:
    if model not in MODELS:
        raise unknown_name("model", model, MODELS)
    return import_module(f"{__package__}.{model}").DEFINITION
