"""Each model's posterior by our sampler and by nutpie, which shares only the equations with it."""

from functools import partial

import numpy as np
from arviz_stats.base import array_stats
from one_sampler import sampled
from studies.toolkit import Results, figure, kept, study, table

MODELS = {
    **dict.fromkeys(("consumption", "recruitment", "cohort", "maturation", "predation"), "papers"),
    "assessment": "public",
}


def disagreement(model: str) -> np.ndarray:
    """In Monte Carlo errors: how their shares below our 5%, 50% and 95% points differ from ours.

    Each share's error comes from the ESS of its own indicator.
    """
    both = [sampled(route, model, MODELS[model])[0] for route in ("bayes-barents", "nutpie")]
    ours, theirs = (draws[np.ptp(both[0], axis=(1, 2)) > 0] for draws in both)
    scores = []
    for point in np.quantile(ours, [0.05, 0.5, 0.95], axis=(1, 2))[..., None, None]:
        below = [1.0 * (draws < point) for draws in (ours, theirs)]
        shares = [one.mean(axis=(1, 2)) for one in below]
        pooled = np.mean(shares, axis=0)
        inverse_size = sum(1 / array_stats.ess(one, method="mean") for one in below)
        with np.errstate(invalid="ignore"):
            scores.append((shares[1] - shares[0]) / np.sqrt(pooled * (1 - pooled) * inverse_size))
    return np.abs(np.ma.masked_invalid(scores).compressed())


@study(*MODELS)
def second_sampler() -> Results:
    rows = []
    for model, data in MODELS.items():
        scores = kept(f"{model} on {data} by nutpie", partial(disagreement, model))
        size = np.sqrt(np.mean(scores**2))
        rows.append((f"`{model}`", figure(len(scores)), figure(size, 2), figure(scores.max(), 1)))
    return {"scores": table(["Model", "Comparisons", "Root mean square", "Largest"], rows)}
