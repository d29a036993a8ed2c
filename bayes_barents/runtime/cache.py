"""The entries of the cache: each has a checksum, and goes when it has long been unused."""

import hashlib
import os
import re
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from bayes_barents.errors import InputError
from bayes_barents.runtime.files import write_bytes
from bayes_barents.runtime.resources import cache_folder

DAYS_KEPT = 30
MOST_BYTES = 2 * 10**9  # of compiled programs, in each of their two folders
_DAY_SECONDS = 24 * 3600
_DIGEST_BYTES = 32
_FOLDERS = ("traces", "jax", "results", "pieces", "movement", "logs")
_OF_PROGRAMS = ("traces", "jax")
# Every entry is named by a checksum. The cache may be a folder that holds a user's own files too.
_OURS = re.compile(r"[0-9a-f]{24}")


def read_entry(path: Path) -> bytes | None:
    """None if it is missing or damaged. The caller then makes it again, and writes over it."""
    try:
        whole = path.read_bytes()
    except OSError:
        return None
    digest, content = whole[:_DIGEST_BYTES], whole[_DIGEST_BYTES:]
    if hashlib.sha256(content).digest() != digest:
        return None
    with suppress(OSError):
        os.utime(path)  # not every file system notes a reading
    return content


def write_entry(path: Path, content: bytes | bytearray) -> None:
    with suppress(InputError):  # a cache that is full or closed to us costs only time
        write_bytes(path, hashlib.sha256(content).digest() + content)


def prune_daily() -> None:
    _prune_once(cache_folder(), int(time.time() // _DAY_SECONDS))


@lru_cache(1)
def _prune_once(cache: Path, day: int) -> None:
    prune(cache)


def prune(cache: Path) -> None:
    """Remove what has not been used for a month, and the least used programs beyond the limit."""
    for name in _FOLDERS:
        with suppress(OSError):
            entries = [path for path in (cache / name).iterdir() if _OURS.search(path.name)]
            remove_unused(entries, MOST_BYTES if name in _OF_PROGRAMS else float("inf"))


def remove_unused(entries: Iterable[Path], room: float = float("inf")) -> None:
    """Keep the latest used of these files and folders, as far as there is `room` in bytes."""
    found = []
    for path in entries:
        with suppress(OSError):  # another run may have just removed it
            status = path.stat()
            used = status.st_mtime if path.is_dir() else max(status.st_mtime, status.st_atime)
            found.append((used, status.st_size, path))
    for used, size, path in sorted(found, reverse=True):
        room -= size
        if room < 0 or time.time() - used > DAYS_KEPT * _DAY_SECONDS:
            with suppress(OSError):
                (shutil.rmtree if path.is_dir() else os.remove)(path)
