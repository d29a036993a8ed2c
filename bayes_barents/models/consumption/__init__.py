"""Consumption by cod in winter, and the spawning stock left (Bogstad and Gjøsæter 1994)."""

from bayes_barents.models.consumption.model import build
from bayes_barents.models.consumption.options import Options
from bayes_barents.models.consumption.projection import project
from bayes_barents.models.consumption.quantities import QUANTITIES, published
from bayes_barents.models.consumption.statements import assumptions, cautions
from bayes_barents.specification.definition import ModelDefinition, Quantity

DEFINITION = ModelDefinition(
    title="Consumption by cod and spawning biomass",
    paper="Bogstad and Gjøsæter (1994)",
    tables=(
        *("cod_stomachs", "cod_immature", "cod_at_age", "capelin_maturing", "survey_coverage"),
        *("capelin_catch", "planned_catch"),
    ),
    options=Options,
    signed_priors=frozenset(
        {
            "temperature",
            "overlap_intercept",
            "sampling_bias",
            "length_effect",
            "other_food_length_effect",
        }
    ),
    share_priors=("winter_catch_share", "autumn_catch_share"),
    assumed_errors=("survey_deviate", "cod_deviate"),
    build=build,
    quantities=lambda options: QUANTITIES,
    observations={
        "capelin_percent": Quantity("Capelin in stomachs", "% of body weight"),
        "other_percent": Quantity("Other food in stomachs", "% of body weight"),
    },
    published=published,
    assumptions=assumptions,
    cautions=cautions,
    project=project,
)
