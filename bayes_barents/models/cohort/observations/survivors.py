"""What the next survey finds of each cohort."""

import numpy as np
import pymc as pm
from jax import Array
from jax.scipy.special import gammainc
from pytensor.tensor import TensorVariable

from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.cohort.data.surveys import Surveys
from bayes_barents.models.common.surveys import AGES
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, from_jax, picked, prior

# Half of the least that the survey's tables print. A count of 0 says that there were fewer.
DETECTED_BILLIONS = 0.005


def observe(spec: Specification, surveys: Surveys, expected: TensorVariable) -> None:
    counted, followed = surveys.year_later, surveys.followed
    found, unfound = followed & (counted > 0), followed & (counted == 0)
    if not found.any():
        raise InputError(
            f"No cohort of the ages {spec.options.ages} was found again a year later. "
            "Change options.ages."
        )
    if spec.options.uses_ratios and unfound.any():
        raise InputError(
            "The least-squares criterion divides by the next survey's count, which is 0 for a "
            f"cohort of {year_ranges(surveys.years[unfound.any(axis=1)])}. Use "
            "options.likelihood=gamma, or change the years or ages."
        )

    def of(cells: np.ndarray, dim: str) -> TensorVariable:
        places = zip(*np.nonzero(cells), strict=True)
        add_coordinates(**{dim: [f"{surveys.years[y] + 1}, age {AGES[a] + 1}" for y, a in places]})
        return picked(expected.ravel(), np.flatnonzero(cells), cells.size)

    mean = pm.Deterministic("expected_survivors", of(found, "cohort"), dims="cohort")
    if spec.options.uses_ratios:
        # Its log density is -(s/m - 1)² / (2 sd²), the paper's criterion.
        spread = prior(spec, "ratio_sd") * counted[found]
        pm.Normal("survivors", mean, spread, observed=counted[found], dims="cohort")
        return
    ages = AGES[followed.any(axis=0)]
    add_coordinates(followed_age=[f"age {age}" for age in ages])
    by_age = prior(spec, "gamma_shape", "followed_age")

    def shape_in(cells: np.ndarray) -> TensorVariable:
        return picked(by_age, np.searchsorted(ages, AGES[np.nonzero(cells)[1]]), len(ages))

    shape = shape_in(found)
    pm.Gamma("survivors", shape, shape / mean, observed=counted[found], dims="cohort")
    if unfound.any():
        limit = DETECTED_BILLIONS * spec.options.survey_scale / of(unfound, "lost_cohort")
        chance = from_jax(_chance_below)(shape_in(unfound), limit)
        pm.Bernoulli("none_found", chance, observed=np.ones(unfound.sum()), dims="lost_cohort")


def _chance_below(shape: Array, share_of_mean: Array) -> Array:
    return gammainc(shape, shape * share_of_mean).clip(1e-300, 1)
