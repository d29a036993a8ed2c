"""The posterior ogive against the limits that the surveys and the catch set."""

import jax
import numpy as np
import pandas as pd

from bayes_barents.checks.result import CheckResult
from bayes_barents.formatting import counted, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.maturation.admissible import limits
from bayes_barents.models.maturation.data.september import maturing, on_grid, surveys_by_length

_DRAWS = 1000
_OGIVE = ("maturation_intensity", "length_at_maturity", "sex_length_gap", "male_excess")
_UNLIKELY = 0.05
_maturity = jax.jit(jax.vmap(maturing, (None, 0, 0, 0, 0)))


def check_admissible(fit: Fit) -> CheckResult | None:
    """`met` is the share of draws whose own ogives keep a limit. None if the data set no limits.

    There is no verdict, for the limits take the surveys as exact.
    """
    if not (found := limits(fit.data)):
        return None
    posterior = fit.group("posterior").stack(sample=("chain", "draw")).transpose("sample", ...)
    posterior = posterior.isel(
        sample=slice(None, None, max(posterior.sizes["sample"] // _DRAWS, 1))
    )
    ogive = [
        posterior[name].to_numpy()
        if name in posterior
        else np.full(posterior.sizes["sample"], fit.spec.priors[name].quantile(0.5))
        for name in _OGIVE
    ]
    maturity = {
        year: np.asarray(_maturity(on_grid(survey, survey.number_billions)[None], *ogive)[0])[:, 0]
        for year, survey in surveys_by_length(fit.data).items()
    }
    table = pd.DataFrame(
        {
            "year": limit.year,
            "sex": limit.sex,
            "limit": f"min_{limit.age}" if limit.age else "max",
            "length_cm": limit.length(),
            "met": (limit.surplus(maturity[limit.year]) >= 0).mean(),
            "catch_is_assumed": limit.catch_is_assumed,
        }
        for limit in found
    )
    broken = table[table.met < _UNLIKELY]
    sentence = f"The data set {counted(len(table), 'limit')} on the length at maturity."
    for is_upper, fault in (
        (True, "too few mature for the winter's catch"),
        (False, "too few stay immature for next year's survey"),
    ):
        if len(years := broken.year[(broken.limit == "max") == is_upper]):
            sentence += f" By over 95% of draws, {fault} after the surveys of {year_ranges(years)}."
    if broken.empty:
        sentence += " None of them is clearly broken by the posterior."
    return CheckResult("The admissible range", None, sentence, table)
