"""The finished pieces of a job, kept in the cache until the whole is done."""

import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from bayes_barents.errors import InputError
from bayes_barents.execution.checksum import checksum
from bayes_barents.execution.job import Job, unpacked
from bayes_barents.files import write_bytes
from bayes_barents.resources import cache_folder

UNREADABLE = (OSError, ValueError, KeyError, TypeError, EOFError, BadZipFile)
_ABANDONED_AFTER_SECONDS = 30 * 24 * 3600


class SavedPieces:
    """A piece is found only by a job with the same inputs, code and libraries."""

    def __init__(self, job: Job) -> None:
        self._folder = None
        if job.is_repeatable:
            self._folder = cache_folder() / "pieces" / checksum(job.prepare, job.inputs)
            _remove_abandoned(self._folder.parent)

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


def _remove_abandoned(folder: Path) -> None:
    with suppress(OSError):
        for of_job in folder.iterdir():
            if time.time() - of_job.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(of_job)
