"""The options of `predation`."""

from typing import Any, Literal

from pydantic import Field, field_validator
from pydantic_core import PydanticCustomError

from bayes_barents.models.maturation import Options as MaturationOptions


class Options(MaturationOptions):
    likelihood: Literal["scatter", "t"]
    maturation: Literal["estimated", "unadjusted", "otolith", "double_otolith", "working_group"]
    stomachs_per_haul: float = Field(ge=1)
    use_total_contents: bool
    forecast_year: Literal["last", "none"] | int
    survey_cv: float = Field(gt=0, le=2)
    cod_cv: float = Field(ge=0, le=2)
    last_autumn_fishery: int

    @field_validator("forecast_year", mode="before")
    @classmethod
    def _year_or_word(cls, value: Any) -> Any:
        if value in ("last", "none") or type(value) is int:
            return value
        raise PydanticCustomError("year", "Input should be a year, 'last' or 'none'")
