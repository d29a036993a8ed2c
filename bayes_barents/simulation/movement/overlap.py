"""A simulated overlap, as a prior of the model `consumption`."""

from typing import Any

import numpy as np
from scipy.special import logit

from bayes_barents.equations.feeding import WINTER_DAYS
from bayes_barents.models.common.simulated_overlap import UNPROVEN
from bayes_barents.models.consumption.dynamics import REFERENCE_STOCK_KT
from bayes_barents.specification.resolving import specify

_EVENLY = (np.arange(200) + 0.5) / 200


def overlap_prior(days: np.ndarray, maturing_kt: float, sea: str) -> dict[str, Any]:
    """A prior for `overlap_intercept`, the overlap of a usual winter with 1,000 kt of capelin.

    The runs are of one winter with `maturing_kt`. Their mean is therefore moved along the default
    slope, and their variance gains that of the slope and that between winters.
    """
    priors, gap = specify("consumption").priors, np.log(maturing_kt / REFERENCE_STOCK_KT)
    slope, between = (
        priors[name].quantile(_EVENLY) for name in ("overlap_stock_slope", "overlap_sd")
    )
    runs = logit(np.clip(days / WINTER_DAYS, 0.01, 0.99))
    variance = runs.var() + slope.var() * gap**2 + (between**2).mean()
    return {
        "dist": "Normal",
        "mu": round(float(runs.mean() - slope.mean() * gap), 3),
        "sigma": round(float(np.sqrt(variance)), 3),
        "why": f"From a simulation of movement in {sea}, widened for its being one winter. "
        f"{UNPROVEN}",
    }
