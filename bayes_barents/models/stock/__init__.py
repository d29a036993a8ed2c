"""Cohorts, recruitment and growth in one fit: all that the long-term simulation needs."""

import pymc as pm

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models import cohort, recruitment
from bayes_barents.models.cohort.model import follow_cohorts
from bayes_barents.models.recruitment.model import observe_recruits
from bayes_barents.models.recruitment.series import Options, refuse_unused, series_of
from bayes_barents.models.stock.growth import AGE_GROUPS, FEWEST_BILLIONS, observe_growth
from bayes_barents.specification.definition import ModelDefinition, Quantity, Specification

_GROWTH = {
    "recruit_length": Quantity("Length at age 2, of 200 billion", "cm", main=True),
    "recruit_crowding": Quantity("Fall of length at age 2 with crowding", "cm", main=True),
    "length_increment": Quantity("A year's growth from 12 cm", "cm", main=True),
    "increment_crowding": Quantity("Fall of a year's growth with crowding", "log scale", main=True),
    "increment_slowing": Quantity("Fall of a year's growth with length", "per cm"),
    "weight_at_14_cm": Quantity("Weight at 14 cm", "g", main=True),
    "weight_power": Quantity("Power of weight on length", "exponent"),
    "condition_crowding": Quantity("Fall of weight at length with crowding", "log scale"),
    "length_spread": Quantity("Spread of length within an age", "cm"),
    "length_scatter": Quantity("Scatter of mean lengths", "cm"),
    "mean_length_error": Quantity("Survey's error in a mean length", "cm"),
    "length_correlation": Quantity("Correlation of a year's mean lengths", "share"),
    "weight_scatter": Quantity("Scatter of mean weights", "log scale"),
    "weight_correlation": Quantity("Correlation of a year's mean weights", "share"),
    "spread_scatter": Quantity("Scatter of the spreads", "log scale"),
}


def build(data: Dataset, spec: Specification) -> pm.Model:
    series, options = series_of(data, spec.options, "stock"), spec.options
    if not series.from_surveys:
        is_changed = {
            "options.survey_scale": options.survey_scale != 1,
            "options.spawner_mortality": options.spawner_mortality != "same",
        }
        refuse_unused([name for name, changed in is_changed.items() if changed])
    with pm.Model() as model:
        cohorts = follow_cohorts(data, spec, "spawning_year")
        observe_recruits(data, spec, series, cohorts)
        observe_growth(spec, cohorts)
    return model


def quantities(options: Options) -> dict[str, Quantity]:
    included = recruitment.quantities(options)
    for name in ("maturing_length", "natural_mortality"):
        included[name] = cohort.QUANTITIES[name]
    return _GROWTH | included


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    return [
        "Two-year-olds are shorter in a large year class. Older fish grow from the mean length of "
        "last year's immature ones, and by less in a large stock. Crowding is ln((100 + N) / 300), "
        "for N billion fish.",
        f"Ages 2 to 4 count, where they have at least {FEWEST_BILLIONS:g} billion fish. Their "
        "errors are alike within a year, and independent between years. Temperature and plankton "
        "are left out.",
        *recruitment.curve_assumptions(data, spec),
        *cohort.survey_assumptions(data, spec),
    ]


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
