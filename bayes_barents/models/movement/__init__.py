"""Cod and capelin as individuals that swim, eat and grow (Huse et al. 2004)."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import year_ranges
from bayes_barents.models.movement.design import BLOCK
from bayes_barents.models.movement.model import SURVEY_NAMES, build
from bayes_barents.models.movement.options import Options
from bayes_barents.models.movement.rules import BEST_PRESET, PAPERS_FEEDING, Rule, preset
from bayes_barents.models.movement.stations import COVERED_KM, Stations
from bayes_barents.models.movement.trials import FULL_SIZE, split_years
from bayes_barents.specification.definition import (
    ModelDefinition,
    Published,
    Quantity,
    Specification,
)

_BEARING, _SPEED = "° from north", "share of the most"
QUANTITIES = {
    "capelin_winter_temperature": Quantity("Immature capelin's winter limit", "°C", main=True),
    "mature_capelin_temperature": Quantity("Mature capelin's winter limit", "°C", main=True),
    "capelin_summer_temperature": Quantity("Capelin's coldest water in summer", "°C", main=True),
    "cod_lower_temperature": Quantity("Cod's lower limit", "°C", main=True),
    "cod_upper_temperature": Quantity("Cod's upper limit", "°C", main=True),
    "capelin_winter_direction": Quantity("Immature capelin's winter course", _BEARING, main=True),
    "mature_capelin_direction": Quantity("Mature capelin's winter course", _BEARING, main=True),
    "capelin_summer_direction": Quantity("Capelin's summer course", _BEARING, main=True),
    "cod_winter_direction": Quantity("Cod's winter course", _BEARING, main=True),
    "cod_summer_direction": Quantity("Cod's summer course", _BEARING, main=True),
    "capelin_winter_speed": Quantity("Capelin's winter speed", _SPEED, main=True),
    "capelin_summer_speed": Quantity("Capelin's summer speed", _SPEED, main=True),
    "cod_winter_speed": Quantity("Cod's winter speed", _SPEED, main=True),
    "cod_summer_speed": Quantity("Cod's summer speed", _SPEED, main=True),
    "capelin_run_delay": Quantity("Start of the spawning run", "days after 1 February", main=True),
    "half_saturation": Quantity("Half saturation of cod, KC", "share of the most", main=True),
    "other_food": Quantity("Cod's feeding level from other food", "share", main=True),
    "position_sd": Quantity("Yearly error of a centre", "km"),
    "temperature_sd": Quantity("Yearly error of the temperature among the fish", "°C"),
    "growth_sd": Quantity("Yearly error of cod's growth", "log scale"),
    "position_bias": Quantity("Lasting error of a centre", "km"),
    "temperature_bias": Quantity("Lasting error of the temperature among the fish", "°C"),
    "growth_bias": Quantity("Lasting error of cod's growth", "log scale"),
}
ABOUT_STATIONS = (
    f"Temperatures, depths and starting distributions are interpolated from the stations. Over "
    f"{COVERED_KM} km from those of the first autumn, the fish keep their idealised share and "
    "pattern; the other fields fade into the idealised sea. The currents are idealised everywhere."
)
ABOUT_THE_SIMULATOR = (
    "The paper shows its seasons in a figure only. Assumed: summer is May–September; mature "
    "capelin swim south from February to April, and spawn off Troms to the Murman coast; mature "
    "cod make for Lofoten in December–March.",
    "Also assumed: cod outside their temperature limits turn at full directed speed; capelin stay "
    "where they reach the spawning ground, and all mature ones die on 30 April.",
    "Zooplankton and cod's other food are assumed to hold as much energy as the fish that eat "
    "them. Nothing but temperature and season limits capelin's food. With the paper's other food "
    "of 0.2, these bioenergetics make most cod lose weight, so a fitted value is higher.",
)


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    fitted, held = split_years(Stations(data), spec.options)
    return [
        f"Each year starts from an autumn survey ({year_ranges(fitted)}), and is compared with the "
        "next winter's and autumn's at their stations: where capelin and immature cod are centred, "
        "and in how warm water. The growth of young cod, from the assessment, informs the feeding."
        + f" Held out: {year_ranges(held)}."
        * bool(held),
        f"NUTS samples an emulator: a Gaussian process through {spec.options.design_runs:,} runs "
        f"of each year, with {FULL_SIZE // BLOCK**2:,} super-individuals a species. Its errors at "
        "runs that it was not given are part of the likelihood. `check hindcast` tries it against "
        "the full simulator.",
        "The simulator's lasting errors are assumed, and set much of the intervals' width.",
        "No capelin recruit, though one-year-olds are a large part of the second autumn's "
        "backscatter. The temperatures are those that the compared surveys measured.",
        ABOUT_STATIONS,
        *ABOUT_THE_SIMULATOR,
    ]


DEFINITION = ModelDefinition(
    title="Movement",
    paper="Huse et al. (2004)",
    tables=("survey_stations", "capelin_at_age", "capelin_catch", "cod_at_age"),
    options=Options,
    signed_priors=frozenset(n for n in Rule._fields if n.endswith(("direction", "temperature"))),
    share_priors=(*(name for name in Rule._fields if name.endswith("speed")), "other_food"),
    groups=dict.fromkeys(
        ("position_sd", "temperature_sd", "position_bias", "temperature_bias"), SURVEY_NAMES
    ),
    build=build,
    quantities=lambda options: QUANTITIES,
    observations={
        "centre": Quantity("Centres of the fish", "km on the grid"),
        "ambient_temperature": Quantity("Temperature among the fish, given their place", "°C"),
        "cod_growth": Quantity("Growth of young cod", "log scale"),
    },
    published=lambda options: [
        Published(name, None, value, is_input=name in PAPERS_FEEDING)
        for name, value in preset(BEST_PRESET)._asdict().items()
        if name != "capelin_run_delay"
    ],
    assumptions=assumptions,
)
