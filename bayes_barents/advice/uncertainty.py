"""What the advice rests on, in tonnes: the catch that each source of uncertainty costs."""

import numpy as np
import pandas as pd

from bayes_barents.advice.parts import Parts, parts_of, projected, surplus
from bayes_barents.advice.projection import PROJECTIONS
from bayes_barents.advice.rule import check_rule, largest_catch
from bayes_barents.errors import require_kind
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.winter import ratio
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.specification.definition import Projection

SOURCES = ("survey", "maturation", "mortality", "cod", "predation")
_LEAST_FACTOR = 1e-3  # has a logarithm
_LEAST_VARIANCE = 1e-12


@steady_conditions()
def uncertainty_costs(
    fit: Fit, escapement: float = 200, risk: float = 0.05, *, projections: int = PROJECTIONS
) -> pd.DataFrame:
    """How much more could be caught if one source of uncertainty were removed.

    The source is taken as known to be at its median, and whatever is correlated with it in the
    posterior narrows too. A real measurement might as well come out lower or higher than that.

    Parameters
    ----------
    fit
        A converged fit of `assessment`, `captool` or `consumption`.
    escapement, risk, projections
        As in `advise`.

    Returns
    -------
    pandas.DataFrame
        A row for each `source`, and one for "all". `gain_kt` is what its removal adds to the
        catch, or takes off the shortfall where the advice is 0. `catch_kt` is the advice then.
        The gains do not add up to that of "all".

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.uncertainty_costs(bb.fit("consumption")).source.tolist()
    ['survey', 'maturation', 'mortality', 'cod', 'predation', 'all']
    """
    require_kind(fit, Fit, "The costs of uncertainty need a Fit, from `fit` or `load_fit`")
    check_rule(escapement, risk)
    return costs_of(projected(fit, projections), escapement, risk)


def costs_of(projection: Projection, escapement: float, risk: float) -> pd.DataFrame:
    parts = parts_of(projection)
    logs = _log_factors(parts)

    def allowed(shifts: np.ndarray, *known: str) -> float:
        survey, maturation, mortality, cod, predation = np.exp(shifts)
        january = parts.drivers.october_kt * parts.drivers.autumn_survival
        january, feeding = january * survey * maturation * mortality, parts.drivers.cod * cod
        scale = projection.survey_scale
        if "survey" in known:  # and with it any acoustic scaling
            january, scale = january / parts.scale.factors, parts.scale.centre

        def balance(catch: float) -> np.ndarray:
            loss = parts.loss(january, feeding, catch, is_central="predation" in known)
            loss = loss if "predation" in known else loss * predation
            return (january - catch - loss) / scale

        return surplus(balance, escapement, risk)

    flat = logs.reshape(len(SOURCES), -1)
    covariance = np.cov(flat)
    found = {}
    for at, source in enumerate(SOURCES):
        # Knowing one moves each of the others by its regression on that one.
        slopes = covariance[at] / max(covariance[at, at], _LEAST_VARIANCE)
        found[source] = allowed(-np.multiply.outer(slopes, logs[at]), source)
    found["all"] = allowed(-logs, *SOURCES)

    now, after = allowed(0 * logs), np.array([*found.values()])
    gains = np.round(after - now) + 0.0
    start = largest_catch(projection, escapement, risk) or min(np.round(now), 0)
    return pd.DataFrame({"source": [*found], "gain_kt": gains, "catch_kt": (start + gains).clip(0)})


def _log_factors(parts: Parts) -> np.ndarray:
    """Each winter's departure from the median, by source. That of predation is in the loss."""
    drivers, scale = parts.drivers, parts.scale.centre * parts.scale.factors
    january, cod = np.float64(parts.october.centre * parts.survival.centre), parts.cod.centre
    shape = np.broadcast_shapes(drivers.october_kt.shape, drivers.cod.shape)
    values = (
        drivers.surveyed_kt / scale,
        ratio(drivers.october_kt, drivers.surveyed_kt),
        drivers.autumn_survival,
        drivers.cod,
        parts.loss(np.full(shape, january), np.full(shape, cod), 0.0, is_central=False),
    )
    factors = (np.maximum(ratio(one, np.median(one)), _LEAST_FACTOR) for one in values)
    return np.log(np.stack(np.broadcast_arrays(*factors)))
