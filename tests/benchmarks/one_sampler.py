"""Sample one model by one route, as a user would, and save the reported quantities' draws.

Arguments: ROUTE MODEL DATA FILE [short]. Every route has the specification's chains, tuning, draws
and target acceptance. A short run does little but compile.
"""

import os
import sys
import time

import numpy as np

import bayes_barents as bb
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify

PATIENCE_SECONDS = 1500


def by_pymc(model, settings, file):
    """Also the seconds from its first transition. If it is stopped, only its progress is saved."""
    import pymc as pm

    times = []

    def watch(trace, draw):
        times.append(time.perf_counter())
        if (seconds := times[-1] - times[0]) > PATIENCE_SECONDS:
            np.savez(file, transitions=len(times), seconds=seconds)
            sys.exit()

    # Forked chains would pass each JAX call to a helper process, which is slower.
    quick = {"mp_ctx": "spawn", "compute_convergence_checks": False, "progressbar": False}
    idata = pm.sample(model=model, random_seed=1, callback=watch, **quick, **settings)
    return idata, {"seconds": times[-1] - times[0]}


def by_nutpie(model, settings):
    import nutpie

    # Its Numba backend cannot compile JAX equations.
    compiled = nutpie.compile_pymc_model(model, backend="jax", gradient_backend="jax")
    return nutpie.sample(compiled, seed=1, progress_bar=False, **settings)


def main(route, name, data, file, is_short=False):
    spec, timing = specify(name), {}
    settings = spec.sampler.model_dump(exclude={"seed", "max_extensions"})
    settings |= {"cores": os.cpu_count()} | ({"tune": 1, "draws": 1} if is_short else {})
    if route == "pm.sample":
        idata, timing = by_pymc(bb.build(name, data), settings, file)
    elif route == "nutpie":
        idata = by_nutpie(bb.build(name, data), settings)
    else:
        idata = bb.fit(name, data, max_extensions=0).idata
    posterior, reported = idata["posterior"], definition_of(name).quantities(spec.options)
    draws = {name: posterior[name].to_numpy() for name in reported if name in posterior}
    np.savez(file, diverging=idata["sample_stats"]["diverging"].to_numpy(), **timing, **draws)


if __name__ == "__main__":
    main(*sys.argv[1:])
