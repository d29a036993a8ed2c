"""Does the SSB that the advice is about move with any one prior?"""

import numpy as np
import pandas as pd

from bayes_barents.checks.advice_sensitivity import scaled_priors
from bayes_barents.checks.loo import MAX_PARETO_K
from bayes_barents.checks.result import CheckResult
from bayes_barents.checks.sensitivity import flat_priors_sentence
from bayes_barents.errors import NotComputableError
from bayes_barents.formatting import listing, number
from bayes_barents.inference.result import Fit

# In standard deviations of the posterior. A prior that only fills in what the data lack moves the
# mean far less; one that the data pull against moves it this much.
MOST_SHIFT = 0.2
_RISK = 0.05


def check_winter_sensitivity(fit: Fit) -> CheckResult:
    ssb = fit.group("posterior").spawning_biomass.isel(year=-1)
    year, draws = int(ssb.year), ssb.to_numpy()

    def points(weights: np.ndarray) -> np.ndarray:
        lowest = np.quantile(draws, _RISK, weights=weights, method="inverted_cdf")
        return np.array([np.average(draws, weights=weights), lowest])

    usual = points(np.ones(draws.shape))
    rows = [(label, *points(weights) - usual, k) for label, weights, k in scaled_priors(fit)]
    table = pd.DataFrame(rows, columns=["change", "shift_kt", "low_shift_kt", "pareto_k"])
    reliable = table[table.pareto_k <= MAX_PARETO_K].set_index("change")
    if reliable.empty or not draws.std():
        raise NotComputableError("no prior can be scaled, or the SSB is the same at every draw")
    mean, low = reliable.shift_kt.abs(), reliable.low_shift_kt.abs()
    shift = max(mean.max(), low.max()) / draws.std()
    sentence = (
        f"With any one prior a tenth wider or narrower, the mean SSB of {year} moves by at most "
        f"{number(mean.max())} kt ({mean.idxmax()}). Its 5% point, on which the advice rests, "
        f"moves by at most {number(low.max())} kt ({low.idxmax()}). A prior that is far off can "
        "matter much more."
    )
    if len(unreliable := table.change[table.pareto_k > MAX_PARETO_K]):
        sentence += f" These are too strong to reweight: {listing(unreliable)}."
    passed = bool(shift <= MOST_SHIFT and unreliable.empty)
    return CheckResult("Prior sensitivity", passed, sentence + flat_priors_sentence(fit), table)
