"""Timing a new process, with or without what an earlier one compiled."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

COMMAND = str(Path(sys.executable).with_name("bayes-barents"))


class Cost(NamedTuple):
    seconds: float
    gb: float  # the peak of resident memory, in the largest process


def timed(line, folder, limit=None):
    """Every compiler's cache is in `folder`, so the first run there is cold and the next warm.

    A process that outlasts `limit` seconds is ended, with a TimeoutError.
    """
    caches = {
        "BAYES_BARENTS_CACHE": f"{folder}/cache",
        "JAX_COMPILATION_CACHE_DIR": f"{folder}/jax",
        "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0.1",
        "NUMBA_CACHE_DIR": f"{folder}/numba",
        "PYTENSOR_FLAGS": f"base_compiledir={folder}/pytensor",
    }
    with Path(folder, "log").open("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen(
            line, cwd=folder, env=os.environ | caches, stdout=log, stderr=log
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - started
        if status and limit and seconds >= limit:
            raise TimeoutError(f"stopped unfinished after {limit} s")
        if status:
            log.seek(0)
            sys.exit(f"{' '.join(map(str, line))} failed:\n{log.read()}")
    return Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9)


def with_public_data(folder):
    """Put the downloads into the cache in `folder`, so that no timed run fetches them."""
    timed([COMMAND, "data", "fetch"], folder)
    return folder
