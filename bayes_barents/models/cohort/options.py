"""The options of `cohort`, which the models that include it share."""

from typing import Annotated, Literal

from pydantic import Field

from bayes_barents.specification.definition import Settings

PAPERS_SURVEYS = range(1973, 1981)


class SurveyOptions(Settings):
    maturation: Literal["auto", "knife_edge", "logistic"]
    mortality: Literal["auto", "constant", "varying"]
    first_year: int | Literal["auto"]
    last_year: int | Literal["auto"]
    ages: list[Annotated[int, Field(ge=1, le=4)]] = Field(min_length=1)
    survey_scale: float = Field(gt=0, le=100)
    survey_cv: float = Field(gt=0, le=2)
    spawner_mortality: Annotated[float, Field(ge=0, le=1)] | Literal["same"]
    cod_predation: bool
    spawning_is_evidence: bool
    last_early_survey: int
    last_autumn_fishery: int

    @property
    def uses_ratios(self) -> bool:
        return False

    @property
    def has_cod_predation(self) -> bool:
        return self.cod_predation and self.spawner_mortality == "same" and not self.uses_ratios

    @property
    def is_knife_edge(self) -> bool:
        return self.maturation == "knife_edge" or (self.maturation == "auto" and self.uses_ratios)

    @property
    def mortality_varies(self) -> bool:
        return self.mortality == "varying" or (self.mortality == "auto" and not self.uses_ratios)


class Options(SurveyOptions):
    likelihood: Literal["gamma", "least_squares"]

    @property
    def uses_ratios(self) -> bool:
        return self.likelihood == "least_squares"
