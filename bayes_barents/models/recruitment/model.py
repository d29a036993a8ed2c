"""Recruitment from SSB (Hamre and Tjelmeland 1982, §3.3)."""

import pymc as pm

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.cohort import SurveyOptions, follow_cohorts
from bayes_barents.models.recruitment.data import refuse_unused, series_of
from bayes_barents.models.recruitment.observations import observe_recruits
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.resolving import changed, specify


def build(data: Dataset, spec: Specification) -> pm.Model:
    series = series_of(data, spec.options)
    if not series.from_surveys:
        of_cohort = [name for name in specify("cohort").priors if name in spec.priors]
        refuse_unused(changed(spec, SurveyOptions.model_fields, of_cohort))
    with pm.Model() as model:
        cohorts = follow_cohorts(data, spec, "spawning_year") if series.from_surveys else None
        observe_recruits(data, spec, series, cohorts)
    return model
