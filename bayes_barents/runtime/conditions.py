"""The settings of a whole process under which numbers come out the same, and come quickly."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import threadpool_limits

from bayes_barents.runtime.compiler import use_compilation_cache
from bayes_barents.runtime.garbage import collecting_seldom

_lock = threading.Lock()
_settings = ExitStack()
_users = 0


@contextmanager
def steady_conditions() -> Iterator[None]:
    """Threads may come and go in any order: the first sets them, and the last restores them."""
    global _users
    with _lock:
        if not _users:
            use_compilation_cache()
            # One BLAS thread: its sums then come out the same on any number of cores.
            _settings.enter_context(threadpool_limits(1, "blas"))
            _settings.enter_context(collecting_seldom())
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _settings.close()
