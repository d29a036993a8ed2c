"""Time and memory of sequences × 25 rules × 80 years. Run it on an idle machine, on Linux.

Each repeat is a new process with nothing compiled beforehand. It starts from a saved fit. The rules
are the paper's five cod F by five escapements; the two without fishing always run beside them.
"""

import os
import statistics
import subprocess
import sys
import tempfile

import bayes_barents as bb

REPEATS = {1000: 3, 10_000: 1}
TIMED = """
import sys, time
started = time.perf_counter()
import bayes_barents as bb
options = {
    "sequences": int(sys.argv[2]),
    "cod_f": [0.1, 0.2, 0.3, 0.4, 0.5],
    "escapement": [200, 400, 600, 800, 1000],
    "precautionary_escapement": [],
}
bb.simulate("strategy", fits=bb.load_fit(sys.argv[1]), options=options).summary()
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(time.perf_counter() - started, int(peak.split()[1]) / 1e6)
"""


def measured(fit_folder, sequences):
    with tempfile.TemporaryDirectory() as cache:
        line = [sys.executable, "-c", TIMED, fit_folder, str(sequences)]
        cold = {**os.environ, "JAX_COMPILATION_CACHE_DIR": cache}
        return tuple(map(float, subprocess.check_output(line, env=cold).split()))


with tempfile.TemporaryDirectory() as folder:
    bb.fit("multispecies").save(folder)
    for sequences, repeats in REPEATS.items():
        times, peaks = zip(*(measured(folder, sequences) for _ in range(repeats)), strict=True)
        print(
            f"{sequences:>6,} sequences {statistics.median(times):6.1f} s "
            f"({min(times):.1f}–{max(times):.1f}), at most {max(peaks):.2f} GB"
        )
