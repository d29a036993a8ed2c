"""The length at which capelin mature, by sex (Bogstad and Tjelmeland 1990)."""

from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.models.maturation.data.march import march_samples
from bayes_barents.models.maturation.data.september import (
    KINDS,
    LENGTHS,
    September,
    on_grid,
    relative_biomass,
    september,
    surveys_by_length,
)
from bayes_barents.models.maturation.model import build, estimate_ogive
from bayes_barents.models.maturation.options import Options
from bayes_barents.models.maturation.quantities import QUANTITIES, printed_ogive
from bayes_barents.models.maturation.statements import (
    assumptions,
    march_assumptions,
    survey_assumptions,
)
from bayes_barents.specification.definition import ModelDefinition, Quantity

# What the models that include this one may use of it.
__all__ = [
    "DEFINITION",
    "KINDS",
    "LENGTHS",
    "QUANTITIES",
    "Options",
    "September",
    "estimate_ogive",
    "march_assumptions",
    "march_samples",
    "on_grid",
    "printed_ogive",
    "relative_biomass",
    "september",
    "survey_assumptions",
    "surveys_by_length",
]

DEFINITION = ModelDefinition(
    title="Maturation",
    paper="Bogstad and Tjelmeland (1990)",
    tables=(
        *("capelin_march_summary", "capelin_march_lengths", "capelin_survey"),
        # These serve the admissible range only.
        *("capelin_at_age", "capelin_catch", "capelin_catch_at_age"),
    ),
    options=Options,
    signed_priors=frozenset({"male_excess"}),
    groups=dict.fromkeys(("maturation_intensity", "length_at_maturity", "length_growth"), SEXES),
    share_priors=("west_weight",),
    build=build,
    quantities=lambda options: QUANTITIES,
    observations={
        "march_mean": Quantity("Mean length in March", "cm"),
        "march_sd": Quantity("Spread of length in March", "cm"),
        "march_frequencies": Quantity("Fish in a length class", "count"),
    },
    # The paper does not print its otolith data, so its Table 3 is the comparable result.
    published=lambda options: printed_ogive("unadjusted"),
    assumptions=assumptions,
)
