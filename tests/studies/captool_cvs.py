"""The risk of the working group's method in `check risk`, if it is given wider survey CVs."""

from functools import partial

import numpy as np
import pandas as pd
from studies.toolkit import Results, figure, kept, study, table

import bayes_barents as bb
from bayes_barents.checks.risk import REPLICATES
from bayes_barents.checks.risk.operating_models import OPERATING_MODELS
from bayes_barents.checks.risk.trials import Trials
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.specification.resolving import specify

CVS = (0.3, 0.4, 0.5)


@steady_conditions()
def scored(cv: float) -> pd.DataFrame:
    """Without the assessment's fits, which do not depend on that CV."""
    stated = pd.DataFrame({"year": 2023, "age": range(1, 6), "cv": cv})
    data, spec = bb.load_data({"captool_survey_cv": stated}, base="public"), specify("assessment")
    trials, rng = Trials(spec, data, spec.sampler.seed, 200, 0.05), np.random.default_rng(1)
    return pd.DataFrame(
        {"model": number, **trials._by_captool(*trials.simulated(number, replicate), rng)}
        for number, model in enumerate(OPERATING_MODELS)
        for replicate in range(REPLICATES)
        if model.has_unbiased_survey
    )


@study("captool")
def captool_cvs() -> Results:
    rows = []
    for cv in CVS:
        found = kept(f"captool's risk with a CV of {cv}", partial(scored, cv))
        risks = 100 * found[found.captool_catch_kt > 0].groupby("model").captool_true_risk.mean()
        rows.append(
            (cv, f"{risks.min():.0f}–{risks.max():.0f}", figure(found.captool_catch_kt.mean()))
        )
    return {"risks": table(["Survey CV of each age", "Risk (%)", "Mean catch (kt)"], rows)}
