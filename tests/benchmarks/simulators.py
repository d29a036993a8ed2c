"""Each simulator against vectorised NumPy, on one core and once compiled.

The two must also agree. Run it on an idle machine, on Linux.
"""

import os
import sys
import timeit
from pathlib import Path

os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
sys.path.append(str(Path(__file__).parents[1] / "support"))

import jax
import numpy as np
import vectorised

import bayes_barents as bb
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.models.movement.data import idealised
from bayes_barents.models.movement.data.stocks import idealised_stocks
from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import Rule, preset
from bayes_barents.models.multispecies import dynamics as sea
from bayes_barents.runtime.compiler import compile_in_background
from bayes_barents.simulation.strategy import futures, loop, plan
from bayes_barents.simulation.sustainable_yield import draws, runs
from bayes_barents.specification.resolving import specify


def side_by_side(name, ours, theirs, tolerance):
    np.testing.assert_allclose(ours(), theirs(), rtol=tolerance, atol=1e-3)
    jax_s, numpy_s = (np.median(timeit.repeat(run, number=1, repeat=3)) for run in (ours, theirs))
    print(f"{name}: {jax_s:.2f} s, NumPy {numpy_s:.2f} s, ratio {numpy_s / jax_s:.1f}", flush=True)


def fitted(model):
    """From the folder of a `run --all`, if one is given."""
    return bb.load_fit(Path(sys.argv[1], model)) if sys.argv[1:] else bb.fit(model)


drawn = draws.parameters_of(draws.sources_of(fitted("stock")), 100, 0.0)
batches = [jax.tree.map(lambda x, at=at: x[at : at + 20], drawn) for at in range(0, 100, 20)]
side_by_side(
    "Yield, 12,000 equilibria",
    lambda: runs.equilibria(drawn, beverton_holt, 150).catch,
    lambda: np.concatenate([vectorised.equilibrium_catches(batch, 150) for batch in batches]),
    1e-4,
)

future = futures.Futures(fitted("multispecies"), plan.planned({}, [], None, None).options, 1)
form, cod_f, quota = future.form, np.tile(0.4 * (np.arange(11) >= 5), (4, 1)), 0.2


def start_of(v):
    first = jax.tree.map(lambda copies: copies[0], loop.first_state(form, 1, v))
    return first, form.parameters(form.completed(v)), form.usual_conditions(form.completed(v))


def one_year(*given):
    return sea.year(*given, sea.Fishing(cod_f, np.array([0, quota, 0])))[0]


def after_80_years(step, now, *given):
    for _ in range(80):
        now = step(now, *given)
    return np.asarray(now.number)


given = jax.jit(jax.vmap(start_of))(future.sequences(np.arange(1000))[0])
step, on_host = compile_in_background(jax.vmap(one_year), *given, hot=True), jax.device_get(given)
side_by_side(
    "AGGMULT, 1,000 seas for 80 years",
    lambda: after_80_years(step.result(), *given),
    lambda: after_80_years(vectorised.sea_a_year_on, *on_host, cod_f, quota),
    1e-4,
)

options, rule = specify("movement").options, Rule(*np.array(preset(10), float))
start = year.start_of(idealised_stocks(), idealised.forcing(), options, 20_000, 0)
side_by_side(
    "Movement, one year",
    lambda: year.run(start, rule, 1).days.capelin_ingested.sum(),
    lambda: vectorised.eaten_in_a_year(start, rule, 1),
    0.05,  # their random numbers differ
)
