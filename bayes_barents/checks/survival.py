"""Do the inputs allow the stock to have survived the winters that it is known to have?"""

import pandas as pd

from bayes_barents.checks.attempts import not_computed
from bayes_barents.checks.result import CheckResult, NotComputed
from bayes_barents.formatting import percent, year_ranges
from bayes_barents.inference.result import Fit

_NAME = "Survival of past winters"
_UNLIKELY = 0.05
_FITTED = {
    "cod_ability": "At the fitted stock and predation",
    "acoustic_scaling": "At the fitted scaling",
    "maturing_length": "At the fitted maturing length and mortality",
}


def check_survival(fit: Fit) -> CheckResult | None:
    """None for a fit that does not condition on survival.

    Conditioning turns any inputs into a small, plausible spawning stock, even a catch that is
    larger than the survey. Only the chance of what was conditioned on shows the conflict.
    """
    posterior = fit.group("posterior")
    if "chance_of_lasting" not in posterior:
        return None
    chance = posterior.chance_of_lasting.mean(("chain", "draw")).to_series()
    if chance.isna().any():
        return NotComputed(_NAME, not_computed("the chance of surviving a winter is not a number"))
    unlikely = chance[chance < _UNLIKELY]
    if len(unlikely):
        has_cod = "consumption" in posterior or "maturing_length" not in posterior
        sentence = (
            f"By the inputs, {'cod' if has_cod else 'natural deaths'} and fishery should have "
            "finished the stock in "
            f"{year_ranges(unlikely.index)} (chance of surviving: under {percent(_UNLIKELY)}). The "
            "estimates there are forced by the knowledge that it did spawn, and are too "
            f"narrow. Check the survey, the catch{', the cod biomass' * has_cod} and any changed "
            "prior."
        )
    else:
        fitted = (text for name, text in _FITTED.items() if name in posterior)
        basis = next(fitted, "By the inputs alone")
        sentence = (
            f"{basis}, the stock's lowest chance of surviving a past winter is "
            f"{percent(chance.min())}, in {chance.idxmin()}. The stock did spawn, so outcomes in "
            "which it ran out are excluded."
        )
    table = pd.DataFrame({"year": chance.index, "chance": chance.to_numpy()})
    return CheckResult(_NAME, unlikely.empty, sentence, table)
