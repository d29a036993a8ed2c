"""`--set section.key=value`."""

import warnings
from collections.abc import Iterable
from typing import Any

from bayes_barents.errors import InputError, Notice
from bayes_barents.runtime.nesting import from_toml, require_shallow
from bayes_barents.specification.resolving import SECTIONS


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Nested changes to a specification. A value is TOML, or else plain text."""
    changes: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        *parents, last = key.split(".")
        if not equals or not (parents or last == "revision"):
            raise InputError(
                f"--set {assignment}: write SECTION.KEY=VALUE, such as sampler.draws=2000. "
                f"The sections are {', '.join(SECTIONS)}. An older form of a model is revision=N."
            )
        table = changes
        for parent in parents:
            table = table.setdefault(parent, {})
            if not isinstance(table, dict):
                raise InputError(f"--set {assignment}: an earlier --set gave {parent} one value.")
        if last in table:
            message = f"--set gives {key} more than once. Only the last value, {text}, is used."
            warnings.warn(message, Notice, stacklevel=2)
        try:
            table[last] = from_toml(f"value = {text}", f"--set {key}")["value"]
        except InputError:
            raise
        except ValueError:
            table[last] = text
    require_shallow(changes, "--set")
    return changes
