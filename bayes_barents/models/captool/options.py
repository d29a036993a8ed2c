"""The options of `captool`."""

from typing import Literal

from pydantic import Field

from bayes_barents.models.common.winter import CatchSplit
from bayes_barents.specification.definition import Settings

MODEL = "captool"
# The winters whose published medians stand in for the replicates.
CALIBRATION_YEARS = (2024, 2026)


class Options(Settings):
    """models/captool.toml has the defaults, and says what each means."""

    last_year: int | Literal["auto"]
    coming_cod: bool
    catch_split: CatchSplit
    survey_cv: float = Field(ge=0, le=1)
    cod_cv: float = Field(ge=0, le=2)
    mortality_from: int
    mortality_mean: float = Field(ge=0, le=0.5)
    mortality_sd: float = Field(ge=0, le=0.3)
