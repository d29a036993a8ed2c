"""How the last year's estimates are revised as surveys are added."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.advice.standard_graphs import RetroRecord
from bayes_barents.checks.evaluation import (
    Evaluation,
    Say,
    as_group,
    history_to_peel,
    left_out,
    peeled_years,
    reruns,
)
from bayes_barents.errors import InputError
from bayes_barents.formatting import counted, signed, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.arrays import AGE_LABELS

AGE_1 = "recruitment_at_age_1"  # dated by the survey, as ICES has it
# Each quantity's latest estimate that is no forecast, in years before the last survey.
LAGS = {
    "spawning_biomass": 0,
    "maturing_biomass": 0,
    "recruitment": 2,
    "natural_mortality": 1,
    AGE_1: 0,
}
RHO_LIMITS = (-0.22, 0.30)  # the rule of thumb for short-lived fish
_JUDGED = ("spawning_biomass", "maturing_biomass")


def check_retro(fit: Fit, peels: int, say: Say) -> Evaluation:
    years, unsurveyed = peeled_years(history_to_peel(fit, "retro", peels), peels)
    whole = as_group(_series(fit), "all years")
    final = whole.set_index(["variable", "year"]).q50
    estimates, rows = [whole], []
    for last, (series, converged) in zip(years, reruns(fit, years, _measured, say), strict=True):
        estimates.append(as_group(series, f"up to {last}"))
        own = estimates[-1].set_index(["variable", "year"])
        # An older fit has no numbers at age.
        for name, lag in ((name, lag) for name, lag in LAGS.items() if name in final):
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
        at_age_1 = f", and {signed(rho[AGE_1])} at age 1" if AGE_1 in rho else ""
        sentence = (
            f"Over {counted(len(years) - len(unconverged), 'peel')}, Mohn's rho is "
            f"{signed(rho['spawning_biomass'])} for the spawning biomass and "
            f"{signed(rho['maturing_biomass'])} for the maturing stock. "
            f"{'Both are' if passed else 'Not both are'} within the customary "
            f"{signed(RHO_LIMITS[0])} to {signed(RHO_LIMITS[1])}. For recruitment it is "
            f"{signed(rho['recruitment'])} at age 2{at_age_1}.{left_out(unconverged)}"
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
    return _series(peel), peel.converged


def _series(fit: Fit) -> dict[str, list[Any]]:
    summary = fit.summary()
    is_age_1 = (summary.variable == "numbers_at_age") & (summary.group == AGE_LABELS[0])
    summary = summary.assign(variable=summary.variable.mask(is_age_1, AGE_1))
    return summary[summary.variable.isin(LAGS)].to_dict("list")


def retro_record(table: pd.DataFrame, fit: Fit, recruitment_age: int) -> RetroRecord | None:
    """For ICES, from the rows of retro.csv. None if no peel converged, or they lack that age."""
    whole = as_group(_series(fit), "").set_index(["variable", "year"]).q50
    final = whole.reindex(pd.MultiIndex.from_frame(table[["variable", "year"]]))
    if not np.allclose(final, table.final, rtol=1e-4):
        raise InputError("The retrospective is of another fit. Run `check retro` on this one.")
    rho, recruits = mohns_rho(table), AGE_1 if recruitment_age == 1 else "recruitment"
    if recruits not in rho:
        return None
    peels = table.last_year[table.converged].nunique()
    return RetroRecord(peels, rho["spawning_biomass"], rho[recruits])


def saved_retro_record(folder: Path, fit: Fit, recruitment_age: int) -> RetroRecord | None:
    """From where `check retro` writes beside a fit, if it has been run."""
    path = folder / "retro" / "retro.csv"
    if not path.is_file():
        return None
    try:
        types = {"year": int, "final": float, "revision": float, "converged": bool}
        return retro_record(pd.read_csv(path, dtype=types), fit, recruitment_age)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (OSError, ValueError, KeyError, AttributeError) as error:
        raise InputError(f"{path}: cannot be read. Run `check retro` again.") from error
