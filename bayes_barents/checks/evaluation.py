"""What the checks that refit or reweight a whole fit return, and the past years that they rerun."""

import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.checks.result import CheckResult
from bayes_barents.datasets.dataset import mark_if_simulated
from bayes_barents.errors import InputError, NotConvergedError, require_kind
from bayes_barents.formatting import listing, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.inference.storage import holds
from bayes_barents.inference.summary import QUANTILES
from bayes_barents.models.assessment.data.history import FEWEST_SURVEYS, History, history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.runtime.deferred import deferred
from bayes_barents.runtime.files import StrPath, as_csv, write_bytes, write_csv
from bayes_barents.runtime.folders import (
    POSTERIOR_FILE,
    RECORD_FILE,
    claimed,
    refuse_folder_of_another,
    supersede,
)

Say = Callable[[str], None]
# An advice sheet needs this module, and no sampler.
refits = deferred("bayes_barents.inference.refitting", "refits")


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(CheckResult):
    """The result of a check. Make one with `check`.

    Attributes
    ----------
    passed
        The verdict, or None for a check that gives none.
    sentence, figures
        The scores in words, and as numbers by name.
    table
        The rows of KIND.csv.
    unconverged
        The refits that were left out, because they did not converge.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> result = bb.check("sensitivity", bb.fit("consumption"))
    >>> result.table.change[0]
    'As fitted'
    """

    kind: str
    fit: Fit
    estimates: pd.DataFrame
    figures: dict[str, Any]
    unconverged: Sequence[str] = ()

    def __repr__(self) -> str:
        return f"Evaluation({self.kind!r} on {self.fit.data.name!r}: {self.sentence})"

    def summary(self) -> pd.DataFrame:
        """The rows of summary.csv, with each refit or scenario as a `group`."""
        return self.estimates.copy()

    def save(self, folder: StrPath) -> Path:
        """Write KIND.csv, summary.csv and check.json. Other results move to superseded/."""
        folder = Path(folder)
        path, content = folder / f"{self.kind}.csv", as_csv(self.table)
        with claimed(folder):
            refuse_folder_of_another(folder, path.name)
            self._refuse_to_stand_beside_another_fit(folder)
            if not (path.is_file() and path.read_bytes() == content):
                supersede(
                    path, content, ("summary.csv", "report.html", "SIMULATED.txt", RECORD_FILE)
                )
            mark_if_simulated(folder, self.fit.data.notes.is_simulated)
            write_csv(folder / "summary.csv", self.estimates)
            write_bytes(folder / RECORD_FILE, json.dumps(self._record(), indent=1).encode())
        return folder

    def _record(self) -> dict[str, Any]:
        """What `export` needs beside the two tables."""
        given = dict(self.figures)
        if advice := given.get("advice"):
            given |= {"escapement": advice.escapement, "risk": advice.risk}
        # JSON cannot hold NumPy's own integers, in which a user may give the escapement.
        given |= {name: v.item() for name, v in given.items() if isinstance(v, np.number)}
        figures: dict[str, Any] = {n: v for n, v in given.items() if isinstance(v, float | int)}
        if is_held_out(self.kind, self.fit):
            figures["emulator"] = given["emulator"].to_dict("list")
        return {
            "fingerprint": self.fit.fingerprint,
            "name": self.name,
            "sentence": self.sentence,
            "passed": None if self.passed is None else bool(self.passed),
            "unconverged": [*self.unconverged],
            "figures": figures,
        }

    def _refuse_to_stand_beside_another_fit(self, folder: Path) -> None:
        beside = folder.parent / POSTERIOR_FILE
        if folder.name == self.kind and beside.exists() and not holds(beside, self.fit.fingerprint):
            raise InputError(
                f"{beside}: is not the fit that was checked, or has been replaced since. Repeat "
                "the check, or save it in another folder."
            )

    def require_converged(self) -> None:
        if self.unconverged:
            raise NotConvergedError(
                f"These refits have not converged: {listing(self.unconverged)}. The results are "
                "written, and leave them out. Fit again with more tuning and draws, and repeat."
            )


def is_held_out(kind: str, fit: Fit) -> bool:
    """The hindcast of a movement is a check of its own, on the years that the fit held out."""
    return (kind, fit.model) == ("hindcast", "movement")


def require_assessment(fit: Fit, kind: str) -> None:
    if fit.model != "assessment":
        raise InputError(f"The check '{kind}' needs a fit of assessment, not of {fit.model}.")


def history_to_peel(fit: Fit, kind: str, peels: int) -> History:
    """Refuses what would otherwise fail only after minutes of refits."""
    require_assessment(fit, kind)
    require_kind(peels, Integral, "The number of peels is a whole number, such as 5")
    history = history_of(fit.data, fit.spec.options)
    surveyed = history.years[~history.surveys.unsurveyed]
    most = history.years[-1] - surveyed[FEWEST_SURVEYS - 1]
    if not 1 <= peels <= most:
        raise InputError(
            f"{peels} peels cannot be made. A fit needs {FEWEST_SURVEYS} surveys, and this one has "
            f"{year_ranges(surveyed)}, so give {f'1 to {most}' if most else 'a longer series'}."
        )
    for year in peeled_years(history, peels)[0]:
        try:
            inputs_of(history_of(fit.data, fit.spec.options.model_copy(update={"last_year": year})))
        except InputError as error:
            possible = history.years[-1] - year - 1
            raise InputError(
                f"{peels} peels cannot be made{f'; give at most {possible}' * bool(possible)}. A "
                f"fit that ends in {year} would be refused: {error}"
            ) from error
    return history


def peeled_years(history: History, peels: int) -> tuple[list[int], list[int]]:
    """The calendar years before the last, latest first: those with a survey, and those without."""
    years, lacks = (of[-2::-1][:peels] for of in (history.years, history.surveys.unsurveyed))
    return years[~lacks].tolist(), years[lacks].tolist()


def reruns(fit: Fit, years: Sequence[int], measure: Callable[[Fit], Any], say: Say) -> list[Any]:
    if not years:
        raise InputError("None of those years has the surveys that it needs. Give more peels.")
    say(f"Refitting up to each of {year_ranges(years)}")
    return refits(fit, [{"last_year": year} for year in years], measure, say)


def summary_rows(fit: Fit, variables: Collection[str]) -> dict[str, list[Any]]:
    """In the plain form that the result of a piece has."""
    summary = fit.summary()
    return summary[summary.variable.isin(variables)].to_dict("list")


def statistics_of(draws: pd.DataFrame | pd.Series) -> dict[str, Any]:
    """The mean, sd and quantiles of summary.csv: of a series, or of each column of a table."""
    quantiles = {name: draws.quantile(level) for name, level in QUANTILES.items()}
    return {"mean": draws.mean(), "sd": draws.std(), **quantiles}


def as_group(rows: dict[str, list[Any]], group: str) -> pd.DataFrame:
    return pd.DataFrame(rows).astype({"year": "Int64"}).assign(group=group)


def left_out(unconverged: Sequence[str]) -> str:
    return f" Not converged, and left out: {listing(unconverged)}." * bool(unconverged)
