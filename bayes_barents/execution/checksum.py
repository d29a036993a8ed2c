"""Checksums that tell whether something saved earlier came from the same inputs and code."""

import hashlib
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from importlib.metadata import version
from numbers import Number
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.resources import bundled

LIBRARIES = ("pymc", "pytensor", "jax", "jaxlib", "blackjax", "arviz-stats", "numpy", "xarray")


def checksum(*parts: Any) -> str:
    """Of values alone. A hash of their pickle would also go by how they lie in memory."""
    digest = hashlib.sha256(code_checksum().encode())
    for token in _tokens(parts):
        content = token if isinstance(token, bytes) else repr(token).encode()
        digest.update(len(content).to_bytes(8) + content)
    return digest.hexdigest()[:32]


@cache
def code_checksum() -> str:
    """Of the package as it is installed, and the versions of its numerical libraries."""
    digest = hashlib.sha256(repr([version(library) for library in LIBRARIES]).encode())
    sources = (
        (Path(__file__).parents[1], "*.py"),
        (bundled("models"), "*"),
        (bundled("data"), "*"),
    )
    for folder, pattern in sources:
        for path in sorted(filter(Path.is_file, folder.rglob(pattern)), key=Path.as_posix):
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
