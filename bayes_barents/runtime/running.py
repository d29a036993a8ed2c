"""`run_pieces`: the one way to make many fits or runs, and `workers`, which says where."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from numbers import Integral
from typing import Any, NamedTuple

from bayes_barents.errors import InputError, require_kind
from bayes_barents.runtime.cluster import Cluster
from bayes_barents.runtime.executor import Executor, Threads
from bayes_barents.runtime.job import Job, unpacked
from bayes_barents.runtime.progress import stages
from bayes_barents.runtime.saved_pieces import SavedPieces

MOST_THREADS = 1024


class _Block(NamedTuple):
    executor: Executor
    finished: list[SavedPieces]


_block: ContextVar[_Block | None] = ContextVar("workers", default=None)


@contextmanager
def workers(scheduler: str | None = None, *, threads: int | None = None) -> Iterator[None]:
    """Say where the many fits and runs of checks and simulations are made, within this block.

    The results are the same anywhere. Finished pieces are kept until the block ends without an
    error, so a script that is killed and started again goes on from them.

    Parameters
    ----------
    scheduler
        The address of a Dask scheduler. Without one, the pieces run on this machine.
    threads
        How many run at a time on this machine: by default one for each core.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> with bb.workers(threads=1):
    ...     run = bb.simulate("movement", options={"runs": 2, "individuals": 1000})
    """
    if scheduler is not None:
        require_kind(scheduler, str, "A scheduler is an address, such as 'tcp://127.0.0.1:8786'")
        if not scheduler.strip():
            raise InputError("The scheduler's address is empty. Give one, or leave it out.")
    if threads is not None and (scheduler or not isinstance(threads, Integral) or threads < 1):
        raise InputError("threads is a whole number from 1, and is for runs without a scheduler.")
    if threads is not None and threads > MOST_THREADS:
        raise InputError(f"There are {threads:,} threads; give at most {MOST_THREADS:,}.")
    with ExitStack() as stack:
        executor: Executor = Threads(threads)
        if scheduler:
            executor = stack.enter_context(closing(Cluster(scheduler)))
        stack.callback(_block.reset, _block.set(block := _Block(executor, [])))
        yield
    for saved in block.finished:
        saved.remove()


def run_pieces(job: Job, pieces: Sequence[Any], say: Callable[[str], object] = str) -> list[Any]:
    """Their results, in order. `say` is told of those that were saved, and of each tenth done."""
    if not (block := _block.get()):
        with workers():
            return run_pieces(job, pieces, say)
    saved, total = SavedPieces(job), len(pieces)
    results = [saved.read(piece) for piece in pieces]
    missing = {number: pieces[number] for number in range(total) if results[number] is None}
    if done := total - len(missing):
        say(f"Going on from {done} of {total} {job.name} that an earlier run saved")
    if missing:
        with stages(job.name, None) as bar, closing(block.executor.results(job, missing)) as made:
            advance = bar.begin("running", len(missing))
            for number, content in made:
                saved.write(pieces[number], content)
                results[number] = unpacked(content)
                advance(1)
                done += 1
                if not bar.is_shown and 10 * done // total > 10 * (done - 1) // total:
                    say(f"{done} of {total} {job.name} done")
    block.finished.append(saved)
    return results
