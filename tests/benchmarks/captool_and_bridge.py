"""`captool`'s advice from 50,000 projections, and a bridge. Run it on an idle machine."""

import statistics
import timeit

import bayes_barents as bb

data = bb.load_data("public")
theirs, ours = bb.fit("captool", data), bb.fit("assessment", data)
jobs = {
    "captool's advice": lambda: bb.advise(theirs, projections=50_000),
    "The bridge from captool to the assessment": lambda: bb.bridge(theirs, ours),
    "The assessment's costs of uncertainty": lambda: bb.uncertainty_costs(ours),
}
for name, job in jobs.items():
    first, *later = timeit.repeat(job, number=1, repeat=6)
    print(
        f"{name}: {first:.2f} s at first, and then {statistics.median(later):.2f} s "
        f"({min(later):.2f}–{max(later):.2f})"
    )
