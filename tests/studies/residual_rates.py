"""How often the residual tests reject on data from the model itself, with and without a fault.

Each replicate draws its parameters and states from the prior, for the years and catches of
`example`, and gets a short fit. It takes about ten minutes.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from studies.toolkit import Results, figure, fitted, kept, loaded, study, table

import bayes_barents as bb
from bayes_barents.checks.residuals import DRAWS, LEVEL, tested
from bayes_barents.inference import groups
from bayes_barents.inference.replicates import _is_enough, _Replicates
from bayes_barents.models.assessment.data.arrays import AGE_LABELS
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.models.assessment.residuals import residuals_of
from bayes_barents.specification.resolving import specify

SOUND, FAULTY, SEED = 30, 10, 2
# The report lists a test that rejects in more than this share of the draws.
LISTED = 0.5


class Fault(NamedTuple):
    # What it adds to the log of a surveyed number, by that number's year and age, both from 0.
    shift: Callable[[np.ndarray, np.ndarray], np.ndarray]
    series: str  # a pattern for those in which it should show


NONE = "None"
FAULTS = {
    NONE: Fault(lambda year, age: 0 * year, ""),
    "The catchability of age 1 falls eightfold over the 30 years": Fault(
        lambda year, age: -np.log(8) * (age == 0) * year / 29, "numbers age 1"
    ),
    "The catchability of every age falls eightfold over the 30 years": Fault(
        lambda year, age: -np.log(8) * year / 29, "year effect|numbers"
    ),
    "One survey is five times too high": Fault(
        lambda year, age: np.log(5) * (year == 15), "year effect|Surveyed numbers"
    ),
}


@cache
def replicates() -> _Replicates:
    return _Replicates(specify("assessment"), loaded("example"), seed=SEED)


def tests_of(number: int, fault: str) -> pd.DataFrame:
    spec, data, engine = specify("assessment"), loaded("example"), replicates()._engine
    places = inputs_of(history_of(data, spec.options)).observations["log_numbers"].place
    observed = dict(replicates()._truth(number).observations)
    shift = FAULTS[fault].shift(*np.divmod(places, len(AGE_LABELS)))
    observed["log_numbers"] = observed["log_numbers"] + shift
    run = engine.run(
        engine.flat.data_observing(observed),
        replicates()._settings.model_copy(update={"max_extensions": 0}),
        np.random.SeedSequence(number),
        replicates()._sizes,
        gate=_is_enough,
        minds_divergences=False,
    )
    posterior = groups.labelled(engine.flat.model, run.described["posterior"], {})
    tests = tested(residuals_of(posterior, data, spec, DRAWS, observed))
    return tests.assign(number=number, percent_rejected=100 * (tests.p_value < LEVEL))


def all_tests(fault: str) -> pd.DataFrame:
    return pd.concat(
        kept(f"residual tests of {number}, seed {SEED}: {fault}", partial(tests_of, number, fault))
        for number in range(SOUND if fault == NONE else FAULTY)
    )


def rates_table(sound: pd.DataFrame) -> str:
    """The tests of one fit are not independent, so the error is that between fits."""
    by_fit = sound.groupby("number").percent_rejected.mean()
    cohort, pooled = sound[sound.test == "cohort"], sound[sound.test.str.startswith("pooled")]
    others = sound[~sound.test.isin([*cohort.test, *pooled.test])]
    rates = others.groupby("test").percent_rejected.mean()
    rows = [
        ("All tests", figure(len(sound)), f"{by_fit.mean():.1f} ± {by_fit.sem():.1f}"),
        ("The cohort test", figure(len(cohort)), figure(cohort.percent_rejected.mean())),
        ("The two pooled tests", figure(len(pooled)), figure(pooled.percent_rejected.mean())),
        (
            "The other tests, from the lowest rate to the highest",
            figure(len(others)),
            f"{rates.min():.0f}–{rates.max():.0f}",
        ),
    ]
    return table(["Test", "Times made", "Rejected at the 5% level (%)"], rows)


def fault_row(fault: str, tests: pd.DataFrame) -> tuple[object, ...]:
    own = tests[(tests.series + " " + tests.group).str.contains(FAULTS[fault].series)]
    listed = "" if fault == NONE else own.number[own.share_rejecting > LISTED].nunique()
    return fault, tests.number.nunique(), listed, tests.number[tests.finding != ""].nunique()


def real_series_sentence(tests: pd.DataFrame) -> str:
    worst = tests[tests.test == "pooled outlier"].iloc[0]
    listed = "lists no whole survey as an outlier"
    if worst.share_rejecting > LISTED:
        side = "high" if worst.median_statistic > 0 else "low"
        listed = f"lists the survey of {worst.group} as too {side}"
    findings = (tests.finding != "").sum()
    found = {0: "no test has", 1: "one test has"}.get(findings, f"{findings} tests have")
    return f"On the public data, the report {listed}, and {found} a finding."


@study("assessment")
def residual_rates() -> Results:
    tests = {fault: all_tests(fault) for fault in FAULTS}
    headings = ["Fault", "Data sets", "A test of that series is listed", "Some test has a finding"]
    return {
        "rates": rates_table(tests[NONE]),
        "faults": table(headings, (fault_row(*case) for case in tests.items())),
        "public": real_series_sentence(bb.check("residuals", fitted("assessment", "public")).table),
    }
