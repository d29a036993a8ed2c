"""How the last year's estimates are revised as surveys are added."""

from typing import Any

import pandas as pd

from bayes_barents.checks.evaluation import (
    Evaluation,
    Say,
    as_group,
    history_to_peel,
    left_out,
    peeled_years,
    reruns,
    summary_rows,
)
from bayes_barents.formatting import counted, signed, year_ranges
from bayes_barents.inference.result import Fit

# Each quantity's latest estimate that is no forecast, in years before the last survey.
LAGS = {"spawning_biomass": 0, "maturing_biomass": 0, "recruitment": 2, "natural_mortality": 1}
RHO_LIMITS = (-0.22, 0.30)  # the rule of thumb for short-lived fish
_JUDGED = ("spawning_biomass", "maturing_biomass")


def check_retro(fit: Fit, peels: int, say: Say) -> Evaluation:
    years, unsurveyed = peeled_years(history_to_peel(fit, "retro", peels), peels)
    whole = as_group(summary_rows(fit, LAGS), "all years")
    final = whole.set_index(["variable", "year"]).q50
    estimates, rows = [whole], []
    for last, (series, converged) in zip(years, reruns(fit, years, _measured, say), strict=True):
        estimates.append(as_group(series, f"up to {last}"))
        own = estimates[-1].set_index(["variable", "year"])
        for name, lag in LAGS.items():
            then, now = own.loc[name, last - lag], final[name, last - lag]
            rows.append((last, name, last - lag, then.q05, then.q50, then.q95, now, converged))
    columns = ["last_year", "variable", "year", "q05", "q50", "q95", "final", "converged"]
    table = pd.DataFrame(rows, columns=columns)
    table["revision"] = table.q50 / table.final - 1
    rho = mohns_rho(table)
    unconverged = [f"up to {year}" for year in table.last_year[~table.converged].unique()]
    passed, sentence = None, "No peel has converged."
    if rho:
        passed = all(RHO_LIMITS[0] <= rho[name] <= RHO_LIMITS[1] for name in _JUDGED)
        sentence = (
            f"Over {counted(len(years) - len(unconverged), 'peel')}, Mohn's rho is "
            f"{signed(rho['spawning_biomass'])} for the spawning biomass and "
            f"{signed(rho['maturing_biomass'])} for the maturing stock. "
            f"{'Both are' if passed else 'Not both are'} within the customary "
            f"{signed(RHO_LIMITS[0])} to {signed(RHO_LIMITS[1])}.{left_out(unconverged)}"
        )
    if unsurveyed:
        sentence += f" No peel ends in {year_ranges(unsurveyed)}, which had no survey."
    summary = pd.concat(estimates, ignore_index=True)
    return Evaluation(
        "Retrospective", passed, sentence, table, "retro", fit, summary, rho, unconverged
    )


def mohns_rho(table: pd.DataFrame) -> dict[str, float]:
    """The mean share by which a converged peel's last median exceeds the whole fit's."""
    return table[table.converged].groupby("variable", sort=False).revision.mean().to_dict()


def _measured(peel: Fit) -> tuple[dict[str, list[Any]], bool]:
    return summary_rows(peel, LAGS), peel.converged
