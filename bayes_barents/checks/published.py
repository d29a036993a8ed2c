"""A paper's point estimates beside the posterior."""

import numpy as np
import pandas as pd

from bayes_barents.checks.result import CheckResult
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import elements
from bayes_barents.specification.registry import definition_of


def check_published(fit: Fit, forecast: pd.DataFrame | None = None) -> CheckResult:
    """No verdict: a disagreement with a paper is a finding, not a fault."""
    definition = definition_of(fit.spec)
    printed = {(p.variable, p.year, p.group): p for p in definition.published(fit.spec.options)}
    table = pd.DataFrame(
        [
            (
                e.variable,
                e.year,
                e.group,
                e.label,
                e.unit,
                printed[key].value,
                printed[key].is_input or e.is_constant,
                *np.quantile(e.values, [0.05, 0.5, 0.95]),
            )
            for e in elements(fit.group("posterior"))
            if (key := (e.variable, e.year, e.group)) in printed
        ],
        columns=[
            "variable",
            "year",
            "group",
            "label",
            "unit",
            "paper",
            "is_input",
            "q05",
            "q50",
            "q95",
        ],
    )
    if forecast is not None:
        put_forecast(table, forecast)
    table["inside"] = table.paper.between(table.q05, table.q95)
    tested = table[~table.is_input.astype(bool)]
    sentence = (
        f"{tested.inside.sum()} of the {len(tested)} estimates of {definition.paper} lie inside "
        "the 90% intervals."
    )
    return CheckResult("The paper beside the posterior", None, sentence, table)


def put_forecast(table: pd.DataFrame, forecast: pd.DataFrame) -> None:
    """The coming winter's quantiles, by variable and year, take the place of the posterior's."""
    for (name, year), quantiles in forecast.iterrows() if len(table) else ():
        is_same = ((table.variable == name) & (table.year == year)).fillna(False)
        table.loc[is_same, quantiles.index] = quantiles.to_numpy()
