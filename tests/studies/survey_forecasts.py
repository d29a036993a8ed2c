"""How often the assessment calls a real survey a surprise, and how its forecast matches a refit's.

It makes short fits of `public` up to each survey of 2003–2023, which takes about ten minutes.
"""

import numpy as np
import pandas as pd

import bayes_barents as bb
from bayes_barents.checks.surprise import check_surprise
from bayes_barents.inference.refitting import Refitter
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify

YEARS = range(2003, 2024)
DATA = bb.load_data("public")
SPEC = specify("assessment", {"sampler": {"chains": 2, "draws": 600, "max_extensions": 0}})
REFITTER = Refitter(SPEC, DATA)


def measured(year: int, factor: float = 1) -> dict[str, float]:
    """With that year's survey multiplied by `factor`."""
    tables = dict(DATA)
    for name in ("capelin_survey", "capelin_at_age", "capelin_maturing"):
        column = "biomass_kt" if name == "capelin_maturing" else "number_billions"
        tables[name].loc[tables[name].year == year, column] *= factor
    spec = specify(SPEC, {"options": {"last_year": year}})
    quantities = definition_of(spec).quantities(spec.options)
    fit = REFITTER.fit(spec, bb.Dataset("public", tables, DATA.sources), quantities)
    check, coming = check_surprise(fit), fit.group("posterior").next_survey
    refit = zip(("low", "q50", "high"), np.quantile(coming, [0.025, 0.5, 0.975]), strict=True)
    row = {**check.table.iloc[0], "is_surprise": not check.passed}
    print(f"{year} × {factor:g}: {check.sentence}", flush=True)
    return row | {f"refit_{name}": kt for name, kt in refit}


for year in (2019, 2023):
    for factor in (10, 0.1):
        measured(year, factor)
table = pd.DataFrame(map(measured, YEARS), index=YEARS)
# The refit that has not seen a survey is that of the year before.
refits = table.columns[table.columns.str.startswith("refit")]
table[refits] = table[refits].shift()
table = table.iloc[1:]
print(table.round(2).to_string())
print("Surprises:", [*table.index[table.is_surprise]])
is_outside = ~table.observed_kt.between(table.refit_low, table.refit_high)
print("Outside the refits' intervals:", [*table.index[is_outside]])
# A refit does not know that the survey of 2022 would miss an area.
table = table.drop(2022)
miss, pull = (np.log(table[name] / table.refit_q50) for name in ("observed_kt", "q50"))
print(f"Share of the way to the survey: {miss @ pull / (miss @ miss):.2f}")
widths = np.log(table.high_kt / table.low_kt) / np.log(table.refit_high / table.refit_low)
print(f"Width against the refits': {widths.median():.2f}")
