"""Effective draws a second from a new process to its last draw, against nutpie and `pm.sample`.

It also sets each rival's posterior beside ours. Run it on an idle machine. Arguments choose models
and rivals. A rival samples only once. nutpie's cold time is its warm one, plus what a run of one
draw takes longer cold than warm. `pm.sample` runs cold, and its warm time is its sampling alone.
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
    """Seconds cold and warm, and what the route saved."""
    with tempfile.TemporaryDirectory() as folder:
        if data == "public":
            with_public_data(folder)
        script = Path(__file__).resolve().with_name("one_sampler.py")
        line = [sys.executable, script, route, model, data, "draws.npz"]
        if model not in TIMED or route == "pm.sample":
            cold, warm = timed(line, folder).seconds, np.nan
        elif route == "nutpie":
            first, second = (timed([*line, "short"], folder).seconds for _ in range(2))
            warm = timed(line, folder).seconds
            cold = warm + first - second
        else:
            cold, warm = (timed(line, folder).seconds for _ in range(2))
        with np.load(f"{folder}/draws.npz") as file:
            saved = dict(file)
    return cold, float(saved.pop("seconds", warm)), saved


def by_number(saved, names):
    """Of shape (number, chain, draw)."""
    parts = [saved[name].reshape(*saved[name].shape[:2], -1) for name in names]
    return np.moveaxis(np.concatenate(parts, axis=-1), -1, 0)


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


def speeds(title, draws, divergences, cold, warm):
    """By the lowest and the median ESS, cold and warm."""
    sizes = array_stats.ess(draws, method="bulk")
    print(
        f"{title}: {cold:.0f} s cold, {warm:.0f} s warm; bulk ESS lowest "
        f"{sizes.min():.0f}, median {np.median(sizes):.0f}; {divergences} divergences"
    )
    return np.outer([sizes.min(), np.median(sizes)], [1 / cold, 1 / warm])


def compare(model, data, rivals):
    *costs, saved = sampled("bayes-barents", model, data)
    names = [name for name in saved if name != "diverging"]
    ours = by_number(saved, names)
    varies = np.ptp(ours, axis=(1, 2)) > 0
    labels = np.array([f"{n}[{at}]" for n in names for at in range(saved[n][0, 0].size)])[varies]
    own = speeds(f"{model}, bayes-barents", ours[varies], saved["diverging"].sum(), *costs)
    for rival in rivals:
        cold, warm, saved = sampled(rival, model, data)
        if "transitions" in saved:
            least = (own[0] * [cold, warm] / ours[0].size).round(1)
            print(
                f"{model}, {rival}: stopped at {cold:.0f} s, after {saved['transitions']} "
                f"transitions in {warm:.0f} s\n  Ours over theirs, cold and warm: lowest ESS at "
                f"least {least}, even if all its draws were effective"
            )
            continue
        theirs = by_number(saved, names)[varies]
        ratios = own / speeds(f"{model}, {rival}", theirs, saved["diverging"].sum(), cold, warm)
        scores = np.abs(disagreement(ours[varies], theirs))
        print(
            f"  Ours over theirs, cold and warm: lowest ESS {ratios[0].round(1)}, median ESS "
            f"{ratios[1].round(1)}\n"
            f"  {scores.count()} quantiles differ by {np.sqrt(np.mean(scores**2)):.2f} "
            f"Monte Carlo errors (1 is expected), and at most {scores.max():.1f}, "
            f"in {labels[scores.max(axis=0).argmax()]}",
            flush=True,
        )


def chosen(names):
    return [name for name in names if name in sys.argv] or [*names]


for model in chosen(everything := CROSS_CHECKED | TIMED):
    compare(model, everything[model], chosen(RIVALS) if model in TIMED else RIVALS[:1])
