"""Cohorts, recruitment and growth in one fit: all that the long-term simulation needs."""

from bayes_barents.models import recruitment
from bayes_barents.models.recruitment import Options
from bayes_barents.models.stock.data import AGE_GROUPS
from bayes_barents.models.stock.model import build
from bayes_barents.models.stock.quantities import quantities
from bayes_barents.models.stock.statements import assumptions
from bayes_barents.specification.definition import ModelDefinition, Quantity

_RECRUITMENT = recruitment.DEFINITION
DEFINITION = ModelDefinition(
    title="Growth and stock",
    paper=_RECRUITMENT.paper,
    tables=_RECRUITMENT.tables,
    options=Options,
    includes=("recruitment",),
    signed_priors=_RECRUITMENT.signed_priors
    | {"recruit_crowding", "increment_crowding", "increment_slowing", "condition_crowding"},
    share_priors=("length_correlation", "weight_correlation", *_RECRUITMENT.share_priors),
    groups=dict.fromkeys(("length_spread", "length_scatter"), AGE_GROUPS),
    build=build,
    idle=_RECRUITMENT.idle,
    quantities=quantities,
    observations={
        "mean_length": Quantity("Mean length at age", "cm"),
        "mean_weight": Quantity("Mean weight at age", "g"),
        "sd_length": Quantity("Spread of length at age", "cm"),
        **_RECRUITMENT.observations,
    },
    published=_RECRUITMENT.published,
    assumptions=assumptions,
    assumed_errors=_RECRUITMENT.assumed_errors,
)
