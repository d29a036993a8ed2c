"""Whole commands, as a user meets them, side by side with the first release's.

Run it on an idle machine, in a clone. The release is installed in an environment of its own.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import COMMAND, timed

RELEASE = "6c9f715"
FIT = ["fit", "assessment", "--data", "public"]
CHANGED_PRIOR = ["--set", "priors.predation_half_biomass.sigma=0.9"]
# The release's public data end sooner, and its model is today's revision 1.
LAST_SURVEY, RELEASES_LAST_SURVEY = 2023, 2019
AS_RELEASED = ["--set", "revision=1", "--last-year", RELEASES_LAST_SURVEY]
OPENING = """
import sys, time, bayes_barents as bb
load = bb.load_fit
started = time.perf_counter()
load("warm").summary()
print(time.perf_counter() - started)
"""


def installed_release(folder):
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[2])
    subprocess.run(["tar", "-xC", folder], input=archive, check=True)
    make = ["make", "--silent", f"PYTHON={sys.executable}", ".venv/installed"]
    subprocess.run(make, cwd=folder, check=True, capture_output=True)
    return Path(folder, ".venv", "bin", "bayes-barents")


def measures(program, last_survey, folder):
    """Each label with its figure. Python's own bytecode is compiled before anything is timed."""

    def cost(*arguments):
        return timed([program, *map(str, arguments)], folder)

    with tempfile.TemporaryDirectory() as other:
        timed([program, "fit", "recruitment"], other)
    cost("data", "fetch")
    yield "fit, cold (s)", cost(*FIT, "--out", "cold").seconds
    yield "fit, warm (s)", (warm := cost(*FIT, "--out", "warm")).seconds
    yield "fit, peak memory (GB)", warm.gb
    changes = [*CHANGED_PRIOR, "--last-year", last_survey - 1]
    yield "fit, another year and prior (s)", cost(*FIT, *changes, "--out", "changed").seconds
    yield "advise (s)", statistics.median(cost("advise", "warm").seconds for _ in range(3))
    yield "posterior.nc (MB)", Path(folder, "warm", "posterior.nc").stat().st_size / 1e6
    timed([Path(program).with_name("python"), "-c", OPENING], folder)
    yield "opening it (s)", float(Path(folder, "log").read_text().split()[-1])
    yield "run, cold (s)", (cold := cost("run", "--out", "first")).seconds
    yield "run, peak memory (GB)", cold.gb
    yield "run, warm (s)", cost("run", "--out", "second").seconds


def show(label, then, now):
    print(f"{label:<36} {then:8.1f} {now:8.1f} {now / then:8.2f}", flush=True)


with tempfile.TemporaryDirectory() as scratch:
    source, theirs, ours = (Path(tempfile.mkdtemp(dir=scratch)) for _ in range(3))
    print(f"{'':<36} {'Release':>8} {'Now':>8} {'Ratio':>8}")
    released = {}
    # They take turns, so that a change in the machine's speed meets both.
    for (label, then), (_, now) in zip(
        measures(installed_release(source), RELEASES_LAST_SURVEY, theirs),
        measures(COMMAND, LAST_SURVEY, ours),
        strict=True,
    ):
        show(label, released.setdefault(label, then), now)
    for state in ("cold", "warm"):
        same = timed([COMMAND, *FIT, *map(str, AS_RELEASED), "--out", f"same_{state}"], ours)
    show("fit of the release's model, warm (s)", released["fit, warm (s)"], same.seconds)
