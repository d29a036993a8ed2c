"""Migration and predation by area: MULTSPEC (Bogstad and Tjelmeland 1990)."""

from bayes_barents.models import maturation
from bayes_barents.models.predation.data.capelin import NORTH
from bayes_barents.models.predation.dynamics import FEEDING_AREAS
from bayes_barents.models.predation.model import MIGRATION_LIMITS, build
from bayes_barents.models.predation.options import Options
from bayes_barents.models.predation.quantities import QUANTITIES, case_of, printed_run
from bayes_barents.models.predation.statements import assumptions
from bayes_barents.specification.definition import ModelDefinition, Quantity

DEFINITION = ModelDefinition(
    title="Migration and predation",
    paper=maturation.DEFINITION.paper,
    tables=(
        *("cod_stomach_means", "cod_single_stomachs", "cod_stomachs"),
        *("capelin_survey", "capelin_maturing", "assumed_capelin"),
        *("capelin_march_summary", "capelin_march_lengths"),
        *("capelin_catch", "capelin_monthly_catch", "planned_catch"),
        *("cod_at_age", "cod_immature", "cod_by_area", "area_temperature"),
        "kola_temperature",  # for the report only
    ),
    options=Options,
    includes=("maturation",),
    signed_priors=maturation.DEFINITION.signed_priors
    | {"typical_migration", "capelin_crowding", "cod_crowding", "catch_trend"}
    | {"temperature", "area_warmth"},
    groups={
        **maturation.DEFINITION.groups,
        **dict.fromkeys(("typical_migration", "migration_sd"), tuple(MIGRATION_LIMITS)),
        "capelin_crowding": tuple(f"area {area}" for area in NORTH),
        **dict.fromkeys(
            ("area_size", "area_warmth", "other_food_ratio", "cod_crowding"),
            tuple(f"area {area}" for area in FEEDING_AREAS),
        ),
    },
    share_priors=(
        *maturation.DEFINITION.share_priors,
        *("winter_catch_share", "autumn_catch_share", "autumn_catch_mature_share"),
        *("svalbard_share", "mature_cod_share", "exposed_immature_share"),
    ),
    assumed_errors=("survey_deviate", "cod_deviate"),
    build=build,
    idle=lambda data, spec: ["options.use_otoliths"] * (spec.options.maturation != "estimated"),
    quantities=lambda options: QUANTITIES,
    observations={
        "stomach_mean": Quantity("Capelin in the mean stomach", "g"),
        **maturation.DEFINITION.observations,
    },
    # The t likelihood takes its scale from the observation that it scores.
    can_be_compared=lambda options: options.likelihood != "t",
    published=lambda options: printed_run(case_of(options)),
    assumptions=assumptions,
)
