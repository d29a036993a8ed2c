"""The caution on a maturity ogive that is too flat to be only that."""

import numpy as np

from bayes_barents.formatting import estimate
from bayes_barents.inference.result import Fit

_WIDEST_LIKELY_CM = 4


def flat_ogive(fit: Fit) -> list[str]:
    posterior = fit.group("posterior")
    if "maturation_intensity" not in posterior:
        return []
    width = np.log(81) / (4 * posterior.maturation_intensity)
    if width.median() <= _WIDEST_LIKELY_CM:
        return []
    return [
        f"The ogive is flat: it takes {estimate(width, 'cm')} to go from 10% to 90% mature, so "
        "many small fish count as spawners. It may stand in for what the model lacks, such as "
        "maturing by age, or predators that take more of a small stock."
    ]
