"""Sample one model by one route, as a user would, and save the reported quantities' draws.

Arguments: ROUTE MODEL DATA FILE [short]. Every route has the specification's chains, tuning, draws
and target acceptance. A short run does little but compile.
"""

import os
import sys
import time

import numpy as np

import bayes_barents as bb
from bayes_barents.models.registry import definition_of
from bayes_barents.models.specification import specify

PATIENCE_SECONDS = 180


def by_pymc(model, settings, file):
    """A whole run takes about an hour, so it is stopped, and only its pace is saved."""
    import pymc as pm

    times, gradients = [], []

    def watch(trace, draw):
        times.append(time.perf_counter())
        gradients.append(draw.stats[0]["tree_size"])
        share = len(times) / settings["chains"] / (settings["tune"] + settings["draws"])
        if share == 1 or times[-1] - times[0] > PATIENCE_SECONDS:
            np.savez(file, share=share, seconds=times[-1] - times[0], gradients=sum(gradients))
            sys.exit()

    # Forked chains would pass each JAX call to a helper process, which is slower.
    pm.sample(model=model, random_seed=1, callback=watch, mp_ctx="spawn", **settings)


def by_nutpie(model, settings):
    import nutpie

    # Its Numba backend cannot compile JAX equations.
    compiled = nutpie.compile_pymc_model(model, backend="jax", gradient_backend="jax")
    return nutpie.sample(compiled, seed=1, progress_bar=False, **settings)


def main(route, name, data, file, is_short=False):
    spec = specify(name)
    settings = spec.sampler.model_dump(exclude={"seed", "max_extensions"})
    settings |= {"cores": os.cpu_count()} | ({"tune": 1, "draws": 1} if is_short else {})
    if route == "pm.sample":
        by_pymc(bb.build(name, data), settings, file)
    elif route == "nutpie":
        idata = by_nutpie(bb.build(name, data), settings)
    else:
        idata = bb.fit(name, data, max_extensions=0).idata
    posterior, reported = idata["posterior"], definition_of(name).quantities(spec.options)
    draws = {name: posterior[name].to_numpy() for name in reported if name in posterior}
    np.savez(file, diverging=idata["sample_stats"]["diverging"].to_numpy(), **draws)


if __name__ == "__main__":
    main(*sys.argv[1:])
