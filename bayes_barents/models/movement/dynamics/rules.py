"""A rule of movement, with the parameters of feeding and growth; and the paper's fifteen."""

from typing import NamedTuple

from jax import Array

from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations.bioenergetics import CAPELIN

PRESETS, BEST_PRESET = range(1, 16), 10
PAPERS_FEEDING = {"half_saturation": 0.001, "other_food": 0.2}
# The paper prints none of these.
ENERGY = ("zooplankton_energy", "capelin_respiration", "cod_respiration")
_COMPASS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)


class Rule(NamedTuple):
    """Directions are degrees clockwise from north, and speeds are shares of the maximum."""

    capelin_winter_direction: Array | float  # DLw
    capelin_summer_direction: Array | float  # DLs
    capelin_winter_speed: Array | float  # VLw
    capelin_summer_speed: Array | float  # VLs
    capelin_winter_temperature: Array | float  # TLw
    capelin_summer_temperature: Array | float  # TLs
    mature_capelin_direction: Array | float  # DLm
    mature_capelin_temperature: Array | float  # TLm
    cod_winter_direction: Array | float  # DCw
    cod_summer_direction: Array | float  # DCs
    cod_winter_speed: Array | float  # VCw
    cod_summer_speed: Array | float  # VCs
    cod_lower_temperature: Array | float  # TCl
    cod_upper_temperature: Array | float  # TCu
    capelin_run_delay: Array | float  # days from 1 February until the spawners make for the coast
    half_saturation: Array | float  # KC
    other_food: Array | float  # OF
    zooplankton_energy: Array | float = CAPELIN.joules_per_gram
    capelin_respiration: Array | float = 1.0  # over that of Fish Bioenergetics 4
    cod_respiration: Array | float = 1.0


FEEDING = (*PAPERS_FEEDING, *ENERGY)


def preset(number: int) -> Rule:
    """A row of Table 1. Directions run from -90 to 270, so that none wraps round in a season."""
    row = paper_table("published/2004_movement_rules").set_index("simulation").loc[number]
    values = {
        str(name).removesuffix("_c"): (22.5 * _COMPASS.index(value) + 90) % 360 - 90
        if isinstance(value, str)
        else float(value)
        for name, value in row.items()
    }
    return Rule(**values, capelin_run_delay=0.0, **PAPERS_FEEDING)
