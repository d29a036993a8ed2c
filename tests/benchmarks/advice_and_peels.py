"""Advice from 50,000 projections, and ten peels against one fit. Run it on an idle machine."""

import statistics
import sys
import tempfile
import timeit

from timing import timed, with_public_data

import bayes_barents as bb

FIT = "import sys, bayes_barents as bb; bb.fit('assessment', 'public').save(sys.argv[1])"
PEELS = (
    "import sys, bayes_barents as bb; "
    "bb.check('retro', bb.load_fit(sys.argv[1]), peels=10).require_converged()"
)


def cold_seconds(program, folder):
    with tempfile.TemporaryDirectory() as cache:
        return timed([sys.executable, "-c", program, folder], with_public_data(cache)).seconds


with tempfile.TemporaryDirectory() as folder:
    one, ten = cold_seconds(FIT, folder), cold_seconds(PEELS, folder)
    print(f"One fit {one:.0f} s; ten peels {ten:.0f} s, which is {ten / one:.1f} times as long")
    fit = bb.load_fit(folder)

# A rule that allows a catch, so that every search runs its full length.
print(bb.advise(fit, escapement=50, projections=50_000).projections, "projections")
seconds = timeit.repeat(lambda: bb.advise(fit, 50, projections=50_000), number=1, repeat=5)
print(f"Advice {statistics.median(seconds):.2f} s ({min(seconds):.2f}–{max(seconds):.2f})")
