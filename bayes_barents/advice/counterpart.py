"""The working group's method on the data of an assessment, to stand beside its advice."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.advice.basis import Basis
from bayes_barents.advice.bridge import STEPS, steps_between
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.inference.resolving import resolved
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.captool.options import MODEL
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.remembering import remembered
from bayes_barents.runtime.replacing import replacements
from bayes_barents.specification.definition import Specification


class Beside(NamedTuple):
    basis: Basis  # of the working group's method
    steps: pd.Series  # in kt, from its advice to the assessment's


@steady_conditions()
def beside(own: Basis) -> Beside:
    """The working group's method under the same rule as this advice of an assessment."""
    fit = counterpart(own.spec, own.fit.data)
    other = Basis(fit, fit.spec, own.escapement, own.risk)
    both, rule = (other.projection, own.projection), (own.escapement, own.risk)

    def steps() -> np.ndarray:
        return steps_between(*both, *rule).set_index("step").change_kt[[*STEPS]].to_numpy()

    found = remembered(steps, [(one.drivers, one.survey_scale) for one in both], rule)
    return Beside(other, pd.Series(found, [*STEPS]))


def counterpart(spec: Specification, data: Dataset) -> Fit:
    """The default `captool` fit of what this assessment knew, or an error that says why not."""
    if replacements():
        raise InputError("Equations have been replaced, so they are not the working group's.")
    history = history_of(data, spec.options)
    changes = {"options": {"catch_split": spec.options.catch_split}}
    own, tables = resolved(MODEL, history.data, changes, None, None)
    if inputs_of(tables, own.options).year != history.years[-1]:
        raise InputError(f"There is no survey of {history.years[-1]} for it to start from.")
    return _fitted(own, tables)


def _fitted(spec: Specification, tables: Dataset) -> Fit:
    """With only what advice needs. A sheet, a report and a check may all ask for the same fit."""

    def draws() -> dict[str, Any]:
        from bayes_barents.inference.fitting import fitted  # which alone needs PyMC

        fit = fitted(spec, tables, None, progress=False)
        return {name: fit.group(name).to_dict("array") for name in ("posterior", "sample_stats")}

    groups = remembered(draws, spec.options, spec.priors, spec.sampler, dict(tables))
    idata = xr.DataTree.from_dict({name: xr.Dataset.from_dict(one) for name, one in groups.items()})
    return Fit(idata, spec, tables)
