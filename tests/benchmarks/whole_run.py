"""Time and memory of the commands, and of single fits. Run it on an idle machine.

A fit is timed from a new Python process to the judged posterior, without its report. Words on the
command line choose the jobs whose names hold one of them.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("bayes-barents"))
FIT = "import sys, bayes_barents as bb; sys.exit(not bb.fit(*sys.argv[1:]).converged)"
JOBS = {
    "assessment on public": [sys.executable, "-c", FIT, "assessment", "public"],
    **{
        f"{model} on {data}": [sys.executable, "-c", FIT, model, data]
        for model in ("cohort", "stock", "maturation", "predation")
        for data in ("papers", "public")
    },
    "run": [COMMAND, "run"],
    "--help": [COMMAND, "--help"],
}
REPEATS = 3


def measure(line):
    """Seconds, and the peak of resident memory in GB, with nothing compiled beforehand."""
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        process = subprocess.Popen(
            line,
            cwd=folder,
            env={**os.environ, "JAX_COMPILATION_CACHE_DIR": folder},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(line)} failed.")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * unit / 1e9


subprocess.run([COMMAND, "data", "fetch"], check=True, stdout=subprocess.DEVNULL)
for name, line in JOBS.items():
    if not any(word in name for word in sys.argv[1:] or [""]):
        continue
    seconds, memory = zip(*(measure(line) for _ in range(REPEATS)), strict=True)
    print(
        f"{name:<21} {statistics.median(seconds):6.2f} s ({min(seconds):.2f}–{max(seconds):.2f}), "
        f"{max(memory):.2f} GB",
        flush=True,
    )
