"""Time of the equilibria: 1,000 draws × 3 patterns × 40 mortalities. Run it on an idle machine.

Each repeat is a new process with nothing compiled beforehand. It starts from a saved fit.
"""

import os
import statistics
import subprocess
import sys
import tempfile

import bayes_barents as bb

REPEATS = 3
TIMED = """
import sys, time
import bayes_barents as bb
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.simulation import sustainable_yield
from bayes_barents.simulation.sustainable_yield import draws, runs
stock = bb.load_fit(sys.argv[1])
started = time.perf_counter()
{}
print(time.perf_counter() - started)
"""
JOBS = {
    "equilibria": "drawn = draws.parameters_of(draws.sources_of(stock), 1000, 0.0)\n"
    "assert runs.equilibria(drawn, beverton_holt, 150).catch.shape == (1000, 3, 40)",
    "with the noisy runs and tables": "bb.simulate('yield', fits=stock, options={'cases': []})",
}


def seconds(job, fit_folder):
    with tempfile.TemporaryDirectory() as cache:
        line = [sys.executable, "-c", TIMED.format(job), fit_folder]
        cold = {**os.environ, "JAX_COMPILATION_CACHE_DIR": cache}
        return float(subprocess.check_output(line, env=cold))


with tempfile.TemporaryDirectory() as folder:
    bb.fit("stock").save(folder)
    for name, job in JOBS.items():
        times = [seconds(job, folder) for _ in range(REPEATS)]
        print(f"{name:<31} {statistics.median(times):5.1f} s ({min(times):.1f}–{max(times):.1f})")
