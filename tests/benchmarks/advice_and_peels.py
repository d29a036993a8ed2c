"""Advice from 50,000 projections, and ten peels against one fit. Run it on an idle machine."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit

import bayes_barents as bb

FIT = "import sys, bayes_barents as bb; bb.fit('assessment', 'public').save(sys.argv[1])"
PEELS = (
    "import sys, bayes_barents as bb; "
    "print(bb.check('retro', bb.load_fit(sys.argv[1]), peels=10).sentence)"
)


def cold_seconds(program, folder):
    """In a new process, with nothing compiled beforehand."""
    with tempfile.TemporaryDirectory() as cache:
        started = time.perf_counter()
        line = [sys.executable, "-W", "ignore", "-c", program, folder]
        subprocess.run(line, env={**os.environ, "JAX_COMPILATION_CACHE_DIR": cache}, check=True)
        return time.perf_counter() - started


with tempfile.TemporaryDirectory() as folder:
    one, ten = cold_seconds(FIT, folder), cold_seconds(PEELS, folder)
    print(f"One fit {one:.0f} s; ten peels {ten:.0f} s, which is {ten / one:.1f} times as long")
    fit = bb.load_fit(folder)

# A rule that allows a catch, so that every search runs its full length.
print(bb.advise(fit, escapement=50, projections=50_000).projections, "projections")
seconds = timeit.repeat(lambda: bb.advise(fit, 50, projections=50_000), number=1, repeat=5)
print(f"Advice {statistics.median(seconds):.2f} s ({min(seconds):.2f}–{max(seconds):.2f})")
