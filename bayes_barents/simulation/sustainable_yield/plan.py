"""What `simulate yield` is asked for, and which fits it must make for that."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from pydantic import Field

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.datasets.papers import paper_table
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.inference.result import Fit
from bayes_barents.models import cohort
from bayes_barents.models.cohort.options import SurveyOptions
from bayes_barents.models.recruitment import printed_curve
from bayes_barents.models.recruitment.options import Options as StockOptions
from bayes_barents.simulation.planning import (
    own_options,
    refuse_changes_to,
    require_reusable,
    with_seed,
)
from bayes_barents.simulation.sustainable_yield.draws import MODELS
from bayes_barents.specification.definition import Published, Settings, Specification
from bayes_barents.specification.priors import FIXED
from bayes_barents.specification.resolving import specify

# The paper's §5: an option, and its value in that case.
CASES = {"survey_scale": 1.5, "spawner_mortality": 0.1, "spawning_survival": 0.5}
UNCHANGED = {"survey_scale": 1, "spawner_mortality": "same", "spawning_survival": 0}
_WITHOUT_REFIT = "spawning_survival"
_NONE_RETURN = {
    "returning_share": {"dist": FIXED, "c": 0, "why": "As in Hamre and Tjelmeland (1982)."}
}


class Options(Settings):
    draws: int = Field(ge=20, le=100_000)
    years: int = Field(ge=10, le=10_000)
    spawning_survival: float = Field(ge=0, le=1)
    limit: float = Field(ge=0)
    parameters: Literal["posterior", "paper"]
    typical_year: Literal["mean", "median"]
    cases: list[Literal["survey_scale", "spawner_mortality", "spawning_survival"]] | Literal["auto"]


@dataclass(frozen=True)
class Plan:
    options: Options
    spec: Specification  # of the stock fit, which is to be made unless it is among `given`
    given: Mapping[str, Fit]  # by model
    data: Dataset
    cases: Sequence[str] = ()

    @property
    def settings(self) -> dict[str, Any]:
        """The options that the paper's cases change."""
        stated = self.spec.options.model_dump() | self.options.model_dump()
        return {name: stated[name] for name in CASES}

    def spec_for(self, case: str | None) -> Specification:
        spec = specify(self.spec, {"options": {case: CASES[case]}}) if case else self.spec
        if self.options.parameters == "paper":
            return _without_cod(_as_in_the_paper(spec), self.data)
        return spec


def planned(
    changes: Mapping[str, Any],
    fits: Sequence[Fit],
    data: DataSource | None,
    seed: int | None,
) -> Plan:
    """`changes` are by section, for the simulation and for its stock fit alike."""
    options, of_fit = own_options("yield", Options, StockOptions, changes)
    given = _by_model(fits)
    if given and options.parameters == "paper":
        raise InputError("options.parameters=paper makes its own fit, so it cannot reuse one.")
    theirs = (
        given[m].data for m in MODELS[::-1] if m in given and "capelin_at_age" in given[m].data
    )
    tables = load_data(next(theirs, "papers") if data is None else data)
    spec = specify(given["stock"].spec if "stock" in given else _like(given, tables), of_fit)
    if "stock" in given:
        refuse_changes_to(given["stock"], of_fit, data)
    plan = Plan(options, with_seed(spec, seed), given, tables)
    # Now, so that a fault is found before the first fit.
    plan.spec_for(None)
    return replace(plan, cases=_cases(plan))


def _by_model(fits: Sequence[Fit]) -> dict[str, Fit]:
    given: dict[str, Fit] = {}
    for fit in fits:
        require_reusable(fit)
        if fit.model not in MODELS:
            raise InputError(f"The yield draws on fits of {listing(MODELS)}, and not {fit.model}.")
        if given.setdefault(fit.model, fit) is not fit:
            raise InputError(f"Two fits of {fit.model} are given. Give one of each model.")
    return given


def _like(given: Mapping[str, Fit], data: Dataset) -> Specification:
    """A stock fit that reads the surveys as the given fits do."""
    spec = specify("stock")
    for fit in (given[model] for model in ("recruitment", "cohort") if model in given):
        if "maturing_length" in fit.group("posterior"):
            theirs = fit.spec.options
            options = {name: getattr(theirs, name) for name in SurveyOptions.model_fields}
            if theirs.uses_ratios:
                options["maturation"] = "knife_edge" if theirs.is_knife_edge else "logistic"
                options["mortality"] = "varying" if theirs.mortality_varies else "constant"
            shared = specify("cohort").priors.keys() & spec.priors.keys()
            priors = {name: fit.spec.priors[name].as_entry() for name in shared}
            if theirs.uses_ratios:
                priors |= _NONE_RETURN
            spec = specify("stock", {"options": options, "priors": priors})
            if theirs.uses_ratios:
                spec = _without_cod(spec, data)
    return spec


def _without_cod(spec: Specification, data: Dataset) -> Specification:
    """Switch off cod predation, unless it has no effect: that would warn of an unused option."""
    if "options.cod_predation" in cohort.idle(data, spec):
        return spec
    return specify(spec, {"options": {"cod_predation": False}})


def _cases(plan: Plan) -> list[str]:
    can_refit = plan.spec.options.series != "table" and not plan.given.keys() - {"stock"}
    if plan.options.cases == "auto":
        if plan.settings != UNCHANGED:
            return []
        return [*CASES] if can_refit and not plan.given else [_WITHOUT_REFIT]
    cases: list[str] = [case for case in CASES if case in plan.options.cases]
    if {*cases} - {_WITHOUT_REFIT} and not can_refit:
        raise InputError(
            "The cases survey_scale and spawner_mortality refit the whole stock from the surveys. "
            "They cannot go with options.series=table, or with a fit of cohort or recruitment."
        )
    for case in cases:
        plan.spec_for(None if case == _WITHOUT_REFIT else case)
    return cases


def _as_in_the_paper(spec: Specification) -> Specification:
    if not (curve := printed_curve(spec.options)):
        raise InputError(
            "options.parameters=paper needs a recruitment curve that the paper prints: "
            "Beverton–Holt, with at most one of survey_scale=1.5 and spawner_mortality=0.1."
        )
    parameters = (p for p in cohort.published(spec.options) if p.variable in spec.priors)
    printed = [*curve, *(p for p in parameters if p.year is None)]
    oldest = paper_table("published/1982_size_at_msy").iloc[-1]
    gain = round(oldest.winter_weight_g / oldest.autumn_weight_g, 2)
    printed.append(Published("winter_growth", None, gain))
    why = "The estimate of Hamre and Tjelmeland (1982)."
    return specify(
        spec,
        {
            "options": {"maturation": "knife_edge", "mortality": "constant"},
            "priors": {p.variable: {"dist": FIXED, "c": p.value, "why": why} for p in printed}
            | _NONE_RETURN,
        },
    )
