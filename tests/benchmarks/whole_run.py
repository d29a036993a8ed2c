"""Time and memory of `bayes-barents run`, and the time of `--help`. Run it on an idle machine."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = Path(sys.executable).with_name("bayes-barents")
REPEATS = 3


def measure(*arguments, cache):
    """Seconds, and the peak of resident memory in GB."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [COMMAND, *arguments],
        env={**os.environ, "BAYES_BARENTS_CACHE": cache},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bayes-barents {' '.join(arguments)} failed.")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * unit / 1e9


results = {"run, cold cache": [], "run, warm cache": [], "--help": []}
for _ in range(REPEATS):
    with tempfile.TemporaryDirectory() as folder:
        for name, measured in results.items():
            arguments = ["--help"] if name == "--help" else ["run", "--out", f"{folder}/out"]
            measured.append(measure(*arguments, cache=folder))

for name, measured in results.items():
    seconds, memory = zip(*measured, strict=True)
    print(
        f"{name:<16} {statistics.median(seconds):6.2f} s ({min(seconds):.2f}–{max(seconds):.2f}), "
        f"{max(memory):.2f} GB"
    )
