"""The sources of data that the assessment can do without."""

from typing import Any, NamedTuple

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.refits import have_same_inputs
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.resolving import specify

_BY_AGE = ("capelin_survey", "capelin_at_age", "revised_at_age")
_COVARIATES = ("recruitment_covariates", "mortality_covariates", "growth_covariates")


class Case(NamedTuple):
    data: Dataset
    spec: Specification
    has_same_priors: bool = True  # A user's series has priors of its own, which go with it.


def without_each_source(data: Dataset, spec: Specification) -> dict[str, Case]:
    """By the name of the source. One that the fit does not use has no entry."""
    options = spec.options

    def changed(**change: Any) -> Specification:
        return specify(spec, {"options": change})

    older = {
        name: table[table.age > 1] if name in _BY_AGE else table for name, table in data.items()
    }
    cases = {
        "age 1 in the autumn survey": Case(
            Dataset(data.name, older, data.sources, data.notes), spec
        ),
        "the spawning surveys": Case(data, changed(spawning_survey=False)),
        "the cod stomachs": Case(data.only(name for name in data if name != "cod_stomachs"), spec),
        "the consumption series": Case(data, changed(consumption_series=False)),
        "herring": Case(data, changed(herring=False)),
        "temperature": Case(data, changed(temperature=False)),
    }
    whole = history_of(data, options)
    cases = {
        name: case
        for name, case in cases.items()
        if not have_same_inputs(whole, history_of(case.data, case.spec.options))
    }
    for name in options.indices:
        others = {index: of for index, of in options.indices.items() if index != name}
        cases[f"the index {name}"] = Case(data, changed(indices=others), has_same_priors=False)
    for name in dict.fromkeys(name for of in _COVARIATES for name in getattr(options, of)):
        others = {of: [one for one in getattr(options, of) if one != name] for of in _COVARIATES}
        cases[f"the covariate {name}"] = Case(data, changed(**others), has_same_priors=False)
    return cases
