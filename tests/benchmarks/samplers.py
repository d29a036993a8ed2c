"""Effective draws a second from a new process to its last draw, against nutpie and `pm.sample`.

It also sets nutpie's posterior beside ours. Run it on an idle machine. Arguments choose models and
rivals. nutpie samples only once, warm. Its cold time is that, plus what a run of one draw takes
longer cold than warm. `pm.sample` is stopped after some minutes, and its time is projected.
"""

import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from arviz_stats.base import array_stats
from timing import timed, with_public_data

from bayes_barents.models.specification import specify

TIMED = {"assessment": "public", "predation": "papers"}
CROSS_CHECKED = dict.fromkeys(("consumption", "recruitment", "cohort", "maturation"), "papers")
RIVALS = ("nutpie", "pm.sample")


@contextmanager
def timer(route, model, data):
    """A function that times the route, each time with the same caches; and where it saves."""
    with tempfile.TemporaryDirectory() as folder:
        if data == "public":
            with_public_data(folder)
        script, file = Path(__file__).resolve().with_name("one_sampler.py"), f"{folder}/saved.npz"
        line = [sys.executable, script, route, model, data, file]
        yield (lambda *more: timed([*line, *more], folder).seconds), file


def sampled(route, model, data):
    """Seconds cold and warm, divergences, and draws by name and of shape (number, chain, draw)."""
    with timer(route, model, data) as (seconds, file):
        if model not in TIMED:
            cold, warm = seconds(), np.nan
        elif route in RIVALS:
            first, second, warm = seconds("short"), seconds("short"), seconds()
            cold = warm + first - second
        else:
            cold, warm = seconds(), seconds()
        with np.load(file) as saved:
            draws = {
                name: np.moveaxis(values.reshape(*values.shape[:2], -1), -1, 0)
                for name, values in saved.items()
            }
    return cold, warm, draws.pop("diverging").sum(), draws


def projected_speed(model, data):
    """Of `pm.sample`, in its favour: as if it need not compile, and every draw were effective."""
    with timer("pm.sample", model, data) as (seconds, file):
        in_all = seconds()
        with np.load(file) as saved:
            share, sampling, gradients = (
                saved[n].item() for n in ("share", "seconds", "gradients")
            )
    print(
        f"{model}, pm.sample: {in_all - sampling:.0f} s to start cold, and then {share:.1%} of its "
        f"transitions ({gradients:,} gradients) in {sampling:.0f} s; "
        f"{sampling / share:.0f} s for all"
    )
    settings = specify(model).sampler
    return settings.chains * settings.draws * share / sampling


def disagreement(ours, theirs):
    """In Monte Carlo errors: how their shares below our 5%, 50% and 95% points differ from ours.

    Each share's error comes from the ESS of its own indicator. The shape is (point, number).
    """
    scores = []
    for point in np.quantile(ours, [0.05, 0.5, 0.95], axis=(1, 2))[..., None, None]:
        below = [1.0 * (draws < point) for draws in (ours, theirs)]
        shares = [one.mean(axis=(1, 2)) for one in below]
        pooled = np.mean(shares, axis=0)
        inverse_size = sum(1 / array_stats.ess(one, method="mean") for one in below)
        with np.errstate(invalid="ignore"):
            scores.append((shares[1] - shares[0]) / np.sqrt(pooled * (1 - pooled) * inverse_size))
    return np.ma.masked_invalid(scores)


def compare(model, data, rivals):
    cold, warm, divergences, draws = sampled("bayes-barents", model, data)
    ours = np.concatenate([*draws.values()])
    varies = np.ptp(ours, axis=(1, 2)) > 0
    names = np.array([f"{name}[{at}]" for name in draws for at in range(len(draws[name]))])[varies]

    def speeds(route, values, cold, warm, divergences):
        sizes = array_stats.ess(values[varies], method="bulk")
        print(
            f"{model}, {route}: {cold:.0f} s cold, {warm:.0f} s warm; bulk ESS lowest "
            f"{sizes.min():.0f}, median {np.median(sizes):.0f}; {divergences} divergences",
            flush=True,
        )
        return np.outer([sizes.min(), np.median(sizes)], [1 / cold, 1 / warm])

    own = speeds("bayes-barents", ours, cold, warm, divergences)

    def print_ratios(theirs):
        lowest, median = (own / theirs).round(1)
        print(f"  Ours over theirs, cold and warm: lowest ESS {lowest}, median ESS {median}")

    if "nutpie" in rivals:
        *costs, by_name = sampled("nutpie", model, data)
        theirs = np.concatenate([by_name[name] for name in draws])
        print_ratios(speeds("nutpie", theirs, *costs))
        scores = np.abs(disagreement(ours[varies], theirs[varies]))
        print(
            f"  {scores.count()} quantiles differ by {np.sqrt(np.mean(scores**2)):.2f} "
            f"Monte Carlo errors (1 is expected), and at most {scores.max():.1f}, "
            f"in {names[scores.max(axis=0).argmax()]}"
        )
    if "pm.sample" in rivals:
        print_ratios(projected_speed(model, data))


def chosen(names):
    return [name for name in names if name in sys.argv] or [*names]


for model in chosen(everything := CROSS_CHECKED | TIMED):
    compare(model, everything[model], chosen(RIVALS) if model in TIMED else RIVALS[:1])
