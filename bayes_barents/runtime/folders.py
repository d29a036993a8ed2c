"""A folder of results: one run at a time writes in it, and a new result moves the old aside."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import filelock

from bayes_barents.errors import InputError
from bayes_barents.runtime.files import (
    about_to_write,
    ensure_writable,
    removed_afterwards,
    unfinished_in,
)

SUPERSEDED = "superseded"
POSTERIOR_FILE, SIMULATION_FILE = "posterior.nc", "simulation.nc"
COMPARISON_FILE = "comparison.csv"
RECORD_FILE = "check.json"
EXPORT_FOLDER = "export"
CHECKS = ("retro", "hindcast", "sensitivity", "calibration", "risk", "residuals", "leave-out")
_KINDS = {
    POSTERIOR_FILE: "a fit",
    SIMULATION_FILE: "a simulation",
    COMPARISON_FILE: "a comparison",
    **{f"{kind}.csv": f"the check '{kind}'" for kind in CHECKS},
}


@contextmanager
def claimed(folder: Path, say: Callable[[str], object] = str) -> Iterator[None]:
    """Keep other runs out. The system frees the lock of a run that is killed."""
    ensure_writable(folder)
    lock = filelock.FileLock(folder.resolve() / ".bayes-barents.lock", timeout=0, is_singleton=True)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"{folder}: another run of bayes-barents is writing in this folder. Wait for it to "
            "end, or choose another."
        ) from None
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be locked ({error.strerror}). Choose another."
        ) from error
    with ExitStack() as stack:
        stack.callback(lock.release)
        if lock.lock_counter == 1:
            stack.enter_context(removed_afterwards(Path(lock.lock_file)))
            for path, name in unfinished_in(folder).items():
                say(f"A run was stopped while it saved {folder / name}. Earlier results are whole.")
                path.unlink(missing_ok=True)
        yield


def supersede(path: Path, content: bytes | memoryview, made_from_it: Iterable[str]) -> None:
    """Write a result's main file. Whatever was there goes to superseded/1, /2 and so on.

    Killed at any step, this loses nothing, and leaves nothing of the old result beside the new.
    """
    with about_to_write(path, content):
        if not path.is_file():
            return
        aside = path.parent / SUPERSEDED / str(times_superseded(path.parent) + 1)
        aside.mkdir(parents=True)
        try:
            os.link(path, aside / path.name)
        except OSError:  # not every file system has links
            shutil.copy2(path, aside)
        for name in made_from_it:
            if (path.parent / name).exists():
                (aside / name).parent.mkdir(parents=True, exist_ok=True)
                (path.parent / name).replace(aside / name)


def times_superseded(folder: Path) -> int:
    names = (path.name for path in (folder / SUPERSEDED).glob("*"))
    return max((int(name) for name in names if name.isdecimal()), default=0)


def refuse_folder_of_another(folder: Path, own_file: str) -> None:
    """Every kind of result has a summary.csv and a report, so a folder holds only one kind."""
    for name, kind in _KINDS.items():
        if name != own_file and (folder / name).exists():
            raise InputError(
                f"{folder}: holds {kind}, whose summary.csv and report would be replaced. Choose "
                "another folder."
            )
