"""The assessment's options."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from bayes_barents.models.common.survival import EvidenceFrom
from bayes_barents.models.common.winter import CatchSplit
from bayes_barents.specification.definition import Settings


def _each_once(names: list[str]) -> list[str]:
    if len({*names}) < len(names):
        raise ValueError("name each series once")
    return names


Names = Annotated[list[str], AfterValidator(_each_once)]
# What a user's index can measure. A month is the maturing biomass on its first day.
AutumnMeasure = Literal["total_biomass", "maturing_biomass", "age_1", "age_2", "age_3", "age_4"]
WinterMeasure = Literal["january", "february", "march", "spawning_biomass", "consumption"]


class Options(Settings):
    """models/assessment.toml has the defaults, and says what each means."""

    survival_evidence_from: EvidenceFrom
    predation: Literal["fitted", "type_2", "type_3"]
    ogive: Literal["fitted", "14_cm"]
    herring: bool
    temperature: bool
    recruitment_covariates: Names
    mortality_covariates: Names
    growth_covariates: Names
    indices: dict[str, Literal[AutumnMeasure, WinterMeasure]]
    consumption_series: bool
    spawning_survey: bool
    survey_series: Literal["main", "revised"]
    revised_maturing: bool
    cv_by_age: bool
    rounded_numbers: bool
    least_coverage: float = Field(ge=0.05, lt=1)
    first_year: int | Literal["auto"]
    last_year: int | Literal["auto"]
    coming_cod: bool
    catch_split: CatchSplit
    catch_error: float = Field(ge=0.01, le=0.5)
    early_catch_error: float = Field(ge=0.01, le=0.5)
    cod_cv: float = Field(ge=0, le=2)
    cod_drift: float = Field(ge=0, le=2)
    half_life_hours: float = Field(gt=0)
    min_cod_length_cm: float = Field(ge=0)
    age_1_covered_from: int
    last_autumn_fishery: int
