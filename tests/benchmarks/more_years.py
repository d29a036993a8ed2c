"""The assessment's cost at ten times the years: the example's, repeated. For an idle machine."""

import time
import timeit
from itertools import pairwise

import jax
import numpy as np
import pandas as pd

import bayes_barents as bb
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.runtime.compiler import as_one_kernel, compile_in_background
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify

YEARS, GRADIENTS = 30, 200


def repeated(data, times):
    """Unchecked, since the checks would rightly refuse such a series."""
    tables = {}
    for name, table in data.only(definition_of("assessment").tables).items():
        copies = [table.assign(year=table.year + YEARS * turn) for turn in range(times)]
        own = (one[one.year > last.year.max()] for last, one in pairwise(copies))
        tables[name] = pd.concat([table, *own], ignore_index=True)
    # The example has no catch for its first winter, which in a later turn is a past one.
    catch = tables["capelin_catch"]
    years = pd.RangeIndex(catch.year.min(), catch.year.max() + 1, name="year")
    tables["capelin_catch"] = catch.set_index("year").reindex(years).ffill().reset_index()
    return bb.Dataset(data.name, tables, data.sources)


def microseconds(flat):
    density = jax.value_and_grad(as_one_kernel(flat.log_density))

    def many(position, data):
        return jax.lax.fori_loop(
            0, GRADIENTS, lambda _, x: x + 1e-12 * sum(density(x, data)), position
        )

    arguments = jax.device_put((flat.start, flat.data))
    run = compile_in_background(many, *arguments, hot=True).result()
    assert np.isfinite(run(*arguments)).all()
    seconds = timeit.repeat(lambda: run(*arguments).block_until_ready(), number=1, repeat=9)
    return 1e6 * np.median(seconds) / GRADIENTS


costs = []
for times in (1, 10):
    started = time.perf_counter()
    with without_compiler():
        model = definition_of("assessment").build(
            repeated(bb.load_data("example"), times), specify("assessment")
        )
        costs.append(microseconds(flat := FlatModel(model)))
    print(
        f"{len(model.coords['year'])} years, {len(flat.start)} unknowns: {costs[-1]:.0f} µs a "
        f"gradient; {time.perf_counter() - started:.0f} s in all",
        flush=True,
    )
print(f"Ten times the years cost {costs[1] / costs[0]:.1f} times as much")
