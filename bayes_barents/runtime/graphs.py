"""Working on PyTensor's graphs without its compilers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pytensor

# PyTensor's settings are the whole process's, so one thread at a time works on graphs.
_GRAPHS = threading.RLock()


@contextmanager
def without_compiler() -> Iterator[None]:
    """Evaluate graphs in Python: used once, C or Numba take longer to compile than they save."""
    with _GRAPHS, pytensor.config.change_flags(cxx="", mode="FAST_COMPILE", traceback__limit=0):
        yield
