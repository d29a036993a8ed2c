"""The table of docs/calibration.md. It takes most of an hour, and goes on where it was stopped.

Give a Dask scheduler's address as the argument, if you have one.
"""

import sys
from pathlib import Path

import bayes_barents as bb

OUT = Path(__file__).parent / "out" / "calibration"
RUNS = {
    **dict.fromkeys(("consumption", "recruitment", "cohort", "maturation"), ("papers", 200)),
    "predation": ("papers", 100),
    "assessment": ("example", 100),
}

with bb.workers(*sys.argv[1:]):
    for model, (data, replicates) in RUNS.items():
        result = bb.check("calibration", bb.fit(model, data), replicates=replicates)
        bb.report(result, result.save(OUT / model) / "report.html")
        found, table = result.figures, result.table
        coverages = (
            f"{100 * found[f'coverage_{width}']:.1f} ± {100 * found[f'coverage_{width}_error']:.1f}"
            for width in (50, 90)
        )
        span = f"{100 * table.coverage_90.min():.0f}–{100 * table.coverage_90.max():.0f}"
        cells = (f"`{model}`", found["fitted"], len(table), *coverages, span)
        cells += ((table.finding != "").sum(), found["divergent"], found["slow"])
        print("|", " | ".join(map(str, cells)), "|", flush=True)
