"""How often the assessment calls a real survey a surprise, and how its forecast matches a refit's.

It refits `public` up to each survey of 2003–2023, which takes about ten minutes.
"""

import numpy as np
import pandas as pd

import bayes_barents as bb
from bayes_barents.checks.surprise import check_surprise
from bayes_barents.inference.refitting import Refitter
from bayes_barents.specification.resolving import specify

YEARS = range(2003, 2024)


def measured(fit):
    posterior, check = fit.group("posterior"), check_surprise(fit)
    own, coming = (np.log(posterior[name]) for name in ("last_survey_forecast", "next_survey"))
    row = {name: float(value) for name, value in check.table.iloc[0].items()}
    return row | {
        "converged": fit.converged,
        "is_surprise": not check.passed,
        "own_sd": float(own.std()),
        "refit_sd": float(coming.std()),
        "refit_low": float(np.exp(coming.quantile(0.025))),
        "refit_q50": float(np.exp(coming.median())),
        "refit_high": float(np.exp(coming.quantile(0.975))),
    }


if __name__ == "__main__":
    refitter = Refitter(specify("assessment"), bb.load_data("public"))
    rows = [measured(refitter.refit({"last_year": year})) for year in YEARS]
    table = pd.DataFrame(rows, index=YEARS)
    # The refit that has not seen a survey is that of the year before.
    refits = table.columns[table.columns.str.startswith("refit")]
    table[refits] = table[refits].shift()
    table = table.iloc[1:]
    print(table.round(2).to_string())
    print("Surprises:", [*table.index[table.is_surprise]])
    is_outside = ~table.observed_kt.between(table.refit_low, table.refit_high)
    print("Outside the refits' intervals:", [*table.index[is_outside]])
    miss, pull = (np.log(table[name] / table.refit_q50) for name in ("observed_kt", "q50"))
    print(f"Share of the way to the survey: {miss @ pull / (miss @ miss):.2f}")
    print(f"Width against the refits': {(table.own_sd / table.refit_sd).median():.2f}")
