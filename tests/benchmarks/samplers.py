"""Effective draws a second from a new process to its last draw, against nutpie and `pm.sample`.

It also sets each rival's posterior beside ours. Run it on an idle machine. Arguments choose models
and rivals; `pm.sample` takes by far the longest. A rival samples only once, warm. Its cold time is
that, plus what a run of one draw takes longer cold than warm.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from arviz_stats.base import array_stats
from timing import timed, with_public_data

TIMED = {"assessment": "public", "predation": "papers"}
CROSS_CHECKED = dict.fromkeys(("consumption", "recruitment", "cohort", "maturation"), "papers")
RIVALS = ("nutpie", "pm.sample")


def sampled(route, model, data):
    """Seconds cold and warm, divergences, and draws by name and of shape (number, chain, draw)."""
    with tempfile.TemporaryDirectory() as folder:
        if data == "public":
            with_public_data(folder)
        script = Path(__file__).resolve().with_name("one_sampler.py")
        line = [sys.executable, script, route, model, data, "draws.npz"]
        if model not in TIMED:
            cold, warm = timed(line, folder).seconds, np.nan
        elif route in RIVALS:
            first, second = (timed([*line, "short"], folder).seconds for _ in range(2))
            warm = timed(line, folder).seconds
            cold = warm + first - second
        else:
            cold, warm = (timed(line, folder).seconds for _ in range(2))
        with np.load(f"{folder}/draws.npz") as saved:
            draws = {
                name: np.moveaxis(values.reshape(*values.shape[:2], -1), -1, 0)
                for name, values in saved.items()
            }
    return cold, warm, draws.pop("diverging").sum(), draws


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
    for rival in rivals:
        *costs, by_name = sampled(rival, model, data)
        theirs = np.concatenate([by_name[name] for name in draws])
        ratios = own / speeds(rival, theirs, *costs)
        scores = disagreement(ours[varies], theirs[varies])
        print(
            f"  Ours over theirs, cold and warm: lowest ESS {ratios[0].round(1)}, median ESS "
            f"{ratios[1].round(1)}\n"
            f"  {scores.count()} quantiles differ by {np.sqrt(np.mean(scores**2)):.2f} "
            f"Monte Carlo errors (1 is expected), and at most {np.abs(scores).max():.1f}, "
            f"in {names[np.abs(scores).max(axis=0).argmax()]}",
            flush=True,
        )


def chosen(names):
    return [name for name in names if name in sys.argv] or [*names]


for model in chosen(everything := CROSS_CHECKED | TIMED):
    compare(model, everything[model], chosen(RIVALS) if model in TIMED else RIVALS[:1])
