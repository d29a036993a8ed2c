"""Leave-one-out cross-validation, by Pareto-smoothed importance sampling."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import arviz_stats
import numpy as np
import pandas as pd

from bayes_barents.checks.result import CheckResult
from bayes_barents.errors import InputError, NotComputableError, require_kind
from bayes_barents.formatting import listing, uncapitalised
from bayes_barents.inference.result import Fit
from bayes_barents.runtime.quiet import quietly
from bayes_barents.specification.registry import definition_of

MAX_PARETO_K = 0.7
_NAMED_AT_MOST = 5


def check_loo(fit: Fit) -> CheckResult:
    if not fit.observations:
        raise NotComputableError("the fit has no observations")
    rows, doubtful = [], []
    for name, quantity in fit.observations.items():
        loo = _loo(fit, name)
        shape = loo.pareto_k.to_series()
        flagged = shape.index[~(shape <= MAX_PARETO_K)]
        doubtful += [f"{uncapitalised(quantity.label)}, {label}" for label in flagged]
        rows.append((quantity.label, len(shape), loo.elpd, loo.se, loo.p, shape.max()))
    sentence = f"Pareto k is at most {MAX_PARETO_K} for every observation."
    if doubtful:
        rest = len(doubtful) - _NAMED_AT_MOST
        named = "; ".join(doubtful[:_NAMED_AT_MOST]) + (f"; and {rest} more" if rest > 0 else "")
        sentence = (
            f"Pareto k exceeds {MAX_PARETO_K} for {len(doubtful)} of {sum(row[1] for row in rows)} "
            f"observations ({named}). The fit leans on these, and their LOO scores are rough."
        )
    columns = ["observations", "count", "elpd", "se", "p_loo", "max_pareto_k"]
    return CheckResult(
        "Influential observations",
        not doubtful,
        sentence,
        pd.DataFrame(rows, columns=columns),
    )


def comparable(first: Fit, second: Fit) -> bool:
    return (
        first.model == second.model
        and first.group("observed_data").equals(second.group("observed_data"))
        and _has_true_density(first)
        and _has_true_density(second)
    )


def _has_true_density(fit: Fit) -> bool:
    return definition_of(fit.spec).can_be_compared(fit.spec.options)


def compare(fits: Mapping[str, Fit]) -> CheckResult:
    """Rank fits of one model to the same observations, by leave-one-out cross-validation (LOO).

    Parameters
    ----------
    fits
        Two or more converged fits, by label.

    Returns
    -------
    CheckResult
        Its `table` has the best fit first, and its `sentence` says whether the data tell them
        apart.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> curves = ("beverton_holt", "ricker")
    >>> fits = {curve: bb.fit("recruitment", options={"curve": curve}) for curve in curves}
    >>> len(bb.compare(fits).table)
    2
    """
    require_kind(fits, Mapping, 'Fits to compare are given by label, as {"label": fit}')
    for fit in fits.values():
        require_kind(fit, Fit, "A comparison needs a Fit, from `fit` or `load_fit`")
    for label in (label for label, fit in fits.items() if not _has_true_density(fit)):
        raise InputError(
            f"The likelihood of '{label}' is no true density of observed data, so its LOO score "
            "would mislead. Compare the predictive checks instead."
        )
    if len(fits) < 2 or not all(comparable(*pair) for pair in pairwise(fits.values())):
        raise InputError("LOO compares two or more fits of one model to the same observations.")
    scores, doubtful = {}, {}
    for label, fit in fits.items():
        fit.require_converged("it cannot be compared")
        results = [_loo(fit, name) for name in fit.observations]
        scores[label] = np.concatenate([loo.elpd_i.to_numpy().ravel() for loo in results])
        doubtful[label] = sum(int((~(loo.pareto_k <= MAX_PARETO_K)).sum()) for loo in results)
    ranked = sorted(scores, key=lambda label: -scores[label].sum())
    gaps = {label: scores[ranked[0]] - scores[label] for label in ranked}
    table = pd.DataFrame(
        [
            (label, scores[label].sum(), gap.sum(), np.sqrt(gap.size * gap.var()), doubtful[label])
            for label, gap in gaps.items()
        ],
        columns=["fit", "elpd", "elpd_behind", "se_behind", "high_pareto_k"],
    )
    # Below a gap of about 4 the standard error is itself too rough to lean on.
    worse = table.fit[(table.elpd_behind > 4) & (table.elpd_behind > 2 * table.se_behind)]
    if len(worse):
        sentence = (
            f"{ranked[0]} predicts left-out observations clearly better than {listing(worse)}."
        )
    else:
        sentence = f"The data cannot tell {listing(ranked)} apart."
    if table.high_pareto_k.any():
        sentence += (
            f" Some observations have a Pareto k above {MAX_PARETO_K}, so the scores are rough."
        )
    return CheckResult("Comparison by LOO", None, sentence, table)


def _loo(fit: Fit, name: str) -> Any:
    likelihood = fit.group("log_likelihood")[name]
    if not np.isfinite(likelihood).all():
        raise NotComputableError(f"the log likelihood of {name} is not finite at some draws")
    if not np.ptp(likelihood.to_numpy(), axis=(0, 1)).any():
        raise NotComputableError(f"the likelihood of {name} is the same at every draw")
    # ArviZ would otherwise take this from the ESS of every latent variable.
    draws = fit.group("sample_stats").lp.size
    efficiency = min(float(fit.summary().ess_bulk.mean()) / draws, 1.0)
    with quietly():
        return arviz_stats.loo(fit.idata, var_name=name, pointwise=True, reff=efficiency)
