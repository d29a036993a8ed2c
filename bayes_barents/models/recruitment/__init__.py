"""Recruitment from SSB (Hamre and Tjelmeland 1982, §3.3)."""

from bayes_barents.models import cohort
from bayes_barents.models.recruitment.data import refuse_unused, series_of
from bayes_barents.models.recruitment.model import build
from bayes_barents.models.recruitment.observations import observe_recruits
from bayes_barents.models.recruitment.options import Options
from bayes_barents.models.recruitment.quantities import printed_curve, quantities
from bayes_barents.models.recruitment.statements import CURVE_NAMES, assumptions, curve_assumptions
from bayes_barents.specification.definition import ModelDefinition, Quantity

# What the models that include this one may use of it.
__all__ = [
    "CURVE_NAMES",
    "DEFINITION",
    "Options",
    "curve_assumptions",
    "observe_recruits",
    "printed_curve",
    "quantities",
    "refuse_unused",
    "series_of",
]

DEFINITION = ModelDefinition(
    title="Recruitment",
    paper="Hamre and Tjelmeland (1982)",
    tables=("stock_recruitment", *cohort.SURVEY_TABLES),
    options=Options,
    includes=("cohort",),
    leaves_out=cohort.OWN_PRIORS,
    signed_priors=cohort.SIGNED_PRIORS,
    share_priors=("autocorrelation", *cohort.SHARE_PRIORS),
    build=build,
    idle=cohort.idle,
    quantities=quantities,
    observations={"recruits": Quantity("Recruits at age 2", "billions"), **cohort.SURVIVORS},
    published=lambda options: [*printed_curve(options), *cohort.published(options)],
    assumptions=assumptions,
    assumed_errors=cohort.DEFINITION.assumed_errors,
)
