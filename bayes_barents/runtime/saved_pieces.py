"""The finished pieces of a job, kept in the cache until the whole is done."""

import shutil
from typing import Any

from bayes_barents.runtime.cache import prune_daily, read_entry, write_entry
from bayes_barents.runtime.checksum import checksum
from bayes_barents.runtime.job import Job, unpacked
from bayes_barents.runtime.resources import cache_folder


class SavedPieces:
    """A piece is found only by a job with the same inputs, code and libraries."""

    def __init__(self, job: Job) -> None:
        self._folder = None
        if job.is_repeatable:
            self._folder = cache_folder() / "pieces" / checksum(job.prepare, job.inputs)
            prune_daily()

    def read(self, piece: Any) -> Any:
        """Its result, or None if there is none that can be read."""
        content = self._folder and read_entry(self._folder / checksum(piece))
        return unpacked(content) if content else None

    def write(self, piece: Any, content: bytes) -> None:
        if self._folder:
            write_entry(self._folder / checksum(piece), content)

    def remove(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
