"""The options that the strategies have under either operating model."""

from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from bayes_barents.specification.definition import Settings
from bayes_barents.specification.limits import MOST_CHOICES

_FEWEST_COUNTED_YEARS = 10
Kt = Annotated[float, Field(ge=0)]
Rising = AfterValidator(lambda values: sorted({*values}))


def _as_list(given: Any) -> Any:
    """Accept one number, a range or an array in place of a list."""
    if isinstance(given, list | range) and given[MOST_CHOICES:]:
        raise ValueError(f"give at most {MOST_CHOICES} values")
    is_numbers = isinstance(given, Real | range | tuple | np.ndarray)
    return np.atleast_1d(given).tolist() if is_numbers else given


Listed = BeforeValidator(_as_list)


class Horizon(Settings):
    sequences: int = Field(ge=10, le=1_000_000)
    dropped_years: int = Field(ge=0)
    years: int = Field(le=1000)
    risk: float = Field(gt=0, le=0.5)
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
