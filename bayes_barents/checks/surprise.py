"""Is the last survey what the fit would have forecast from the years before it?"""

import numpy as np
import pandas as pd

from bayes_barents.checks.attempts import not_computed
from bayes_barents.checks.result import CheckResult, NotComputed
from bayes_barents.formatting import interval, number
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of

_NAME = "The last survey against its forecast"
_VARIABLES = ("last_survey_forecast", "last_survey_centre")
_MOST_PULL = 0.5  # beyond this, the normal approximation would be stretched too far
_QUANTILES = (0.025, 0.5, 0.975)


def check_surprise(fit: Fit) -> CheckResult | None:
    """None for a fit that makes no such forecast, or whose last year has no survey."""
    posterior = fit.group("posterior")
    if not {*_VARIABLES} <= {*posterior}:
        return None
    history = history_of(fit.data, fit.spec.options)
    year, found = int(history.years[-1]), float(history.surveys.maturing_kt[-1])
    if np.isnan(found):
        return None
    given = np.array([posterior[name].to_numpy().ravel() for name in _VARIABLES])
    if not (np.isfinite(given) & (given > 0)).all():
        return NotComputed(_NAME, not_computed("some of the forecast's draws are 0 or not finite"))
    draws = np.exp(as_if_unseen(np.log(given[0]), np.log(given[1]), np.log(found)))
    low, median, high = np.quantile(draws, _QUANTILES)
    is_expected = bool(low <= found <= high)
    sentence = (
        f"The survey of {year} found {found:,.0f} kt above 14 cm, and the forecast from the "
        f"year before was {number(median)} kt, with a 95% interval of {interval(low, high)}."
    )
    if not is_expected:
        sentence = (
            f"SURPRISING SURVEY. {sentence} Such surprises do happen, but so do errors in the "
            "data, and the advice rests on this figure. Check it against the survey's own report."
        )
    row = {"year": year, "observed_kt": found, "low_kt": low, "q50": median, "high_kt": high}
    table = pd.DataFrame([row | {"share_below": (draws < found).mean()}])
    return CheckResult(_NAME, is_expected, sentence, table)


def as_if_unseen(forecasts: np.ndarray, centres: np.ndarray, seen: float) -> np.ndarray:
    """Draws of the forecast, without the pull of the value that was `seen` on their `centres`.

    If all is normal, a value moves the centres toward itself by the ratio of their posterior
    variance to that of the fresh errors. So that share can be taken out again.
    """
    fresh = forecasts - centres
    pull = min(centres.var() / fresh.var(), _MOST_PULL)
    mean = forecasts.mean()
    spread = np.sqrt(fresh.var() / (1 - pull) / forecasts.var())
    return (mean - pull * seen) / (1 - pull) + spread * (forecasts - mean)
