"""Simulation-based calibration of each model that is quick enough for it."""

import bayes_barents as bb
from studies.toolkit import Results, fitted, kept, study, table

RUNS = {
    **dict.fromkeys(("consumption", "recruitment", "cohort", "maturation"), ("papers", 200)),
    "predation": ("papers", 100),
    "assessment": ("example", 100),
}
HEADINGS = [
    *("Model", "Replicates", "Quantities", "50% intervals", "90% intervals", "90%, by quantity"),
    *("Fail", "Fits that diverged", "Slow fits"),
]


def calibrated(model: str) -> tuple[list[object], float, float]:
    """Its row of the table, and the coverages of its last SSB."""
    data, replicates = RUNS[model]
    result = bb.check("calibration", fitted(model, data), replicates=replicates)
    found, each = result.figures, result.table
    coverages = (
        f"{100 * found[f'coverage_{width}']:.1f} ± {100 * found[f'coverage_{width}_error']:.1f}"
        for width in (50, 90)
    )
    span = f"{100 * each.coverage_90.min():.0f}–{100 * each.coverage_90.max():.0f}"
    faults = (each.finding != "").sum(), found["divergent"], found["slow"]
    last = each[each.variable == "spawning_biomass"].tail(1)
    row = [f"`{model}`", found["fitted"], len(each), *coverages, span, *faults]
    return row, last.coverage_50.mean(), last.coverage_90.mean()


@study(*RUNS)
def calibration() -> Results:
    found = {m: kept(f"calibration of {m} on {RUNS[m]}", lambda m=m: calibrated(m)) for m in RUNS}
    _, half, most = found["assessment"]
    return {
        "coverage": table(HEADINGS, (row for row, *_ in found.values())),
        "advice": (
            f"Its 90% intervals held the true value in {most:.0%} of the replicates, and its 50% "
            f"intervals in {half:.0%}."
        ),
    }
