"""The other forms that a fit's data allow, and the options that make no difference to it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.models.assessment.data.covariates import COVARIATES
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.assessment.inputs import inputs_of, named_arrays
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.quantities import switched_off
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.resolving import changed, specify

_LOOSE_CATCH_ERROR = 0.25
# They hold even where they cut nothing off, and a hindcast reads them later.
_OF_RERUNS = ("options.first_year", "options.last_year", "options.coming_cod")


def alternatives(data: Dataset, options: Options) -> dict[str, dict[str, Any]]:
    """Each structural option turned over, where the data allow it and it changes anything."""
    tried, found = [_arrays(data, options)], {}
    for label, change in _changes(options):
        try:
            other = _arrays(data, options.model_copy(update=change))
        except InputError:
            continue
        if not any(_are_same(one, other) for one in tried):
            found[label] = change
            tried.append(other)
    return found


def idle(data: Dataset, spec: Specification) -> list[str]:
    """The options whose default gives the same inputs, and the priors of parts that are off."""
    options, default = (
        spec.options,
        specify({"model": spec.model, "revision": spec.revision}).options,
    )

    def is_idle(name: str) -> bool:
        try:
            other = _arrays(data, options.model_copy(update={name: getattr(default, name)}))
        except InputError:
            return False
        return _are_same(_arrays(data, options), other)

    names = (name for name in changed(spec, Options.model_fields) if name not in _OF_RERUNS)
    return [
        *(key for key in names if is_idle(key.removeprefix("options."))),
        *(f"priors.{name}" for name in switched_off(options)),
    ]


def have_same_inputs(one: History, other: History) -> bool:
    return _are_same(named_arrays(inputs_of(one)), named_arrays(inputs_of(other)))


def _arrays(data: Dataset, options: Options) -> dict[str, np.ndarray]:
    return named_arrays(inputs_of(history_of(data, options)))


def _are_same(one: dict[str, np.ndarray], other: dict[str, np.ndarray]) -> bool:
    return one.keys() == other.keys() and all(np.array_equal(one[n], other[n]) for n in one)


def _changes(options: Options) -> Iterator[tuple[str, dict[str, Any]]]:
    """First come those that the level of SSB rests on."""
    usual = specify("assessment").options.survival_evidence_from
    for since, when in (
        ("first", "in every year"),
        (usual, f"from {usual}"),
        ("never", "in no year"),
    ):
        yield f"Survival is evidence {when}", {"survival_evidence_from": since}
    yield _turned_over(options, "spawning_survey", "the spawning surveys")
    if options.catch_error < _LOOSE_CATCH_ERROR:
        yield "Past catches tell little of the stock", {"catch_error": _LOOSE_CATCH_ERROR}
    if options.first_year == "auto":
        yield f"The series starts in {usual - 1}", {"first_year": usual - 1}
    other_series = "main" if options.survey_series == "revised" else "revised"
    yield f"The {other_series} survey series", {"survey_series": other_series}
    yield "Predation of type II", {"predation": "type_2"}
    yield "Predation of type III", {"predation": "type_3"}
    if options.ogive == "fitted":
        yield "Knife edge at 14 cm", {"ogive": "14_cm"}
    else:
        yield "Fitted ogive", {"ogive": "fitted"}
    yield "Cod twice as uncertain", {"cod_cv": min(2 * options.cod_cv, 2.0)}
    yield "Without the user's indices", {"indices": {}}
    own = (f"{process}_covariates" for process in ("recruitment", "mortality", "growth"))
    yield "Without the user's covariates", {option: [] for option in own}
    for name in (*COVARIATES, "consumption_series"):
        yield _turned_over(options, name, name.replace("_", " "))


def _turned_over(options: Options, name: str, words: str) -> tuple[str, dict[str, Any]]:
    is_on = getattr(options, name)
    return f"{'Without' if is_on else 'With'} {words}", {name: not is_on}
