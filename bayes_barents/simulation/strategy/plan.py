"""What `simulate strategy` is asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource
from bayes_barents.inference.result import Fit
from bayes_barents.models.multispecies.data import MODEL
from bayes_barents.simulation.single_fit import settled
from bayes_barents.specification.definition import Settings, Specification

MOST_COD_F = 3
_FEWEST_COUNTED_YEARS = 10
_CodF = Annotated[float, Field(ge=0, le=MOST_COD_F)]
_Kt = Annotated[float, Field(ge=0)]
_Rising = AfterValidator(lambda values: sorted({*values}))


def _as_list(given: Any) -> Any:
    """One number, a range or an array will do."""
    is_numbers = isinstance(given, Real | range | tuple | np.ndarray)
    return np.atleast_1d(given).tolist() if is_numbers else given


_Listed = BeforeValidator(_as_list)


class Options(Settings):
    sequences: int = Field(ge=10, le=1_000_000)
    dropped_years: int = Field(ge=0)
    years: int = Field(le=1000)
    scenario_years: bool
    cod_f: Annotated[list[_CodF], _Listed, _Rising]
    escapement: Annotated[list[_Kt], _Listed, _Rising]
    precautionary_escapement: Annotated[list[_Kt], _Listed, _Rising]
    risk: float = Field(gt=0, le=0.5)
    minimum_quota: _Kt
    usual_cod_f: _CodF
    cod_selection_age: float = Field(ge=3, le=8)
    cod_selection_slope: float = Field(gt=0, le=10)
    survey_cv: float = Field(ge=0, le=2)
    cod_cv: float = Field(ge=0, le=2)
    limit: _Kt
    collapse_years: int = Field(ge=1)

    @field_validator("years")
    @classmethod
    def _leaves_some(cls, years: int, known: ValidationInfo) -> int:
        if years < (least := known.data.get("dropped_years", 0) + _FEWEST_COUNTED_YEARS):
            raise ValueError(f"give {least} or more, so that enough are left after dropped_years")
        return years

    @field_validator("collapse_years")
    @classmethod
    def _can_happen(cls, years: int, known: ValidationInfo) -> int:
        counted = known.data.get("years", years) - known.data.get("dropped_years", 0)
        if years > counted:
            raise ValueError(f"give at most the {counted} years that are counted")
        return years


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
