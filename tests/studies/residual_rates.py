"""How often the residual tests reject on data from the model itself, with and without a fault.

Each replicate draws its parameters and states from the prior, for the years and catches of
`example`, and gets a short fit. It takes about ten minutes.
"""

import numpy as np
import pandas as pd

import bayes_barents as bb
from bayes_barents.checks.residuals import DRAWS, LEVEL, tested
from bayes_barents.inference import groups
from bayes_barents.inference.replicates import _is_enough, _Replicates
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.models.assessment.residuals import residuals_of
from bayes_barents.specification.resolving import specify

SOUND, FAULTY = 30, 10
SPEC, DATA = specify("assessment"), bb.load_data("example")
YEAR, AGE = np.divmod(
    inputs_of(history_of(DATA, SPEC.options)).observations["log_numbers"].place, 4
)
# What each fault adds to the logarithms of the surveyed numbers, and where it should show.
FAULTS = {
    "none": (0.0, ""),
    "one survey five times too high": (np.log(5) * (YEAR == 15), "year effect|Surveyed numbers"),
    "age 1's catchability falls eightfold": (-np.log(8) * (AGE == 0) * YEAR / 29, "numbers age 1"),
    "every age's catchability falls eightfold": (-np.log(8) * YEAR / 29, "year effect|numbers"),
}
replicates = _Replicates(SPEC, DATA, seed=2)
engine = replicates._engine


def tests_of(number, fault):
    observed = dict(replicates._truth(number).observations)
    observed["log_numbers"] = observed["log_numbers"] + FAULTS[fault][0]
    run = engine.run(
        engine.flat.data_observing(observed),
        replicates._settings.model_copy(update={"max_extensions": 0}),
        np.random.SeedSequence(number),
        replicates._sizes,
        gate=_is_enough,
        minds_divergences=False,
    )
    posterior = groups.labelled(engine.flat.model, run.described["posterior"], {})
    table = tested(residuals_of(posterior, DATA, SPEC, DRAWS, observed))
    return table.assign(number=number, fault=fault, rejects=table.p_value < LEVEL)


for fault, (_, place) in FAULTS.items():
    count = SOUND if fault == "none" else FAULTY
    table = pd.concat(tests_of(number, fault) for number in range(count))
    print(f"\n{fault}: {table.number[table.finding != ''].nunique()} of {count} have a finding")
    if fault == "none":
        by_fit = table.groupby("number").rejects.mean()
        print(f"{len(table)} tests reject in {by_fit.mean():.1%} ± {by_fit.sem():.1%}")
        print(table.groupby("test").rejects.agg(["size", "mean"]).round(3).to_string())
    else:
        own = table[(table.series + " " + table.group).str.contains(place)]
        listed = own[own.share_rejecting > 0.5]
        print(f"The report lists a test of that series in {listed.number.nunique()}")
        print(listed.groupby(["series", "group", "test"]).size().to_string(), flush=True)
