"""`fit`: from a specification and data to a judged posterior."""

import json
import os
import platform
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import jax
import numpy as np
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.errors import DataWarning, InputError
from bayes_barents.formatting import counted
from bayes_barents.inference import groups
from bayes_barents.inference.compiler import (
    collecting_seldom,
    compile_in_background,
    results_of,
    use_compilation_cache,
)
from bayes_barents.inference.convergence import criteria
from bayes_barents.inference.flat_model import FlatModel, Groups
from bayes_barents.inference.forward import draw_prior
from bayes_barents.inference.result import Fit
from bayes_barents.inference.sampler import Sampler, Trace
from bayes_barents.inference.summary import summarise
from bayes_barents.models.building import without_compiler
from bayes_barents.models.definition import Quantity
from bayes_barents.models.registry import definition_of
from bayes_barents.models.specification import SamplerSettings, SpecificationSource, specify
from bayes_barents.progress import Stages, stages
from bayes_barents.version import __version__

_LIBRARIES = ("pymc", "pytensor", "jax", "jaxlib", "blackjax", "arviz-stats", "numpy", "xarray")
_BATCH = 250
_PRIOR_DRAWS = 2000


def fit(
    model: SpecificationSource,
    data: DataSource = "papers",
    *,
    priors: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    chains: int | None = None,
    draws: int | None = None,
    tune: int | None = None,
    target_accept: float | None = None,
    max_extensions: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Fit a model, given by its name, the path of a TOML file, or another fit's `spec`.

    Whatever is left out comes from the specification. A fit that falls short of convergence
    doubles its draws up to `max_extensions` times; look at `Fit.converged` before using it.
    """
    settings = {
        "seed": seed,
        "chains": chains,
        "draws": draws,
        "tune": tune,
        "target_accept": target_accept,
        "max_extensions": max_extensions,
    }
    sampler = {name: value for name, value in settings.items() if value is not None}
    spec = specify(model, {"priors": priors or {}, "options": options or {}, "sampler": sampler})
    definition = definition_of(spec.model)
    tables = load_data(data).only(definition.tables)
    for caution in definition.cautions(tables, spec):
        warnings.warn(caution, DataWarning, stacklevel=2)
    use_compilation_cache()
    # One BLAS thread: its sums then come out the same on any number of cores.
    with (
        stages(spec.model, progress) as bar,
        without_compiler(),
        threadpool_limits(1, "blas"),
        collecting_seldom(),
    ):
        bar.begin("compiling")
        built = definition.build(tables, spec)
        idata = sample(built, spec.sampler, definition.quantities(spec.options), bar)
    return Fit(idata, spec, tables)


def sample(
    model: pm.Model, settings: SamplerSettings, quantities: Mapping[str, Quantity], bar: Stages
) -> xr.DataTree:
    """Every group of the fit, and in the root's attributes how it was made."""
    if not model.free_RVs:
        raise InputError("Every prior is fixed, so there is nothing to estimate.")
    for_chains, for_predictives = np.random.SeedSequence(settings.seed).spawn(2)
    flat = FlatModel(model)
    sampler = Sampler(flat, settings.chains, for_chains)
    describe = _batched_describer(flat)

    def converged(trace: Trace) -> bool:
        posterior = groups.labelled(model, describe(trace["position"])["posterior"], quantities)
        return all(c.passed for c in criteria(summarise(posterior), int(trace["diverging"].sum())))

    # The sampler is still compiling, on one core.
    rng = np.random.default_rng(for_predictives)
    prior = draw_prior(flat, describe, _PRIOR_DRAWS, rng)
    trace, extensions = _run_chains(sampler, settings, converged, bar)
    bar.begin("predictive checks")
    idata = xr.DataTree.from_dict(
        {
            **groups.posterior_groups(model, describe(trace["position"]), quantities, rng),
            "sample_stats": groups.sample_stats(model, trace),
            **groups.prior_groups(model, prior, quantities, rng),
            **groups.input_groups(model),
        }
    )
    versions = {"bayes-barents": __version__, "python": platform.python_version()}
    idata.attrs = {
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": json.dumps(versions | {library: version(library) for library in _LIBRARIES}),
        "extensions": json.dumps(extensions),
    }
    return idata


def _run_chains(
    sampler: Sampler, settings: SamplerSettings, converged: Callable[[Trace], bool], bar: Stages
) -> tuple[Trace, list[str]]:
    """Tune and sample; then extend a run that falls short, and say how."""

    def tuned_run(draws: int, target: float) -> Trace:
        sampler.tune(settings.tune, target, bar.begin("tuning", settings.chains * settings.tune))
        return sampler.sample(draws, bar.begin("sampling", settings.chains * draws))

    sampler.start()
    target = settings.target_accept
    trace = tuned_run(settings.draws, target)
    extensions: list[str] = []
    while len(extensions) < settings.max_extensions and not converged(trace):
        draws = trace["diverging"].shape[1]
        if divergences := trace["diverging"].sum():
            # More draws cannot undo a divergence. The longer run gives one more chances to recur.
            target = 1 - (1 - target) / 4
            trace = tuned_run(2 * draws, target)
            extensions.append(
                f"After {counted(divergences, 'divergence')} it was tuned again for an acceptance "
                f"of {target:.3f}, and run for {2 * draws:,} new draws a chain."
            )
        else:
            more = sampler.sample(draws, bar.begin("sampling further", settings.chains * draws))
            trace = {name: np.concatenate([trace[name], more[name]], axis=1) for name in trace}
            extensions.append(f"It was extended to {2 * draws:,} draws a chain.")
    return trace, extensions


def _batched_describer(flat: FlatModel) -> Callable[[np.ndarray], Groups]:
    """Describe positions of shape (chain, draw, size) in fixed batches, which compile once."""
    size = len(flat.start)
    program = compile_in_background(
        jax.vmap(flat.describe, (0, None)), np.zeros((_BATCH, size)), flat.data
    )

    def describe(positions: np.ndarray) -> Groups:
        (run,) = results_of([program])
        chains, draws = positions.shape[:2]
        batches = np.resize(positions, (-(-chains * draws // _BATCH), _BATCH, size))

        def joined(*parts: Any) -> np.ndarray:
            whole = np.concatenate(parts)[: chains * draws]
            return whole.reshape(chains, draws, *whole.shape[1:])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            parts = pool.map(lambda batch: jax.device_get(run(batch, flat.data)), batches)
            return jax.tree.map(joined, *parts)

    return describe
