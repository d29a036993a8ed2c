"""What `simulate strategy` is asked for, on a fit of the assessment."""

from collections.abc import Mapping
from itertools import product
from typing import Annotated, Any, NamedTuple

import pandas as pd
from pydantic import AfterValidator, Field

from bayes_barents.datasets.loading import DataSource
from bayes_barents.inference.result import Fit
from bayes_barents.models import assessment
from bayes_barents.simulation.planning import (
    own_options,
    refuse_changes_to,
    require_reusable,
    with_seed,
)
from bayes_barents.simulation.strategy.settings import Horizon, Kt, Listed, Rising

NO_FISHING = "No fishing"
_Factor = Annotated[float, Field(ge=0.1, le=3)]
_Some = Field(min_length=1, max_length=12)
_EachOnce = AfterValidator(lambda values: [*dict.fromkeys(values)])


class Options(Horizon):
    escapement: Annotated[list[Annotated[Kt, Field(le=5000)]], _Some, Listed, Rising]
    minimum_quota: Annotated[list[Annotated[Kt, Field(le=5000)]], _Some, Listed, Rising]
    survey_bias: Annotated[list[_Factor], _Some, Listed, _EachOnce]
    assumed_cv_factor: Annotated[list[_Factor], _Some, Listed, _EachOnce]


class Plan(NamedTuple):
    options: Options
    fit: Fit
    seed: int


def planned(
    changes: Mapping[str, Any], fit: Fit, data: DataSource | None, seed: int | None
) -> Plan:
    options, of_fit = own_options("strategy_assessment", Options, assessment.Options, changes)
    refuse_changes_to(fit, of_fit, data)
    require_reusable(fit)
    return Plan(options, fit, with_seed(fit.spec, seed).sampler.seed)


def rules_of(options: Options) -> pd.DataFrame:
    """Each harvest control rule under each kind of survey, by name. No fishing comes first."""
    rows: dict[str, tuple[float | None, ...]] = {NO_FISHING: (None, 0.0, None, None)}
    kinds = product(options.survey_bias, options.assumed_cv_factor)
    for (bias, factor), kt, least in product(kinds, options.escapement, options.minimum_quota):
        parts = [f"Escapement {kt:g} kt", f"minimum quota {least:g} kt" * bool(least)]
        parts += [f"survey × {bias:g}" * (bias != 1), f"assumed CV × {factor:g}" * (factor != 1)]
        rows["; ".join(filter(None, parts))] = (kt, least, bias, factor)
    columns = ["escapement_kt", "minimum_quota_kt", "survey_bias", "assumed_cv_factor"]
    return pd.DataFrame([*rows.values()], pd.Index(rows, name="rule"), columns, float)
