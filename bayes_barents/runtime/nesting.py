"""The limit on how deeply a user's tables and lists may lie within each other."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from bayes_barents.errors import InputError

MOST_LEVELS = 32
# tomllib's time and memory grow with the square of a dotted key's length.
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY_PART}[ \t]*+){{{MOST_LEVELS}}}")


def too_deep(where: object) -> InputError:
    return InputError(f"{where}: is nested too deeply. The limit is {MOST_LEVELS} levels.")


def require_shallow(value: Any, where: object, levels: int = MOST_LEVELS) -> None:
    """A value that holds itself is refused too."""
    if isinstance(value, Mapping | list | tuple):
        if not levels:
            raise too_deep(where)
        for inner in value.values() if isinstance(value, Mapping) else value:
            require_shallow(inner, where, levels - 1)


def from_toml(text: str, where: object) -> dict[str, Any]:
    if _LONG_KEY.search(text):
        raise too_deep(where)
    try:
        value = tomllib.loads(text)
    except RecursionError:
        raise too_deep(where) from None
    require_shallow(value, where)
    return value


def from_json(text: str, where: object) -> Any:
    try:
        value = json.loads(text)
    except RecursionError:
        raise too_deep(where) from None
    except (ValueError, TypeError) as error:
        raise InputError(f"{where}: is damaged, for it is not valid JSON.") from error
    require_shallow(value, where)
    return value
