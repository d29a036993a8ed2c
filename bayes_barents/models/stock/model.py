"""The PyMC model: cohorts, recruitment and growth, fitted together."""

import pymc as pm

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.cohort import follow_cohorts
from bayes_barents.models.recruitment import observe_recruits, refuse_unused, series_of
from bayes_barents.models.stock.observations import observe_growth
from bayes_barents.specification.definition import Specification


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
