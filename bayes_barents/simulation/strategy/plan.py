"""What `simulate strategy` is asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource
from bayes_barents.inference.result import Fit
from bayes_barents.models.multispecies.data import MODEL
from bayes_barents.simulation.planning import settled
from bayes_barents.simulation.strategy.settings import Horizon, Kt, Listed, Rising
from bayes_barents.specification.definition import Specification

MOST_COD_F = 3
_CodF = Annotated[float, Field(ge=0, le=MOST_COD_F)]


class Options(Horizon):
    scenario_years: bool
    cod_f: Annotated[list[_CodF], Listed, Rising]
    escapement: Annotated[list[Kt], Listed, Rising]
    target_sets: Literal["f", "quota"]
    forecast_from: Literal["mean_year", "last_year"]
    precautionary_escapement: Annotated[list[Kt], Listed, Rising]
    minimum_quota: Kt
    usual_cod_f: _CodF
    cod_selection_age: float = Field(ge=3, le=8)
    cod_selection_slope: float = Field(gt=0, le=10)
    survey_cv: float = Field(ge=0, le=2)
    cod_cv: float = Field(ge=0, le=2)
    limit: Kt


@dataclass(frozen=True)
class Plan:
    options: Options
    spec: Specification  # of the fit, which is to be made unless it is `given`
    given: Fit | None
    data: Dataset


def planned(
    changes: Mapping[str, Any], fits: Sequence[Fit], data: DataSource | None, seed: int | None
) -> Plan:
    """`changes` are by section, for the simulation and for its fit alike."""
    return Plan(*settled("strategy", MODEL, Options, changes, fits, data, seed))
