"""The options of `multispecies`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from bayes_barents.specification.definition import Settings

PRINTED_SCALINGS = (2.0, 5.0)
_CodAge = Annotated[int, Field(ge=1, le=10)]


def _printed(scaling: float) -> float:
    if scaling not in PRINTED_SCALINGS:
        raise ValueError("the appendix has values for 2.0 and 5.0 only")
    return scaling


class Options(Settings):
    source: Literal["auto", "appendix", "series"]
    plankton_scaling: Annotated[float, AfterValidator(_printed)]
    cod_eat_forage_from: list[_CodAge] = Field(min_length=2, max_length=2)
    cod_eat_cod_from: list[_CodAge] = Field(max_length=5)
    mature_cod_eat_forage: Literal["autumn", "all_year"]
    larval_quarters: int = Field(ge=0, le=4)
    oldest_cod: Literal["auto", "live_on", "die"]
    first_year: int | Literal["auto"]
    last_year: int | Literal["auto"]
    consumption_series: bool
    cod_ogive_from: int
    age_1_covered_from: int
    last_autumn_fishery: int
    winter_catch_share: float = Field(ge=0, le=1)
    autumn_catch_share: float = Field(ge=0, le=1)
