"""Libraries' warnings that tell our users nothing."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

_IDLE = (
    "Estimated shape parameter of Pareto",  # reported in the result, by observation
    "The point-wise LOO is the same",  # as it must be, for a single observation
    "Loop fusion failed",  # about C kernels, which are not made here
    "Sending large graph",  # a job is sent as a task on purpose
)


@contextmanager
def quietly() -> Iterator[None]:
    """Filters are the whole process's, and threads undo each other's. So also enter it first."""
    with warnings.catch_warnings():
        for message in _IDLE:
            warnings.filterwarnings("ignore", message)
        yield
