"""What runs the pieces of a job, and the one that does so on this machine."""

import os
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any, Protocol

from bayes_barents.runtime.job import Job

Results = Generator[tuple[int, bytes], None, None]


class Executor(Protocol):
    def results(self, job: Job, pieces: Mapping[int, Any]) -> Results:
        """Each piece's number and packed result, as it is finished."""


class Threads:
    """Compiled JAX runs side by side on threads, which then share one program."""

    def __init__(self, count: int | None = None) -> None:
        self._count = count or os.cpu_count()

    def results(self, job: Job, pieces: Mapping[int, Any]) -> Results:
        work, pool = job.prepared(), ThreadPoolExecutor(self._count)
        try:
            running = {pool.submit(work, piece): number for number, piece in pieces.items()}
            while running:
                # Windows delivers Ctrl-C only between timed waits.
                for future in wait(running, 0.2, FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
