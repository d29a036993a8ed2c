"""How often the assessment calls a real survey a surprise, and how its forecast matches a refit's.

It makes short fits of `public` up to each survey of 2003–2023, which takes about ten minutes.
"""

from functools import cache, partial

import numpy as np
import pandas as pd
from studies.toolkit import Results, figure, kept, loaded, study, table

import bayes_barents as bb
from bayes_barents.checks.result import NotComputed
from bayes_barents.checks.surprise import check_surprise
from bayes_barents.inference.refitting import Refitter
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify

YEARS = range(2003, 2024)
SHORT = {"chains": 2, "draws": 600, "max_extensions": 0}
# The last survey with lengths, and the last of all.
SPOILT_YEARS, FACTORS = (2019, 2023), (10, 0.1)
# A refit does not know that this survey would miss an area.
PARTIAL_SURVEY = 2022
AMOUNTS = {
    "capelin_survey": "number_billions",
    "capelin_at_age": "number_billions",
    "capelin_maturing": "biomass_kt",
}
OF_REFITS = ["refit_low", "refit_q50", "refit_high"]


@cache
def refitter() -> Refitter:
    return Refitter(specify("assessment", {"sampler": SHORT}), loaded("public"))


def measure(year: int, factor: float) -> dict[str, float]:
    """The check of that year's survey times `factor`, and the same fit's forecast of the next."""
    data = loaded("public")
    tables = {name: rows.copy() for name, rows in data.items()}
    for name, column in AMOUNTS.items():
        tables[name].loc[tables[name].year == year, column] *= factor
    spec = specify("assessment", {"sampler": SHORT, "options": {"last_year": year}})
    quantities = definition_of(spec).quantities(spec.options)
    fit = refitter().fit(spec, bb.Dataset("public", tables, data.sources), quantities)
    check = check_surprise(fit)
    if check is None or isinstance(check, NotComputed):
        raise ValueError(f"The survey of {year} × {factor:g} has no forecast.")
    print(f"{year} × {factor:g}: {check.sentence}", flush=True)
    coming = np.quantile(fit.group("posterior").next_survey, [0.025, 0.5, 0.975])
    row = {**check.table.iloc[0], "is_surprise": not check.passed}
    return row | dict(zip(OF_REFITS, coming, strict=True))


def measured(year: int, factor: float = 1) -> dict[str, float]:
    return kept(f"survey forecast of {year} × {factor}, {SHORT}", partial(measure, year, factor))


@study("assessment")
def survey_forecasts() -> Results:
    spoilt = [measured(year, factor)["is_surprise"] for year in SPOILT_YEARS for factor in FACTORS]
    real = pd.DataFrame(map(measured, YEARS), index=YEARS)
    # The refit that has not seen a survey is that of the year before.
    real[OF_REFITS] = real[OF_REFITS].shift()
    real = real.iloc[1:]
    surprises = "; ".join(
        f"{row.Index}, with {figure(row.observed_kt)} kt against a forecast of {figure(row.q50)} kt"
        for row in real[real.is_surprise].itertuples()
    )
    outside = real.index[~real.observed_kt.between(real.refit_low, real.refit_high)]
    whole = real[real.index != PARTIAL_SURVEY]
    miss, pull = (np.log(whole[name] / whole.refit_q50) for name in ("observed_kt", "q50"))
    spans = whole.high_kt / whole.low_kt
    widths = np.log(spans) / np.log(whole.refit_high / whole.refit_low)
    rows = {
        f"Which of the {len(real)} surveys of {real.index[0]}–{real.index[-1]} are flagged?": (
            surprises or "None"
        ),
        "Which lie outside the 95% interval of the refit?": ", ".join(map(str, outside)) or "None",
        f"Is the survey of {' or '.join(map(str, SPOILT_YEARS))} flagged when it is made ten times "
        "too large or too small?": f"In {sum(spoilt)} of {len(spoilt)} cases",
        "What is the interval's upper bound divided by its lower, in the median year?": figure(
            spans.median()
        ),
        "How wide is the interval on the log scale, relative to the refit's?": figure(
            widths.median(), 2
        ),
        "How far does the median lie from the refit's median toward the survey?": (
            f"{figure(100 * (miss @ pull) / (miss @ miss))}% of the way"
        ),
    }
    return {"measures": table(["Question", "Result"], rows.items(), labels=2)}
