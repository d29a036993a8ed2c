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
    rows, faults, covered, count = [], [], 0, 0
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
    columns = ["observations", "feature", "observed", "q05", "q95", "share_above"]
    return CheckResult(
        "Predictive check", not faults, sentence, pd.DataFrame(rows, columns=columns)
    )
