"""`simulate strategy` on a fit of the assessment, with the working group's method as manager."""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from bayes_barents.advice.counterpart import counterpart
from bayes_barents.advice.rule import B_LIM_KT
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.common.winter import ratio
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.job import Job
from bayes_barents.runtime.running import run_pieces
from bayes_barents.simulation.result import Simulation, as_draws
from bayes_barents.simulation.single_fit import cautions_of, record_of
from bayes_barents.simulation.strategy.on_assessment import operating_model
from bayes_barents.simulation.strategy.on_assessment.loop import (
    BATCH,
    Record,
    Rules,
    Study,
    batch_runner,
)
from bayes_barents.simulation.strategy.on_assessment.manager import manager_of
from bayes_barents.simulation.strategy.on_assessment.plan import Options, Plan, rules_of
from bayes_barents.specification.definition import Quantity

QUANTITIES = {
    "mean_catch": Quantity("Mean catch", "kt", main=True),
    "mean_spawning_biomass": Quantity("Mean SSB", "kt"),
    "years_closed": Quantity("Years without a TAC", "share", main=True),
    "years_below_blim": Quantity("Years with SSB under B_lim", "share", main=True),
    "years_fished_below_blim": Quantity("Such years that had a TAC", "share of all years"),
    "collapse_risk": Quantity("Chance of a long run of such years", "probability"),
}
# The sequences that are kept year by year, to be looked at.
_SHOWN = 3


@steady_conditions()
def carried_out(plan: Plan, say: Callable[[str], object] = str) -> Simulation:
    options, fit, rules = plan.options, plan.fit, rules_of(plan.options)
    say("Tabulating the advice of the working group's method")
    try:
        captool = counterpart(fit.spec, fit.data)
    except InputError as error:
        raise InputError(f"The manager is captool, which cannot be run. {error}") from None
    study = study_of(plan, captool)

    say("Simulating the strategies")
    job = Job("batches", batch_runner, (study, options.years, plan.seed))
    batches = run_pieces(job, range(0, options.sequences, BATCH), say)
    record = Record(*np.concatenate(batches, axis=1))
    scores, names = _scores(record, options), {"rule": [*rules.index]}
    paths = {
        name: (("sequence", "rule", "year"), of[:_SHOWN]) for name, of in record._asdict().items()
    }
    groups = {
        "draws": as_draws(
            {name: (("rule",), of) for name, of in scores.items()}, names, QUANTITIES
        ),
        "rules": xr.Dataset(
            {name: ("rule", of.to_numpy()) for name, of in _means(scores, rules).items()}, names
        ),
        "paths": xr.Dataset(paths, {**names, "year": 1 + np.arange(options.years)}),
    }
    survey = inputs_of(captool.data, captool.spec.options).survey
    shares = survey.above_14_cm / survey.above_14_cm.sum()
    made = {
        "kind": "strategy",
        "operating_model": "assessment",
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": plan.seed,
        "options": options.model_dump(),
        "data": fit.data.name,
        "data_notes": fit.data.notes._asdict(),
        "true_survey_cv": operating_model.true_survey_cv(study.parameters),
        "captool_survey_cv": float(np.linalg.norm(survey.mixing @ (shares * survey.cv))),
        "approximation": captool.approximation,
        "cautions": cautions_of(fit),
        "fits": [record_of(fit, "the operating model"), record_of(captool, "the manager")],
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
        manager_of(captool, [*tabulated], plan.options.risk, cod, plan.seed),
        np.asarray(assessed),
        Rules(
            np.append(0, tabulated.get_indexer(asked[1:])),
            rules.minimum_quota_kt.to_numpy(),
            rules.survey_bias.fillna(1).to_numpy(),
            rules.escapement_kt.notna().to_numpy(float),
        ),
    )


def _scores(record: Record, options: Options) -> dict[str, np.ndarray]:
    """`QUANTITIES`, by sequence and rule."""
    ssb, catch, quota = (np.asarray(of, float)[..., options.dropped_years :] for of in record)
    is_low = ssb < B_LIM_KT
    runs = sliding_window_view(is_low, options.collapse_years, axis=-1).all(axis=-1)
    yearly = (catch, ssb, quota == 0, is_low, is_low & (quota > 0))
    scores = (*(values.mean(axis=-1) for values in yearly), runs.any(axis=-1).astype(float))
    return dict(zip(QUANTITIES, scores, strict=True))


def _means(scores: dict[str, np.ndarray], rules: pd.DataFrame) -> pd.DataFrame:
    """The rows of rules.csv."""
    mean = {name: values.mean(axis=0) for name, values in scores.items()}
    low, median, high = np.quantile(scores["mean_catch"], [0.05, 0.5, 0.95], axis=0)
    below, is_open = scores["years_below_blim"], 1 - mean["years_closed"]
    when_open = np.where(is_open > 0, ratio(mean["years_fished_below_blim"], is_open), np.nan)
    return rules.assign(
        p_below_blim=mean["years_below_blim"],
        p_below_blim_error=below.std(axis=0, ddof=1) / np.sqrt(len(below)),
        p_below_blim_when_open=when_open,
        p_closed=mean["years_closed"],
        collapse_risk=mean["collapse_risk"],
        capelin_catch_kt=mean["mean_catch"],
        capelin_catch_q05=low,
        capelin_catch_q50=median,
        capelin_catch_q95=high,
        capelin_spawners_kt=mean["mean_spawning_biomass"],
    )
