"""Checksums that tell whether something saved earlier came from the same inputs and code."""

import hashlib
import platform
import uuid
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from importlib.metadata import version
from numbers import Number
from types import FunctionType
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.runtime import sources

LIBRARIES = ("pymc", "pytensor", "jax", "jaxlib", "blackjax", "arviz-stats", "numpy", "xarray")
_THIS_PROCESS = uuid.uuid4().hex


def checksum(*parts: Any) -> str:
    """Of values alone. A hash of their pickle would also go by how they lie in memory."""
    machine = platform.system(), platform.machine(), platform.python_version()
    digest = hashlib.sha256(repr((code_checksum(), machine)).encode())
    for token in _tokens(parts):
        content = token if isinstance(token, bytes) else repr(token).encode()
        digest.update(len(content).to_bytes(8) + content)
    return digest.hexdigest()[:32]


def code_checksum() -> str:
    """Of the package and its numerical libraries. No other process shares that of changed code."""
    if changes := sources.changes():
        return hashlib.sha256(repr((_THIS_PROCESS, changes)).encode()).hexdigest()
    return _of_the_files()


@cache
def _of_the_files() -> str:
    digest = hashlib.sha256(repr([version(library) for library in LIBRARIES]).encode())
    for path in sources.source_files():
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _tokens(part: Any) -> Iterator[Any]:
    if part is None or isinstance(part, str | Number):
        yield part
    elif isinstance(part, pd.DataFrame | pd.Series):
        yield part.to_csv(lineterminator="\n")
    elif hasattr(part, "__array__"):
        array = np.asarray(part)
        yield array.dtype.str, array.shape
        yield array.tolist() if array.dtype == object else array.tobytes()
    elif isinstance(part, FunctionType):
        if not part.__module__.startswith("bayes_barents.") or "<" in part.__qualname__:
            raise TypeError(f"{part!r} could change without its checksum changing.")
        yield part.__module__, part.__qualname__
    else:
        members = _members(part)
        yield type(part).__qualname__, len(members)
        for member in members:
            yield from _tokens(member)


def _members(part: Any) -> list[Any]:
    if isinstance(part, tuple | list):
        return [*part]
    if isinstance(part, Mapping):
        return [*part.items()]
    if isinstance(part, partial):
        return [part.func, part.args, part.keywords]
    return [
        pair
        for pair in vars(part).items()
        if not isinstance(getattr(type(part), pair[0], None), cached_property)
    ]
