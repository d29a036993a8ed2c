"""Simulation-based calibration: do the intervals hold true values as often as they claim?

Values from the prior are uniform in rank among the draws of a fit to data simulated from them
(Talts et al. 2018). The log likelihood is ranked too (Modrák et al. 2023).
"""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from bayes_barents.checks.evaluation import Evaluation, Say, statistics_of
from bayes_barents.errors import InputError, require_kind
from bayes_barents.formatting import percent, uncapitalised
from bayes_barents.inference.replicates import DRAWS, LIKELIHOOD, replicator
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.runtime.job import Job
from bayes_barents.runtime.running import run_pieces

# The chance, at most, that a right model fails on any of its quantities.
LEVEL = 0.05
FEWEST_REPLICATES = 20
MOST_LEFT_OUT = 0.1
_TITLE = "Calibration of the intervals"


def check_calibration(fit: Fit, replicates: int, seed: int, say: Say) -> Evaluation:
    require_kind(replicates, Integral, "The number of replicates is a whole number, such as 200")
    require_kind(seed, Integral, "A seed is a whole number, such as 1")
    if replicates < FEWEST_REPLICATES:
        raise InputError(f"Calibration needs {FEWEST_REPLICATES} replicates or more.")
    if seed < 0:
        raise InputError("A seed cannot be negative.")
    if not fit.observations:
        raise InputError(
            f"This {fit.model} fit has no observations, so there are none to simulate."
        )
    say(f"Fitting {fit.model} to {replicates} simulated data sets")
    job = Job("replicates", replicator, (fit.spec, fit.data, int(seed)), not fit.spec.users_model)
    return evaluated(fit, run_pieces(job, range(replicates), say), int(seed))


def evaluated(fit: Fit, results: Sequence[dict[str, Any]], seed: int) -> Evaluation:
    """Fits that diverge or mix slowly count too. They can only make the check harder to pass."""
    names = pd.DataFrame(results[0]["names"], columns=[*COLUMNS[:3], "label", "title", "main"])
    used = [result for result in results if result["ranks"] is not None]
    left_out = len(results) - len(used)
    unconverged = [f"{left_out} of {len(results)} replicates"] * (
        left_out > MOST_LEFT_OUT * len(results)
    )
    ranks = np.array([result["ranks"] for result in used]).reshape(len(used), len(names))
    varies = np.array([result["varies"] for result in used]).reshape(ranks.shape).any(axis=0)
    names, ranks = names[varies].astype({"year": "Int64"}).reset_index(drop=True), ranks[:, varies]
    shares = (ranks + np.random.default_rng(seed).uniform(size=ranks.shape)) / (DRAWS + 1)
    table = pd.concat([names, rank_tests(shares)], axis=1)
    figures: dict[str, Any] = {"replicates": len(results), "fitted": len(used), "seed": seed}
    figures |= {
        "ranks": shares,
        "divergent": sum(result["has_diverged"] for result in used),
        "slow": sum(result["is_slow"] for result in used),
    }
    passed, sentence = None, "No replicate could be fitted."
    if used:
        reported = (names.variable != LIKELIHOOD).to_numpy()
        for width in (50, 90):
            by_replicate = _is_inside(shares[:, reported], width).mean(axis=1)
            figures[f"coverage_{width}"] = float(by_replicate.mean())
            figures[f"coverage_{width}_error"] = float(by_replicate.std() / np.sqrt(len(used)))
        passed = not (table.finding != "").any() and not unconverged
        sentence = _in_words(fit.model, table, figures)
    summary = _summary(names, shares)
    return Evaluation(
        _TITLE, passed, sentence, table, "calibration", fit, summary, figures, unconverged
    )


def rank_tests(shares: np.ndarray) -> pd.DataFrame:
    """For each column of values that should be uniform from 0 to 1.

    Their normal scores should have a mean of 0 and a spread of 1, and Kolmogorov's test catches
    other shapes. `p_value` is the least of the three, times three and the number of columns.
    """
    count, columns = shares.shape
    if not count:
        measures = ["coverage_50", "coverage_90", "bias", "spread", "p_value", "finding"]
        return pd.DataFrame(columns=measures)
    scores = stats.norm.ppf(shares)
    bias, squares = scores.mean(axis=0), (scores**2).sum(axis=0)
    chances = np.array(
        [
            2 * stats.norm.sf(np.abs(bias) * np.sqrt(count)),
            2 * np.minimum(stats.chi2.sf(squares, count), stats.chi2.cdf(squares, count)),
            stats.kstest(shares, "uniform", axis=0).pvalue,
        ]
    )
    p_value = np.minimum(chances.min(axis=0) * chances.size, 1)
    faults = [
        # A true value that ranks high means an estimate that is too low.
        np.where(bias > 0, "too low", "too high"),
        np.where(squares > count, "too narrow", "too wide"),
        np.full(columns, "misshapen"),
    ]
    return pd.DataFrame(
        {
            **{f"coverage_{width}": _is_inside(shares, width).mean(axis=0) for width in (50, 90)},
            "bias": -bias,
            "spread": np.sqrt(squares / count),
            "p_value": p_value,
            "finding": np.where(p_value < LEVEL, np.choose(chances.argmin(axis=0), faults), ""),
        }
    )


def _is_inside(shares: np.ndarray, width: int) -> np.ndarray:
    return np.abs(shares - 0.5) < width / 200


def _in_words(model: str, table: pd.DataFrame, figures: dict[str, Any]) -> str:
    sentence = (
        f"In {figures['fitted']} fits of {model} to simulated data, the 90% intervals held "
        f"{percent(figures['coverage_90'], 1)} of the true values, and the 50% intervals "
        f"{percent(figures['coverage_50'], 1)}. "
    )
    failed = table[table.finding != ""].sort_values("p_value")
    if failed.empty:
        sentence += f"None of the {len(table)} quantities has ranks that depart from uniform."
    else:
        worst = failed.iloc[0]
        sentence += (
            f"The ranks of {len(failed)} of the {len(table)} quantities are not uniform. The "
            f"worst is “{uncapitalised(worst.label)}”, whose posterior is {worst.finding}."
        )
    if left_out := figures["replicates"] - figures["fitted"]:
        sentence += f" Left out, as no chain could start: {left_out} more."
    return sentence


def _summary(names: pd.DataFrame, shares: np.ndarray) -> pd.DataFrame:
    """Of each true value's rank as a share, whose quantiles should be their own levels."""
    table = names.assign(unit="rank, 0 to 1", **statistics_of(pd.DataFrame(shares)))
    return table.reindex(columns=COLUMNS)
