"""The options of `consumption`."""

from pydantic import Field

from bayes_barents.specification.definition import Settings


class Options(Settings):
    half_life_hours: float = Field(gt=0)
    min_cod_length_cm: float = Field(ge=0)
    overlap_by_age: bool
    survey_cv: float = Field(gt=0, le=2)
    cod_cv: float = Field(ge=0, le=2)
    last_autumn_fishery: int
