"""Reading and writing small files, so that an interrupted run leaves earlier results whole."""

from __future__ import annotations

import os
import re
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bayes_barents.errors import InputError
from bayes_barents.runtime.nesting import from_toml

if TYPE_CHECKING:
    import pandas as pd

StrPath = str | os.PathLike[str]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MOST_TOML_BYTES = 1_000_000
_partial_files: set[Path] = set()


def ensure_writable(folder: Path) -> None:
    """Make `folder`, and fail now if it would refuse results later."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write in this folder ({error.strerror}). Choose another."
        ) from error


def write_bytes(path: Path, content: bytes | memoryview) -> None:
    with about_to_write(path, content):
        pass


@contextmanager
def about_to_write(path: Path, content: bytes | memoryview) -> Iterator[None]:
    """Write under a temporary name, run the block, and rename: `path` is never half written."""
    partial = path.parent / f".{path.name}.{uuid.uuid4().hex}.part"
    ensure_writable(path.parent)
    _partial_files.add(partial)
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). No earlier result is lost."
        ) from error
    finally:
        partial.unlink(missing_ok=True)
        _partial_files.discard(partial)


@contextmanager
def removed_afterwards(path: Path) -> Iterator[None]:
    """Also by `remove_partial_files`, if the block never ends."""
    _partial_files.add(path)
    try:
        yield
    finally:
        _partial_files.discard(path)
        with suppress(OSError):
            path.unlink()


def unfinished_in(folder: Path) -> dict[Path, str]:
    """What killed runs left half written, with the names that the files were to have."""
    found = (re.fullmatch(r"\.(.+)\.[0-9a-f]{32}\.part", p.name) for p in folder.glob(".*.part"))
    return {folder / match[0]: match[1] for match in found if match}


def remove_partial_files() -> None:
    """Clear up after writes under way, for a process that is about to exit without unwinding."""
    for partial in list(_partial_files):
        with suppress(OSError):
            partial.unlink()


def write_csv(path: Path, table: pd.DataFrame) -> None:
    write_bytes(path, as_csv(table))


def as_csv(table: pd.DataFrame) -> bytes:
    """`table` written so that a spreadsheet takes none of its text for a formula."""
    safe = table.copy()
    for name in table.select_dtypes(exclude="number"):
        safe[name] = table[name].map(_as_plain_text)
    return safe.to_csv(index=False, lineterminator="\n").encode()


def _as_plain_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def as_written(text: str) -> str:
    """Text without the mark that `as_csv` puts before a would-be formula."""
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS) else text


def read_toml(path: Path) -> dict[str, Any]:
    """Read TOML, also as Windows editors and PowerShell's `>` save it."""
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_TOML_BYTES + 1)
        if len(content) > _MOST_TOML_BYTES:
            raise InputError(f"{path}: is over 1 MB, which is the limit for a TOML file.")
        is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return from_toml(content.decode("utf-16" if is_utf16 else "utf-8-sig"), path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: is not UTF-8 text. Save it as UTF-8.") from error
    except InputError:
        raise
    except ValueError as error:  # also of a number with thousands of digits
        raise InputError(f"{path}: is not valid TOML: {error}.") from error
