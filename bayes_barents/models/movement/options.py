"""The options of `movement`."""

from typing import Literal

from pydantic import Field

from bayes_barents.specification.definition import Settings


class Options(Settings):
    most_capelin: float = Field(gt=0)
    random_search: bool
    other_food_displaces_capelin: bool
    calibrate_on: Literal["shares", "centres"]
    capelin_growth: bool
    held_out: list[int] | Literal["auto"]
    design_runs: int = Field(ge=64, le=4096)
