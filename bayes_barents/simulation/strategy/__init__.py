"""`simulate strategy`: harvest rules tried in closed loop on AGGMULT (Tjelmeland 1995)."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime

import numpy as np
import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.inference.engine import sampling_conditions
from bayes_barents.inference.fitting import fit
from bayes_barents.models.multispecies.records import MODEL
from bayes_barents.models.registry import definition_of
from bayes_barents.progress import stages
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.single_fit import record_of
from bayes_barents.simulation.strategy.futures import Futures
from bayes_barents.simulation.strategy.loop import Record, run_in_batches
from bayes_barents.simulation.strategy.plan import Plan
from bayes_barents.simulation.strategy.rules import OwnRule, rules_of
from bayes_barents.simulation.strategy.scores import Scores, draws_table, rules_table, scores_of

# The sequences that are kept year by year, to be looked at.
_SHOWN = 3


def carried_out(
    plan: Plan, own: Mapping[str, OwnRule], say: Callable[[str], object] = str
) -> Simulation:
    options, seed, rules = plan.options, plan.spec.sampler.seed, rules_of(plan.options, own)
    if not (fitted := plan.given):
        say(f"Fitting {MODEL}")
        fitted = fit(plan.spec, plan.data)

    def kept(first: int, record: Record) -> tuple[Scores, np.ndarray]:
        if not np.isfinite(record).all():
            raise InputError(
                "A stock grew without limit in these runs. Look for a prior of the fit that is "
                "in the wrong unit, or far too wide."
            )
        return scores_of(record, options), np.array(record)[:, : max(_SHOWN - first, 0)].copy()

    say("Simulating the strategies")
    futures = Futures(fitted, options, seed)
    with stages("strategy", None) as bar, sampling_conditions():
        advance = bar.begin("sequences", options.sequences)
        scored, shown = zip(*run_in_batches(futures, rules, kept, advance), strict=True)
    scores = Scores(*map(np.concatenate, zip(*scored, strict=True)))
    paths = zip(Record._fields, np.concatenate(shown, axis=1), strict=True)
    groups = {
        "draws": draws_table(scores, rules, options),
        "rules": rules_table(scores, rules),
        "paths": xr.Dataset(
            {name: (("sequence", "rule", "year"), values) for name, values in paths},
            {"rule": [rule.name for rule in rules], "year": 1 + np.arange(options.years)},
        ),
    }
    record = {
        "kind": "strategy",
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "seed": seed,
        "options": options.model_dump(),
        "data": fitted.data.name,
        "data_notes": fitted.data.notes._asdict(),
        "source": futures.form.source,
        "printed_scaling": futures.form.printed_scaling,
        "has_plus_group": futures.form.has_plus_group,
        "cautions": definition_of(MODEL).cautions(fitted.data, fitted.spec),
        "fits": [record_of(fitted, "the strategies")],
    }
    return Simulation(xr.DataTree.from_dict(groups), record, {} if plan.given else {MODEL: fitted})
