"""The errors that a user is meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class MissingTableError(InputError):
    """The data lack a table that a model needs."""


class DataWarning(UserWarning):
    """The data can be used, but something in them looks wrong."""


class UnusedWarning(UserWarning):
    """A prior, option or equation was given that has no effect on the result."""


class NotConvergedError(RuntimeError):
    """A fit that has not converged was asked for something that people would act on."""


def require_kind(value: object, kind: type | tuple[type, ...], wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{wanted}, not a {type(value).__name__}.")


def unknown_name(kind: str, name: object, valid: Iterable[str], where: str = "") -> InputError:
    """The error for a misspelt name, with the nearest and all valid ones."""
    names = list(valid)
    nearest = get_close_matches(str(name), names, n=1)
    hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
    prefix = f"{where}: " if where else ""
    return InputError(f"{prefix}unknown {kind} '{name}'.{hint} Valid names: {', '.join(names)}.")
