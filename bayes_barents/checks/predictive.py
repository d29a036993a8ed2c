"""Posterior predictive checks: would the model have produced data like these?"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from bayes_barents.checks.result import CheckResult
from bayes_barents.errors import NotComputableError
from bayes_barents.formatting import listing, uncapitalised
from bayes_barents.inference.result import Fit

# A feature of the data fails if it is in the outer 1% of its replicates, on either side.
_TAIL = 0.01
# A model with more effective parameters than this for each observation follows them closely.
_MOST_PARAMETERS = 0.2
_FEATURES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "mean": lambda values: values.mean(axis=-1),
    "standard deviation": lambda values: values.std(axis=-1),
    "lower quartile": lambda values: np.quantile(values, 0.25, axis=-1),
    "largest value": lambda values: values.max(axis=-1),
}


def replicates_of(fit: Fit, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The observations, and their replicates with one row a draw."""
    observed = fit.group("observed_data")[name].to_numpy().ravel()
    return observed, fit.group("posterior_predictive")[name].to_numpy().reshape(-1, observed.size)


def check_predictive(fit: Fit) -> CheckResult:
    rows, faults, too_wide, covered, count = [], [], [], 0, 0
    for name, quantity in fit.observations.items():
        observed, replicates = replicates_of(fit, name)
        if not np.isfinite(replicates).all():
            raise NotComputableError(
                f"some replicates of {uncapitalised(quantity.label)} are not finite numbers"
            )
        low, high = np.quantile(replicates, [0.05, 0.95], axis=0)
        inside = int(((low <= observed) & (observed <= high)).sum())
        covered, count = covered + inside, count + observed.size
        if stats.binom.cdf(inside, observed.size, 0.9) < _TAIL:
            faults.append(f"the spread of {uncapitalised(quantity.label)}")
        if _is_too_wide(fit, name, observed, replicates):
            too_wide.append(uncapitalised(quantity.label))
        for feature, measure in _FEATURES.items():
            seen, expected = measure(observed), measure(replicates)
            # Ties count half: censored values pile up on their limit.
            above = (expected > seen).mean() + (expected == seen).mean() / 2
            rows.append(
                (quantity.label, feature, seen, *np.quantile(expected, [0.05, 0.95]), above)
            )
            if not _TAIL <= above <= 1 - _TAIL:
                faults.append(f"the {feature} of {uncapitalised(quantity.label)}")
    if not count:
        raise NotComputableError("the fit has no observations")
    sentence = f"{covered} of {count} observations lie inside their 90% predictive intervals."
    if faults:
        sentence += f" The model does not reproduce {listing(faults)}."
    if too_wide:
        sentence += f" Its intervals for {listing(too_wide)} are wider than those data scatter."
    columns = ["observations", "feature", "observed", "q05", "q95", "share_above"]
    return CheckResult(
        "Predictive check", not (faults or too_wide), sentence, pd.DataFrame(rows, columns=columns)
    )


def _is_too_wide(fit: Fit, name: str, observed: np.ndarray, replicates: np.ndarray) -> bool:
    """Do too many lie inside their 50% intervals? Where each has a state of its own, they must."""
    likelihood = fit.group("log_likelihood")
    if name not in likelihood:
        return False
    if (leverage := float(likelihood[name].var(("chain", "draw")).mean())) > _MOST_PARAMETERS:
        return False
    low, high = np.quantile(replicates, [0.25, 0.75], axis=0)
    # Censored values pile up on their limit, so an interval may hold more than half.
    chance = ((low <= replicates) & (replicates <= high)).mean()
    # A fit follows its own data: their residuals shrink by the leverage, and replicates gain it.
    wider = np.sqrt((1 + leverage) / (1 - leverage))
    chance = 2 * stats.norm.cdf(wider * stats.norm.ppf((1 + chance) / 2)) - 1
    inside = ((low <= observed) & (observed <= high)).sum()
    return bool(stats.binom.sf(inside - 1, observed.size, chance) < _TAIL / len(fit.observations))
