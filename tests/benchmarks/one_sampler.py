"""Sample one model by one route, as a user would, and save the reported quantities' draws.

Arguments: ROUTE MODEL DATA FILE [short]. Every route has the specification's chains, tuning, draws
and target acceptance. A short run does little but compile.
"""

import os
import sys

import numpy as np

import bayes_barents as bb
from bayes_barents.models.registry import definition_of
from bayes_barents.models.specification import specify

route, name, data, file, *is_short = sys.argv[1:]
spec, cores = specify(name), os.cpu_count()
settings = spec.sampler.model_dump(exclude={"seed", "max_extensions"})
settings |= {"tune": 1, "draws": 1} if is_short else {}

if route == "bayes-barents":
    idata = bb.fit(name, data, max_extensions=0).idata
elif route == "pm.sample":
    import pymc as pm

    model = bb.build(name, data)
    idata = pm.sample(
        model=model, cores=cores, random_seed=1, compute_convergence_checks=False, **settings
    )
else:
    import nutpie

    # Its Numba backend cannot compile JAX equations.
    compiled = nutpie.compile_pymc_model(
        bb.build(name, data), backend="jax", gradient_backend="jax"
    )
    idata = nutpie.sample(compiled, cores=cores, seed=1, progress_bar=False, **settings)

posterior, reported = idata["posterior"], definition_of(name).quantities(spec.options)
draws = {name: posterior[name].to_numpy() for name in reported if name in posterior}
np.savez(file, diverging=idata["sample_stats"]["diverging"].to_numpy(), **draws)
