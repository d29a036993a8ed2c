"""The stock from survey to spawning, in one state-space model.

Read it in this order: `options`, `data/`, `dynamics` and `winter` (one year), `trajectory` (all
years), `observations`, `model`, `forecast` (surveys and recruits) and `projection` (the coming
winter).
"""

from bayes_barents.datasets.schemas.captool import CAPTOOL_TABLES
from bayes_barents.models.assessment.dimensions import GROUPS, series_by_prior
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.projection import project
from bayes_barents.models.assessment.quantities import quantities
from bayes_barents.models.assessment.refits import alternatives, idle
from bayes_barents.models.assessment.statements import assumptions, cautions
from bayes_barents.runtime.deferred import deferred
from bayes_barents.specification.definition import ModelDefinition

_OTHER_TABLES = (
    *("revised_at_age", "revised_maturing", "survey_coverage", "capelin_age_correlation"),
    *("capelin_catch", "capelin_catch_at_age", "planned_catch", "cod_at_age", "cod_immature"),
    *("herring_recruits", "kola_temperature", "official_spawning_biomass", "official_advice"),
    "covariates",
    *CAPTOOL_TABLES,  # for the working group's figure beside its own
)

DEFINITION = ModelDefinition(
    title="Assessment",
    paper="today's practice, and the papers of 1982 and 1994",
    tables=(*dict.fromkeys(kind.table for kind in OBSERVATIONS), *_OTHER_TABLES),
    options=Options,
    signed_priors=frozenset(
        {
            *("herring_effect", "temperature_effect", "winter_temperature", "sampling_bias"),
            *("length_crowding", "length_persistence", "length_coupling"),
            *("maturing_length_crowding", "index_log_catchability"),
            *("recruitment_effect", "mortality_effect", "growth_effect"),
        }
    ),
    groups=GROUPS,
    groups_by_options=series_by_prior,
    share_priors=(
        *("winter_catch_share", "autumn_catch_share", "coverage_in_range"),
        *("mortality_autocorrelation", "recruitment_autocorrelation"),
        *("returning_share", "overlap_share", "refuge_share"),
    ),
    assumed_errors=("cod_deviate",),
    build=deferred(f"{__name__}.model", "build"),
    quantities=quantities,
    observations={kind.name: kind.quantity for kind in OBSERVATIONS},
    assumptions=assumptions,
    cautions=cautions,
    idle=idle,
    project=project,
    frame=deferred(f"{__name__}.padding", "frame_of"),
    is_rounded=True,
    alternatives=alternatives,
    is_given_survival=True,
    takes_own_parameters=True,
)
