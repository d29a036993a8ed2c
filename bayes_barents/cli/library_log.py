"""The package's own warnings go to the terminal as plain lines, and libraries' to a file."""

import logging
import sys
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from bayes_barents import errors
from bayes_barents.runtime.files import write_bytes
from bayes_barents.runtime.resources import cache_folder

# What libraries deprecate in each other is nothing that a user can act on.
_FOR_DEVELOPERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)
_MOST_KEPT = 1000


class _Sorter(logging.Handler):
    def __init__(self, say: Callable[[str], object]) -> None:
        super().__init__(logging.WARNING)
        self._say, self._said = say, set[str]()
        self.kept: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        self._keep(f"{record.name}: {record.levelname}: {self.format(record)}")

    def show(self, message: Any, category: type[Warning], file: str, line: int, *_: Any) -> None:
        if category.__module__ != errors.__name__:
            if not issubclass(category, _FOR_DEVELOPERS):
                self._keep(f"{file}:{line}: {category.__name__}: {message}")
        elif str(message) not in self._said:
            self._said.add(str(message))
            self._say(f"Warning: {message}")

    def _keep(self, text: str) -> None:
        if len(self.kept) < _MOST_KEPT:
            self.kept[text] = None


@contextmanager
def sorted_warnings(say: Callable[[str], object]) -> Iterator[None]:
    """With PYTHONWARNINGS or -W set, they are all left to Python.

    Libraries that find a handler of logs at their import add none of their own.
    """
    if sys.warnoptions:
        yield
        return
    sorter = _Sorter(say)
    logging.root.addHandler(sorter)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = sorter.show  # type: ignore[assignment]
            yield
    finally:
        logging.root.removeHandler(sorter)
        if sorter.kept:
            say(_saved([*sorter.kept]))


def _saved(messages: list[str]) -> str:
    path = cache_folder() / "logs" / f"{uuid.uuid4().hex}.log"
    try:
        write_bytes(path, "\n".join([*messages, ""]).encode(errors="replace"))
    except errors.InputError:
        return "Libraries gave technical messages. To see them, run with PYTHONWARNINGS=default."
    return f"Libraries gave technical messages, which may help to trace a fault: {path}"
