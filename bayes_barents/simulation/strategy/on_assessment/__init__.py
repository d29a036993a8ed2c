"""`simulate strategy` on a fit of the assessment, where the working group's method sets the TAC."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.advice.counterpart import counterpart
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.job import Job
from bayes_barents.runtime.running import run_pieces
from bayes_barents.simulation.record import cautions_of, new_record, record_of
from bayes_barents.simulation.result import Simulation, as_draws
from bayes_barents.simulation.strategy.on_assessment import operating_model
from bayes_barents.simulation.strategy.on_assessment.advice_table import advice_table_of
from bayes_barents.simulation.strategy.on_assessment.loop import (
    BATCH,
    Record,
    Rules,
    Study,
    batch_runner,
)
from bayes_barents.simulation.strategy.on_assessment.plan import Plan, rules_of
from bayes_barents.simulation.strategy.on_assessment.scores import (
    QUANTITIES,
    rules_table,
    scores_of,
)
from bayes_barents.simulation.strategy.performance import SHOWN_SEQUENCES


@steady_conditions()
def carried_out(plan: Plan, say: Callable[[str], object] = str) -> Simulation:
    options, fit, rules = plan.options, plan.fit, rules_of(plan.options)
    say("Tabulating the advice of the working group's method")
    try:
        captool = counterpart(fit.spec, fit.data)
    except InputError as error:
        raise InputError(f"The TAC is set by captool, which cannot be run. {error}") from None
    study = study_of(plan, captool)

    say("Simulating the strategies")
    job = Job("batches", batch_runner, (study, options.years, plan.seed))
    batches = run_pieces(job, range(0, options.sequences, BATCH), say)
    record = Record(*np.concatenate(batches, axis=1))
    scores, names = scores_of(record, options), {"rule": [*rules.index]}
    paths = {
        name: (("sequence", "rule", "year"), of[:SHOWN_SEQUENCES])
        for name, of in record._asdict().items()
    }
    groups = {
        "draws": as_draws(
            {name: (("rule",), of) for name, of in scores.items()}, names, QUANTITIES
        ),
        "rules": xr.Dataset(
            {name: ("rule", of.to_numpy()) for name, of in rules_table(scores, rules).items()},
            names,
        ),
        "paths": xr.Dataset(paths, {**names, "year": 1 + np.arange(options.years)}),
    }
    survey = inputs_of(captool.data, captool.spec.options).survey
    shares = survey.above_14_cm / survey.above_14_cm.sum()
    made = {
        **new_record("strategy", plan.seed, options.model_dump()),
        "operating_model": "assessment",
        "data": fit.data.name,
        "data_notes": fit.data.notes._asdict(),
        "true_survey_cv": operating_model.true_survey_cv(study.parameters),
        "captool_survey_cv": float(np.linalg.norm(survey.mixing @ (shares * survey.cv))),
        "approximation": captool.approximation,
        "cautions": cautions_of(fit),
        "fits": [
            record_of(fit, "the operating model"),
            record_of(captool, "the management procedure"),
        ],
    }
    return Simulation(xr.DataTree.from_dict(groups), made)


def study_of(plan: Plan, captool: Fit) -> Study:
    fit, rules = plan.fit, rules_of(plan.options)
    setting = operating_model.setting_of(fit)
    p, stocks = operating_model.starts_of(fit, plan.options.sequences)
    cod_year = inputs_of(captool.data, captool.spec.options).cod.year
    assessed = history_of(fit.data, fit.spec.options).predators.ability[cod_year]
    cv = rules.assumed_cv_factor * operating_model.true_survey_cv(p)
    asked = pd.MultiIndex.from_arrays([rules.escapement_kt, cv])
    tabulated = asked[1:].unique()
    cod = np.asarray(setting.immature_cod) / assessed
    return Study(
        p,
        stocks,
        setting,
        advice_table_of(captool, [*tabulated], plan.options.risk, cod, plan.seed),
        np.asarray(assessed),
        Rules(
            np.append(0, tabulated.get_indexer(asked[1:])),
            rules.minimum_quota_kt.to_numpy(),
            rules.survey_bias.fillna(1).to_numpy(),
            rules.escapement_kt.notna().to_numpy(float),
        ),
    )
