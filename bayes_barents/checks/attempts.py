"""A diagnostic that cannot be computed says why, and never costs a fit its report."""

import textwrap
import warnings
from collections.abc import Callable
from typing import TypeVar

from bayes_barents.errors import NotComputableError, NotComputedWarning

_T = TypeVar("_T")


def attempt(name: str, compute: Callable[[], _T], instead: Callable[[str], _T]) -> _T:
    """Its result, or what `instead` makes of a sentence that gives the cause.

    A cause that was not foreseen may be a fault in the package, so it is also warned of.
    """
    try:
        return compute()
    except NotComputableError as error:
        return instead(not_computed(str(error)))
    except Exception as error:
        cause = textwrap.shorten(f"{type(error).__name__}: {error}", 300, placeholder="…")
        sentence = not_computed(f"it failed with {cause.rstrip('.')}")
        warnings.warn(
            f"{name}: {sentence} The fit is not affected.", NotComputedWarning, stacklevel=2
        )
        return instead(sentence)


def not_computed(cause: str) -> str:
    return f"This could not be computed, because {cause}."
