"""`Fit`: a posterior, with all that is needed to judge, reuse and repeat it."""

import json
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from bayes_barents.datasets.dataset import SIMULATED, Dataset, mark_if_simulated
from bayes_barents.errors import InputError, NotConvergedError, require_kind, unknown_name
from bayes_barents.formatting import notebook_table, shortlist
from bayes_barents.inference import integrity, storage
from bayes_barents.inference.convergence import Criterion, criteria
from bayes_barents.inference.for_arviz import for_arviz
from bayes_barents.inference.summary import summarise, tidy_draws
from bayes_barents.runtime.files import StrPath, write_bytes, write_csv
from bayes_barents.runtime.folders import (
    CHECKS,
    EXPORT_FOLDER,
    POSTERIOR_FILE,
    RECORD_FILE,
    claimed,
    refuse_folder_of_another,
    supersede,
)
from bayes_barents.specification.definition import Quantity, Specification
from bayes_barents.specification.extensions import extension_caution
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.revisions import older_revision_caution
from bayes_barents.specification.usage import unused

_APPROXIMATE_FILE = "APPROXIMATE.txt"
# Made from a fit, and misleading beside another.
_DERIVED_FILES = (
    *("advice.csv", "advice.html", "advice.xml", "report.html", "summary.csv", "SIMULATED.txt"),
    *("uncertainty.csv", _APPROXIMATE_FILE, EXPORT_FOLDER),
    *(
        f"{kind}/{name}"
        for kind in CHECKS
        for name in ("report.html", "summary.csv", f"{kind}.csv", "SIMULATED.txt", RECORD_FILE)
    ),
)


