"""The record of how a simulation was made, and of the fits behind it."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from bayes_barents.inference.result import Fit
from bayes_barents.specification.extensions import extension_caution
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import departures
from bayes_barents.specification.revisions import older_revision_caution
from bayes_barents.specification.usage import unused_sentence


def new_record(kind: str, seed: int, options: Mapping[str, Any]) -> dict[str, Any]:
    """The entries that every simulation's record starts with."""
    created = datetime.now(UTC).isoformat(timespec="seconds")
    return {"kind": kind, "created": created, "seed": seed, "options": dict(options)}


def cautions_of(fit: Fit) -> list[str]:
    return [
        *extension_caution(fit.spec),
        *older_revision_caution(fit.model, fit.spec.revision),
        *definition_of(fit.spec).cautions(fit.data, fit.spec),
        *unused_sentence(fit.spec, fit.unused),
    ]


def record_of(fit: Fit, use: str) -> dict[str, Any]:
    """`use` says what the fit was for, as in "the fit for the movement"."""
    return {
        "use": use,
        "model": fit.model,
        "data": fit.data.name,
        "fingerprint": fit.fingerprint,
        "converged": fit.converged,
        "departures": departures(fit.spec, fit.unused),
    }
