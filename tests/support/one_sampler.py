"""Sample one model by one route, as a user would, and save the reported quantities' draws.

Arguments: ROUTE MODEL DATA FILE [short]. Every route has the specification's chains, tuning, draws
and target acceptance. A short run does little but compile.
"""

import os
import sys
from functools import partial

import jax
import numpy as np

import bayes_barents as bb
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify


def by_nutpie(model, settings, **adaptation):
    import nutpie

    # Its Numba backend cannot compile JAX equations.
    compiled = nutpie.compile_pymc_model(model, backend="jax", gradient_backend="jax")
    settings |= {"cores": os.cpu_count(), **adaptation}
    return nutpie.sample(compiled, seed=1, progress_bar=False, **settings)


def by_numpyro(model, settings):
    from pymc.sampling.jax import sample_numpyro_nuts

    quick = {"progressbar": False, "compute_convergence_checks": False}
    dense = {"nuts_kwargs": {"dense_mass": True}}
    return sample_numpyro_nuts(model=model, random_seed=1, **quick, **dense, **settings)


RIVALS = {
    "nutpie": by_nutpie,
    "nutpie-low-rank": partial(by_nutpie, low_rank_modified_mass_matrix=True),
    "numpyro-dense": by_numpyro,
}


def sampled(route, name, data, is_short=False):
    """The draws of shape (number, chain, draw), and how many diverged."""
    spec = specify(name)
    settings = spec.sampler.model_dump(exclude={"seed", "max_extensions"})
    if route in RIVALS:
        idata = RIVALS[route](
            bb.build(name, data), settings | ({"tune": 20, "draws": 1} if is_short else {})
        )
    else:
        idata = bb.fit(name, data, max_extensions=0).idata
    posterior, reported = idata["posterior"], definition_of(name).quantities(spec.options)
    parts = [posterior[name].to_numpy() for name in reported if name in posterior]
    draws = np.concatenate([part.reshape(*part.shape[:2], -1) for part in parts], axis=-1)
    return np.moveaxis(draws, -1, 0), int(idata["sample_stats"]["diverging"].sum())


if __name__ == "__main__":
    route, name, data, file, *short = sys.argv[1:]
    if route == "numpyro-dense":
        # With fewer devices than chains, NumPyro would run the chains in turn on one core.
        jax.config.update("jax_num_cpu_devices", specify(name).sampler.chains)
    draws, divergences = sampled(route, name, data, bool(short))
    np.savez(file, draws=draws, divergences=divergences)