class Fit:
    """A model's posterior, with all that went into it. Make one with `fit` or `load_fit`.

    Attributes
    ----------
    idata
        ArviZ's groups, as an `xarray.DataTree`.
    spec
        The whole specification: options, priors, sampler and revision. Its `extension` names
        anything that a user's script added or changed.
    data
        The tables that the model read.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> fit = bb.fit("recruitment")
    >>> fit.converged
    True
    >>> list(fit.draws("max_recruitment"))
    ['chain', 'draw', 'year', 'group', 'value']
    """

    def __init__(
        self,
        idata: xr.DataTree,
        spec: Specification,
        data: Dataset,
        summary: pd.DataFrame | None = None,
    ) -> None:
        self.idata = idata
        self.spec = spec
        self.data = data
        self._stored_diagnostics: pd.DataFrame | None = None
        if summary is not None:  # the sampler has just made it
            self._summary = summary

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        mark = ", an approximation" * bool(self.approximation)
        return f"Fit({self.model!r} on {self.data.name!r}, {state}{mark})"

    @property
    def model(self) -> str:
        return self.spec.model

    @property
    def approximation(self) -> str:
        """What must be said if this fit only approximates its method, and otherwise nothing."""
        return definition_of(self.spec).approximation(self.data)

    def group(self, name: str) -> xr.Dataset:
        """One group of `idata`, such as "posterior"."""
        return self.idata.children[name].to_dataset()

    @property
    def observations(self) -> dict[str, Quantity]:
        """The observed variables that predictive checks and LOO look at."""
        known, present = definition_of(self.spec).observations, self.group("observed_data")
        own = map(str, present) if self.spec.users_model else self.spec.extension.added
        labelled = {**known, **{name: Quantity(name) for name in own}}
        return {name: quantity for name, quantity in labelled.items() if name in present}

    @cached_property
    def unused(self) -> list[str]:
        """The options and priors that were changed to no effect, as `--set` names them."""
        return unused(self.spec, self.data, {*map(str, self.group("posterior"))})

    def draws(self, name: str) -> pd.DataFrame:
        """One variable's posterior draws, as a tidy table.

        Parameters
        ----------
        name
            A variable of the posterior, as in the column `variable` of `summary`.

        Returns
        -------
        pandas.DataFrame
            With the columns chain, draw, year, group and value. The year and the group are as in
            `summary`, and are empty where the variable has none.
        """
        require_kind(name, str, "Draws are of one variable, such as 'spawning_biomass'")
        posterior = self.group("posterior")
        if name not in posterior:
            raise unknown_name("variable", name, sorted(map(str, posterior)))
        return tidy_draws(posterior[name])

    def to_arviz(self) -> Any:
        """The fit as the installed ArviZ takes it, for its functions with no further argument.

        Its posterior has the reported variables that vary, and the log likelihoods of all
        observations are joined into one variable, as `loo` and `compare` need. ArviZ 1 refuses to
        plot more than 40 numbers, so there a larger posterior is cut to its last year and its
        leading variables. That version also takes `idata`, which has them all.

        Returns
        -------
        arviz.InferenceData or xarray.DataTree
            The first with ArviZ 0.x, and the second from ArviZ 1.0.
        """
        if not definition_of(self.spec).can_be_compared(self.spec.options):
            warnings.warn(
                "This fit's likelihood is no true density of observed data, so "
                "ArviZ's `loo` and `compare` mean nothing for it.",
                stacklevel=2,
            )
        return for_arviz(self.idata, [*self.observations])

    def _repr_html_(self) -> str:
        summary = self._summary
        main = [name for name, v in self.group("posterior").items() if v.attrs.get("main")]
        rows = summary[summary.variable.isin(main)]
        latest = rows.year.isna() | (rows.year == rows.groupby("variable").year.transform("max"))
        shown = ["variable", "year", "group", "unit", "q05", "q50", "q95", "r_hat", "ess_bulk"]
        notes = [SIMULATED] * self.data.notes.is_simulated + extension_caution(self.spec)
        notes += filter(None, [self.approximation])
        notes += older_revision_caution(self.model, self.spec.revision)
        notes.append("These are the main quantities in their last year. summary() has them all.")
        return notebook_table(repr(self), rows.loc[latest.fillna(True), shown], notes)

    def summary(self) -> pd.DataFrame:
        """The rows of summary.csv. q05 to q95 is the 90% interval."""
        return self._summary.copy()

    @cached_property
    def _summary(self) -> pd.DataFrame:
        return summarise(self.group("posterior"), self._stored_diagnostics)

    @property
    def convergence(self) -> list[Criterion]:
        return criteria(self._summary, int(self.group("sample_stats").diverging.sum()))

    @property
    def converged(self) -> bool:
        return all(criterion.passed for criterion in self.convergence)

    @property
    def extensions(self) -> list[str]:
        """What the sampler did beyond its settings in order to converge."""
        return json.loads(self.idata.attrs["extensions"])

    @property
    def fingerprint(self) -> str:
        """A short checksum of the draws, which ties a report or an advice sheet to its fit."""
        return integrity.fingerprint(self.group("posterior"))

    def require_converged(self, consequence: str) -> None:
        failures = [f"{c.requirement}: {c.finding}" for c in self.convergence if not c.passed]
        if failures:
            raise NotConvergedError(
                f"The {self.model} fit has not converged, so {consequence}. It fails "
                f"{'; '.join(failures)}. Fit again with more tuning and draws (in two chains or "
                "more), or a higher "
                "sampler.target_accept; if divergences remain, look for a prior that conflicts "
                "with the data."
            )

    def save(self, folder: StrPath) -> Path:
        """Write posterior.nc and summary.csv. Another fit that was there moves to superseded/."""
        folder = Path(folder)
        path = folder / POSTERIOR_FILE
        marks = {"fingerprint": self.fingerprint, "converged": int(self.converged)}
        marks |= {"approximation": self.approximation} if self.approximation else {}
        content = storage.as_bytes(self.idata, self.spec, self.data, self._summary, marks)
        with claimed(folder):
            refuse_folder_of_another(folder, POSTERIOR_FILE)
            if storage.holds(path, self.fingerprint):
                write_bytes(path, content)
            else:
                supersede(path, content, _DERIVED_FILES)
            mark_if_simulated(folder, self.data.notes.is_simulated)
            mark_if_approximate(folder, self.approximation)
            write_csv(folder / "summary.csv", self.summary())
        return folder


def mark_if_approximate(folder: Path, approximation: str) -> None:
    """A CSV file has no place to say so itself."""
    if approximation:
        write_bytes(folder / _APPROXIMATE_FILE, f"{approximation}\n".encode())
    else:
        (folder / _APPROXIMATE_FILE).unlink(missing_ok=True)


def load_fit(path: StrPath) -> Fit:
    """Open a saved fit.

    Parameters
    ----------
    path
        The folder that it was saved in, or its posterior.nc.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import bayes_barents as bb
    >>> folder = bb.fit("recruitment").save("out/recruitment")
    >>> bb.load_fit(folder).model
    'recruitment'
    """
    path = Path(path)
    inner = [fit.parent for fit in sorted(path.glob(f"*/{POSTERIOR_FILE}"))]
    if inner and not (path / POSTERIOR_FILE).exists():
        raise InputError(f"{path}: is not one fit. Give one of its folders: {shortlist(inner)}.")
    idata, spec, data, diagnostics = storage.read(path / POSTERIOR_FILE if path.is_dir() else path)
    fit = Fit(idata, spec, data)
    fit._stored_diagnostics = diagnostics
    return fit


def is_saved_fit(path: StrPath) -> bool:
    return Path(path).suffix == ".nc" or Path(path, POSTERIOR_FILE).is_file()
