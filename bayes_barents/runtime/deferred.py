"""Importing a module only when it is needed. Advice from a saved fit needs no PyMC."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def deferred(module: str, function: str) -> Callable[..., Any]:
    """A stand-in that imports the `function` of `module` when it is called."""

    def call(*arguments: Any, **named: Any) -> Any:
        return getattr(import_module(module), function)(*arguments, **named)

    return call
