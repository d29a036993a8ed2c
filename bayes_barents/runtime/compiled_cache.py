"""JAX's compiled programs as entries of our cache.

JAX's own store writes a file in place and never over another, so one that a killed run has left
half written is warned of and compiled again for ever.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jax._src import compilation_cache

from bayes_barents.runtime.cache import read_entry, write_entry


class _Store:
    """What JAX's `CacheInterface` asks for."""

    def __init__(self, folder: str) -> None:
        self._path = Path(folder)

    def get(self, key: str) -> bytes | None:
        return read_entry(self._path / key)

    def put(self, key: str, value: bytes) -> None:
        write_entry(self._path / key, value)


@contextmanager
def checked_store() -> Iterator[None]:
    """JAX has no public way to choose a store, so a version without this one keeps its own."""
    module: Any = compilation_cache
    if (own := getattr(module, "get_file_cache", None)) is None:
        yield
        return
    module.get_file_cache = lambda folder: (_Store(folder), folder)
    try:
        yield
    finally:
        module.get_file_cache = own
