"""Progress bars, on standard error."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn


class Stages:
    """One bar that shows the stage that a job is in."""

    def __init__(self, job: str, progress: Progress) -> None:
        self._job = job
        self._progress = progress
        self.is_shown = not progress.disable

    def begin(self, stage: str, steps: int | None = None) -> Callable[[int], None]:
        """Show `stage`, and return the function that counts its steps."""
        for finished in self._progress.task_ids:
            self._progress.remove_task(finished)
        description = f"{self._job}: {stage}"
        task = self._progress.add_task(description, total=steps)
        return lambda count: self._progress.advance(task, count)


@contextmanager
def stages(job: str, show: bool | None) -> Iterator[Stages]:
    """With `show` None, the bar appears in a terminal or a notebook, and not in a log.

    Bars of several threads would write over each other, so it is then for the main one alone.
    """
    console = Console(stderr=True)
    is_main = threading.current_thread() is threading.main_thread()
    visible = is_main and (console.is_terminal or console.is_jupyter) if show is None else show
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(
        *columns, console=console, transient=True, disable=not visible, refresh_per_second=4
    ) as progress:
        yield Stages(job, progress)
