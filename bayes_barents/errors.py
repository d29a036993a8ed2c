"""The errors that a user is meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.load_data("no_such_folder")
    Traceback (most recent call last):
    bayes_barents.errors.InputError: Unknown data ...
    """


class MissingTableError(InputError):
    """The data lack a table that a model needs."""


class DataWarning(UserWarning):
    """The data can be used, but something in them looks wrong.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=bb.DataWarning):
    ...     data = bb.load_data("example")
    """


class UnusedWarning(UserWarning):
    """A prior, option or equation was given that has no effect on the result.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=bb.UnusedWarning):
    ...     bb.build("recruitment", priors={"recruitment_cv": {"mu": 0}})
    Traceback (most recent call last):
    bayes_barents.errors.UnusedWarning: ... does not use priors.recruitment_cv.
    """


class Notice(UserWarning):
    """Any other warning of the package's own. The command line knows them by their module."""


class NotComputedWarning(Notice):
    """A diagnostic failed for a reason that was not foreseen. The report says so in its place."""


class NotComputableError(InputError):
    """A diagnostic has no meaning for this fit. The message is a clause that gives the cause."""


class NotConvergedError(RuntimeError):
    """A fit that has not converged was asked for something that people would act on.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.fit("recruitment", draws=20, max_extensions=0).require_converged("it is not used")
    Traceback (most recent call last):
    bayes_barents.errors.NotConvergedError: The recruitment fit has not converged, ...
    """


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
