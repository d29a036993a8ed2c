"""Effective draws a second, from a new process to its last draw, against the best of PyMC's rivals.

Run it on an idle machine. Arguments choose models and rivals. A rival samples only once, warm. Its
cold time is that, plus what a very short run takes longer cold than warm.
"""

import runpy
import sys
import tempfile
from pathlib import Path

import numpy as np
from arviz_stats.base import array_stats
from timing import timed, with_public_data

SCRIPT = Path(__file__).resolve().parents[1] / "support" / "one_sampler.py"
MODELS = {"assessment": "public", "predation": "papers"}
OURS, RIVALS = "bayes-barents", runpy.run_path(str(SCRIPT))["RIVALS"]
LIMIT_SECONDS = 1200


def speeds(route, model):
    """By the lowest and the median ESS, cold and warm."""
    with tempfile.TemporaryDirectory() as folder:
        with_public_data(folder)
        line = [sys.executable, SCRIPT, route, model, MODELS[model], "draws.npz"]
        if route == OURS:
            cold, warm = (timed(line, folder).seconds for _ in range(2))
        else:
            first, second = (timed([*line, "short"], folder).seconds for _ in range(2))
            warm = timed(line, folder, LIMIT_SECONDS).seconds
            cold = warm + first - second
        with np.load(f"{folder}/draws.npz") as file:
            draws, divergences = file["draws"], file["divergences"]
    varies = np.ptp(draws, axis=(1, 2)) > 1e-9 * np.abs(draws).max(axis=(1, 2))
    sizes = array_stats.ess(draws[varies], method="bulk")
    print(
        f"{model}, {route}: {cold:.0f} s cold, {warm:.0f} s warm; bulk ESS lowest "
        f"{sizes.min():.0f}, median {np.median(sizes):.0f}; {divergences} divergences",
        flush=True,
    )
    return np.outer([sizes.min(), np.median(sizes)], [1 / cold, 1 / warm])


def chosen(names):
    return [name for name in names if name in sys.argv] or [*names]


for model in chosen(MODELS):
    own = speeds(OURS, model)
    for rival in chosen(RIVALS):
        try:
            lowest, median = (own / speeds(rival, model)).round(1)
        except TimeoutError as error:
            print(f"{model}, {rival}: {error}", flush=True)
            continue
        print(f"  Ours over theirs, cold and warm: lowest {lowest}, median {median}", flush=True)
