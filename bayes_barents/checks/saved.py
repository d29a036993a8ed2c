"""The checks that were run on a saved fit, read back from beside it."""

import json
from pathlib import Path

import pandas as pd

from bayes_barents.advice.rule import advise
from bayes_barents.checks.evaluation import Evaluation, is_held_out
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.runtime.folders import CHECKS, RECORD_FILE

_WITH_ADVICE = ("sensitivity", "leave-out")


def saved_checks(fit_folder: Path, fit: Fit) -> list[Evaluation]:
    """But for the residuals, which are quicker to work out again."""
    kinds = (k for k in CHECKS if k != "residuals" and (fit_folder / k / f"{k}.csv").exists())
    return [_saved(fit_folder / kind, kind, fit) for kind in kinds]


def _saved(folder: Path, kind: str, fit: Fit) -> Evaluation:
    remedy = f"Run `check {kind}` again, or remove that folder."
    try:
        record = json.loads((folder / RECORD_FILE).read_bytes())
        table, summary = (pd.read_csv(folder / name) for name in (f"{kind}.csv", "summary.csv"))
        summary = summary.astype({"year": "Int64"}).fillna({"group": "", "unit": ""})
        figures, is_own = dict(record["figures"]), record["fingerprint"] == fit.fingerprint
        verdict = (record["name"], record["passed"], record["sentence"])
        rule = (figures["escapement"], figures["risk"]) if kind in _WITH_ADVICE else None
        unconverged = record["unconverged"]
        if is_held_out(kind, fit):
            figures["emulator"] = pd.DataFrame(figures["emulator"])
    except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{folder}: is damaged, or of an earlier version. {remedy}") from error
    if not is_own:
        raise InputError(f"{folder}: is the check of another fit. {remedy}")
    if rule:
        figures["advice"] = advise(fit, *rule, catches=[])
    return Evaluation(*verdict, table, kind, fit, summary, figures, unconverged)
