"""Maturing length, natural mortality and the SSB (Hamre and Tjelmeland 1982)."""

from bayes_barents.models.cohort.data.fishery import records_of
from bayes_barents.models.cohort.data.surveys import Surveys, surveys_of
from bayes_barents.models.cohort.model import Cohorts, build, follow_cohorts
from bayes_barents.models.cohort.options import Options, SurveyOptions
from bayes_barents.models.cohort.quantities import QUANTITIES, published
from bayes_barents.models.cohort.statements import (
    assumptions,
    cautions,
    idle,
    survey_assumptions,
    unused_march_ages,
)
from bayes_barents.specification.definition import ModelDefinition, Quantity

# What the models that include this one may use of it.
__all__ = [
    "DEFINITION",
    "OWN_PRIORS",
    "QUANTITIES",
    "SHARE_PRIORS",
    "SIGNED_PRIORS",
    "SURVEY_TABLES",
    "SURVIVORS",
    "Cohorts",
    "SurveyOptions",
    "Surveys",
    "follow_cohorts",
    "idle",
    "published",
    "records_of",
    "survey_assumptions",
    "surveys_of",
]

SURVEY_TABLES = (
    *("capelin_survey", "capelin_at_age", "capelin_catch", "capelin_catch_at_age"),
    "cod_immature",
)
SIGNED_PRIORS = frozenset({"rebuilt_length_error"})
SHARE_PRIORS = ("returning_share", "winter_catch_share", "autumn_catch_share")
SURVIVORS = {"survivors": Quantity("Cohorts a year later", "billions")}
# Priors that the models which include this one have no use for.
OWN_PRIORS = ("ratio_sd", "yearly_maturing_length", "march_mortality", "composition_sd")


DEFINITION = ModelDefinition(
    title="Cohorts",
    paper="Hamre and Tjelmeland (1982)",
    tables=(*SURVEY_TABLES, "capelin_march_ages"),
    options=Options,
    signed_priors=SIGNED_PRIORS,
    share_priors=SHARE_PRIORS,
    build=build,
    idle=idle,
    quantities=lambda options: QUANTITIES,
    observations={**SURVIVORS, "age_composition": Quantity("Contrasts of ages' shares", "share")},
    published=published,
    assumptions=assumptions,
    cautions=lambda data, spec: [*cautions(data, spec), *unused_march_ages(data, spec)],
    assumed_errors=("survey_deviate", "predation_deviate"),
    can_be_compared=lambda options: not options.uses_ratios,
)
