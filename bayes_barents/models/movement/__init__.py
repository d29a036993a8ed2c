"""Cod and capelin as individuals that swim, eat and grow (Huse et al. 2004)."""

from bayes_barents.models.movement.dynamics.rules import (
    BEST_PRESET,
    ENERGY,
    PAPERS_FEEDING,
    Rule,
    preset,
)
from bayes_barents.models.movement.model import SURVEY_NAMES, build
from bayes_barents.models.movement.options import Options
from bayes_barents.models.movement.quantities import QUANTITIES
from bayes_barents.models.movement.statements import assumptions
from bayes_barents.specification.definition import ModelDefinition, Published, Quantity

DEFINITION = ModelDefinition(
    title="Movement",
    paper="Huse et al. (2004)",
    tables=("survey_stations", "capelin_at_age", "capelin_catch", "cod_at_age"),
    options=Options,
    signed_priors=frozenset(n for n in Rule._fields if n.endswith(("direction", "temperature"))),
    share_priors=(*(name for name in Rule._fields if name.endswith("speed")), "other_food"),
    groups=dict.fromkeys(
        (
            "position_sd",
            "temperature_sd",
            "position_bias",
            "temperature_bias",
            "independent_patches",
        ),
        SURVEY_NAMES,
    ),
    build=build,
    quantities=lambda options: QUANTITIES,
    observations={
        "centre": Quantity("Centres of the fish", "km on the grid"),
        "ambient_temperature": Quantity("Temperature among the fish, given their place", "°C"),
        "cod_growth": Quantity("Growth of young cod", "log scale"),
        "capelin_growth": Quantity("Growth of capelin from age 1 to 2", "log scale"),
    },
    published=lambda options: [
        Published(name, None, value, is_input=name in PAPERS_FEEDING)
        for name, value in preset(BEST_PRESET)._asdict().items()
        if name not in ("capelin_run_delay", *ENERGY)
    ],
    assumptions=assumptions,
)
