"""What the data taught: each posterior against its prior."""

import numpy as np
import pandas as pd

from bayes_barents.checks.attempts import not_computed
from bayes_barents.checks.result import CheckResult, NotComputed
from bayes_barents.errors import NotComputableError
from bayes_barents.formatting import interval, runs, shortlist, uncapitalised, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import elements, quantiles

MOSTLY_PRIOR = 0.2
_COLUMNS = [
    *("variable", "name", "year", "label", "unit", "main"),
    *("prior_q05", "prior_q95", "q05", "q50", "q95", "learned"),
]
_CONFLICT = "Conflict with the priors"


def share_learned(prior: np.ndarray, posterior: np.ndarray) -> float:
    """How much of the prior the posterior's 90% interval rules out, beyond the 10% it must.

    0 is a posterior that equals its prior, and 1 one that has left all of it behind. Unlike a
    ratio of spreads, it sees a shift too, and is the same on a log scale.
    """

    def kept(draws: np.ndarray) -> float:
        return float(((low <= draws) & (draws <= high)).mean())

    low, high = quantiles(posterior, [0.05, 0.95])
    return max(0.0, 1 - kept(prior) / kept(posterior))


def check_learning(fit: Fit) -> CheckResult:
    pairs = zip(elements(fit.group("prior")), elements(fit.group("posterior")), strict=True)
    rows = [
        (
            *(after.variable, after.name, after.year, after.label, after.unit, after.is_main),
            *quantiles(before.values, [0.05, 0.95]),
            *quantiles(after.values, [0.05, 0.5, 0.95]),
            share_learned(before.values, after.values),
        )
        for before, after in pairs
        if not after.is_constant
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    if table.empty:
        raise NotComputableError("no reported quantity varies")
    is_apart = (table.q05 > table.prior_q95) | (table.q95 < table.prior_q05)
    # Of hundreds of yearly values, some are bound to be in their prior's tails.
    table["conflict"] = is_apart & table.variable.isin(fit.spec.priors) & table.year.isna()
    table["learned"] = table.learned.mask(table.conflict)
    sentence = "The data have moved or narrowed every quantity."
    if phrases := mostly_prior(table):
        sentence = f"Still mostly prior: {'; '.join(phrases)}."
    return CheckResult("What the data taught", None, sentence, table)


def check_conflicts(learning: CheckResult) -> CheckResult:
    """Fails on a parameter whose 90% interval lies wholly outside its prior's."""
    if isinstance(learning, NotComputed):
        return NotComputed(_CONFLICT, learning.sentence)
    table = learning.table[learning.table.conflict]
    ends = learning.table.set_index("variable")[["prior_q05", "prior_q95", "q05", "q95"]]
    if table.empty and (unknown := [*ends.index[ends.isna().any(axis=1)].unique()]):
        cause = f"some draws of {shortlist(unknown)} are not finite numbers"
        return NotComputed(_CONFLICT, not_computed(cause))
    sentence = "No parameter's 90% interval lies outside that of its prior."
    if len(table):
        described = (
            f"{uncapitalised(r.label)} is {interval(r.q05, r.q95)}, where its prior has "
            f"{interval(r.prior_q05, r.prior_q95)}"
            for r in table.itertuples()
        )
        sentence = (
            f"The data conflict with the prior: {'; '.join(described)}. Either that prior is "
            "wrong, or the parameter is standing in for something that the model lacks."
        )
    return CheckResult(_CONFLICT, table.empty, sentence, table)


def mostly_prior(table: pd.DataFrame) -> list[str]:
    """A phrase for each such quantity among these rows of `check_learning`'s table."""
    phrases = []
    for name, rows in table.groupby("name", sort=False):
        unmoved = rows[rows.learned < MOSTLY_PRIOR]
        if len(unmoved) == len(rows):
            phrases.append(uncapitalised(name))
        elif len(unmoved) and rows.year.duplicated().any():
            phrases.append(f"{uncapitalised(name)} ({len(unmoved)} of {len(rows)} values)")
        elif unmoved.year.notna().any() and len(runs(unmoved.year)) > 2:
            phrases.append(f"{uncapitalised(name)} in {len(unmoved)} of {len(rows)} years")
        elif unmoved.year.notna().any():
            phrases.append(f"{uncapitalised(name)} in {year_ranges(unmoved.year)}")
    return phrases
