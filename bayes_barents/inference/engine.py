"""A model's compiled programs, and the run of its chains until they have converged."""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

import jax
import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from bayes_barents.errors import InputError
from bayes_barents.formatting import counted
from bayes_barents.garbage import collecting_seldom
from bayes_barents.inference.compiler import (
    compile_in_background,
    results_of,
    use_compilation_cache,
)
from bayes_barents.inference.convergence import criteria
from bayes_barents.inference.flat_model import FlatModel, Groups
from bayes_barents.inference.sampler import Sampler, Trace
from bayes_barents.inference.summary import summarise
from bayes_barents.models.building import without_compiler
from bayes_barents.models.specification import SamplerSettings
from bayes_barents.progress import Stages

_BATCH = 250


@contextmanager
def sampling_conditions() -> Iterator[None]:
    use_compilation_cache()
    # One BLAS thread: its sums then come out the same on any number of cores.
    with without_compiler(), threadpool_limits(1, "blas"), collecting_seldom():
        yield


class Run(NamedTuple):
    trace: Trace
    described: Groups
    summary: pd.DataFrame
    extensions: list[str]


class Engine:
    """Compiling starts at once, and goes on in the background."""

    def __init__(
        self, model: pm.Model, chains: int, seed: np.random.SeedSequence, one_kernel: bool
    ) -> None:
        if not model.free_RVs:
            raise InputError("Every prior is fixed, so there is nothing to estimate.")
        self.flat = flat = FlatModel(model)
        self.sampler = Sampler(flat, chains, seed, one_kernel)
        self._describer = compile_in_background(
            jax.vmap(flat.describe, (0, None)), np.zeros((_BATCH, len(flat.start))), flat.data
        )

    def describe(self, positions: np.ndarray) -> Groups:
        """Of positions of shape (chain, draw, size), in fixed batches, which compile once."""
        (run,) = results_of([self._describer])
        chains, draws, size = positions.shape
        batches = np.resize(positions, (-(-chains * draws // _BATCH), _BATCH, size))

        def joined(*parts: Any) -> np.ndarray:
            whole = np.concatenate(parts)[: chains * draws]
            return whole.reshape(chains, draws, *whole.shape[1:])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            parts = pool.map(lambda batch: jax.device_get(run(batch, self.flat.data)), batches)
            return jax.tree.map(joined, *parts)

    def run(
        self,
        settings: SamplerSettings,
        labelled: Callable[[Mapping[str, Any]], xr.Dataset],
        bar: Stages,
    ) -> Run:
        """Tune and sample; extend a run whose `labelled` posterior falls short, and say how."""
        sampler, chains = self.sampler, settings.chains

        def tuned_run(draws: int, target: float) -> Trace:
            sampler.tune(settings.tune, target, bar.begin("tuning", chains * settings.tune))
            return sampler.sample(draws, bar.begin("sampling", chains * draws))

        target = settings.target_accept
        trace = tuned_run(settings.draws, target)
        extensions: list[str] = []
        while True:
            described = self.describe(trace["position"])
            draws, divergences = trace["diverging"].shape[1], int(trace["diverging"].sum())
            summary = summarise(labelled(described["posterior"]))
            is_converged = all(criterion.passed for criterion in criteria(summary, divergences))
            if is_converged or len(extensions) == settings.max_extensions:
                return Run(trace, described, summary, extensions)
            if divergences:
                # More draws cannot undo one, and the longer run gives it more chances to recur.
                target = 1 - (1 - target) / 4
                trace = tuned_run(2 * draws, target)
                extensions.append(
                    f"After {counted(divergences, 'divergence')} it was tuned again for an "
                    f"acceptance of {target:.3f}, and run for {2 * draws:,} new draws a chain."
                )
            else:
                more = sampler.sample(draws, bar.begin("sampling further", chains * draws))
                trace = {name: np.concatenate([trace[name], more[name]], axis=1) for name in trace}
                extensions.append(f"It was extended to {2 * draws:,} draws a chain.")
