"""`simulate strategy`: a management strategy evaluation (MSE) on AGGMULT (Tjelmeland 1995)."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import xarray as xr

from bayes_barents.inference.fitting import fit
from bayes_barents.models.multispecies.data import MODEL
from bayes_barents.runtime.job import Job, Work
from bayes_barents.runtime.running import run_pieces
from bayes_barents.simulation.record import cautions_of, new_record, record_of
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.strategy.futures import Futures
from bayes_barents.simulation.strategy.loop import Record, batch_runner, batch_size
from bayes_barents.simulation.strategy.performance import SHOWN_SEQUENCES, require_finite
from bayes_barents.simulation.strategy.plan import Plan
from bayes_barents.simulation.strategy.rules import OwnRule, Rule, rules_of
from bayes_barents.simulation.strategy.scores import Scores, draws_table, rules_table, scores_of


def carried_out(
    plan: Plan, own: Mapping[str, OwnRule], say: Callable[[str], object] = str
) -> Simulation:
    options, seed, rules = plan.options, plan.spec.sampler.seed, rules_of(plan.options, own)
    if not (fitted := plan.given):
        say(f"Fitting {MODEL}")
        fitted = fit(plan.spec, plan.data)

    say("Simulating the strategies")
    futures, size = Futures(fitted, options, seed), batch_size(options, rules)
    job = Job("batches", _scorer, (futures, rules, size), is_repeatable=not own)
    scored, shown = zip(*run_pieces(job, range(0, options.sequences, size), say), strict=True)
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
        **new_record("strategy", seed, options.model_dump()),
        "data": fitted.data.name,
        "data_notes": fitted.data.notes._asdict(),
        "source": futures.form.source,
        "printed_scaling": futures.form.printed_scaling,
        "has_plus_group": futures.form.has_plus_group,
        "cautions": cautions_of(fitted),
        "fits": [record_of(fitted, "the strategies")],
    }
    return Simulation(xr.DataTree.from_dict(groups), record, {} if plan.given else {MODEL: fitted})


def _scorer(futures: Futures, rules: Sequence[Rule], size: int) -> Work:
    run = batch_runner(futures, rules, size)

    def kept(first: int) -> tuple[Scores, np.ndarray]:
        record = run(first)
        require_finite(values := np.array(record))
        shown = values[:, : max(SHOWN_SEQUENCES - first, 0)].copy()  # a view would keep the batch
        return scores_of(record, futures.options), shown

    return kept
