"""The working group's method since the benchmark of 2023: the last survey, projected to 1 April.

Read it in this order: `options`, `data/`, `dynamics` (one projection), `observations` (the
calibration that stands in for replicates), `model` and `projection`.
"""

from bayes_barents.datasets.schemas.captool import CAPTOOL_TABLES
from bayes_barents.models.captool.options import Options
from bayes_barents.models.captool.projection import project
from bayes_barents.models.captool.quantities import QUANTITIES
from bayes_barents.models.captool.statements import approximation, assumptions, cautions, idle
from bayes_barents.runtime.deferred import deferred
from bayes_barents.specification.definition import ModelDefinition, Quantity

DEFINITION = ModelDefinition(
    title="The working group's method",
    paper="the benchmark of 2023",
    tables=(
        *("capelin_survey", "capelin_at_age", "capelin_maturing", "survey_coverage"),
        "capelin_age_correlation",
        *("capelin_catch", "cod_at_age", "cod_immature", "official_advice", *CAPTOOL_TABLES),
    ),
    options=Options,
    build=deferred(f"{__name__}.model", "build"),
    quantities=lambda options: QUANTITIES,
    observations={"log_published": Quantity("Published medians", "log of kt")},
    assumptions=assumptions,
    cautions=cautions,
    idle=idle,
    can_be_compared=lambda options: False,
    project=project,
    approximation=approximation,
)
