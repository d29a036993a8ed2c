"""The finished pieces of a job, kept in the cache until the whole is done."""

import shutil
from contextlib import suppress
from typing import Any
from zipfile import BadZipFile

from bayes_barents.errors import InputError
from bayes_barents.runtime.checksum import checksum
from bayes_barents.runtime.files import write_bytes
from bayes_barents.runtime.job import Job, unpacked
from bayes_barents.runtime.resources import cache_folder, remove_old_entries

UNREADABLE = (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile)


class SavedPieces:
    """A piece is found only by a job with the same inputs, code and libraries."""

    def __init__(self, job: Job) -> None:
        self._folder = None
        if job.is_repeatable:
            self._folder = cache_folder() / "pieces" / checksum(job.prepare, job.inputs)
            remove_old_entries(self._folder.parent)

    def read(self, piece: Any) -> Any:
        """Its result, or None if there is none that can be read."""
        with suppress(*UNREADABLE):
            if self._folder:
                return unpacked((self._folder / f"{checksum(piece)}.npz").read_bytes())
        return None

    def write(self, piece: Any, content: bytes) -> None:
        with suppress(InputError):  # a cache that is full or closed to us costs only the resuming
            if self._folder:
                write_bytes(self._folder / f"{checksum(piece)}.npz", content)

    def remove(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
