"""A model's compiled programs, and the run of its chains until they have converged."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
import pandas as pd
import pymc as pm
import pytensor

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.formatting import counted
from bayes_barents.inference.convergence import passes
from bayes_barents.inference.flat_model import Data, FlatModel, Groups
from bayes_barents.inference.nuts.sampler import Sampler, Trace
from bayes_barents.inference.nuts.transitions import example_arguments, traced_transitions
from bayes_barents.runtime import sources
from bayes_barents.runtime.checksum import checksum
from bayes_barents.runtime.compiler import (
    compile_in_background,
    has_one_kernel,
    results_of,
    traced,
    traced_once,
)
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.runtime.progress import Stages
from bayes_barents.specification.definition import Frame, SamplerSettings, Specification
from bayes_barents.specification.extensions import require_its_code
from bayes_barents.specification.limits import MOST_DRAWS, require_feasible
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.variables import priors_as_data

_BATCH = 250
# With more unknowns than this, an optimised `describe` saves more than it takes to compile.
_LARGE = 150


class Run(NamedTuple):
    trace: Trace
    described: Groups
    summary: pd.DataFrame
    extensions: list[str]
    is_converged: bool


class Engine:
    """Compiling starts at once, and goes on in the background. Threads may share an engine."""

    def __init__(self, model: pm.Model, key: str | None = None, kept: Sequence[str] = ()) -> None:
        """Programs are cached under any `key`, which must tell this model from all others.

        `kept` names variables that the posterior is to have, though they are now data.
        """
        if not model.free_RVs:
            raise InputError("Every prior is fixed, so there is nothing to estimate.")
        has_one_kernel()  # which warns, also where the program is in the cache
        with without_compiler():
            self.flat = flat = FlatModel(model, kept)
            transitions = traced_once(key and f"{key}.sample", partial(traced_transitions, flat))
            self._transitions = compile_in_background(
                transitions, *example_arguments(flat), hot=True
            )
            batch = np.zeros((_BATCH, len(flat.start))), flat.data
            describer = traced_once(
                key and f"{key}.describe",
                lambda: traced(jax.vmap(flat.describe, (0, None)), *batch),
            )
            self._describer = compile_in_background(describer, *batch, hot=len(flat.start) > _LARGE)

    def describe(self, positions: np.ndarray, data: Data | None = None) -> Groups:
        """Of positions of shape (chain, draw, size), in fixed batches, which compile once."""
        (run,), given = results_of([self._describer]), self.flat.data if data is None else data
        chains, draws, size = positions.shape
        batches = np.resize(positions, (-(-chains * draws // _BATCH), _BATCH, size))

        def joined(*parts: Any) -> np.ndarray:
            whole = np.concatenate(parts)[: chains * draws]
            return whole.reshape(chains, draws, *whole.shape[1:])

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            parts = pool.map(lambda batch: jax.device_get(run(batch, given)), batches)
            return jax.tree.map(joined, *parts)

    def run(
        self,
        data: Data,
        settings: SamplerSettings,
        seed: np.random.SeedSequence,
        summarised: Callable[[Mapping[str, Any]], pd.DataFrame],
        *,
        gate: Callable[[pd.DataFrame, int], bool] = passes,
        minds_divergences: bool = True,
        start: np.ndarray | None = None,
        bar: Stages | None = None,
        most_draws: int | None = None,
    ) -> Run:
        """Tune and sample. A run is extended while its summary and divergences fail the `gate`.

        No extension takes a chain beyond `most_draws`.
        """
        require_feasible(settings)
        most_draws = most_draws or MOST_DRAWS // settings.chains
        (program,), chains = results_of([self._transitions]), settings.chains
        sampler = Sampler(program, self.flat.start if start is None else start, data, chains, seed)

        def begin(stage: str, steps: int) -> Callable[[int], object]:
            return bar.begin(stage, chains * steps) if bar else int

        def tuned_run(draws: int, target: float) -> Trace:
            sampler.tune(settings.tune, target, begin("tuning", settings.tune))
            return sampler.sample(draws, begin("sampling", draws))

        target = settings.target_accept
        trace = tuned_run(settings.draws, target)
        extensions: list[str] = []
        while True:
            described = self.describe(trace["position"], data)
            draws = trace["diverging"].shape[1]
            divergences = int(trace["diverging"].sum()) * minds_divergences
            summary = summarised(described["posterior"])
            is_converged = gate(summary, divergences)
            if is_converged or len(extensions) == settings.max_extensions:
                return Run(trace, described, summary, extensions, is_converged)
            if 2 * draws > most_draws:
                extensions.append(
                    f"It was not extended beyond the limit of {most_draws:,} draws a chain."
                )
                return Run(trace, described, summary, extensions, is_converged)
            if divergences:
                # More draws cannot undo one, and the longer run gives it more chances to recur.
                target = 1 - (1 - target) / 4
                trace = tuned_run(2 * draws, target)
                extensions.append(
                    f"After {counted(divergences, 'divergence')} it was tuned again for an "
                    f"acceptance of {target:.3f}, and run for {2 * draws:,} new draws a chain."
                )
            else:
                more = sampler.sample(draws, begin("sampling further", draws))
                trace = {name: np.concatenate([trace[name], more[name]], axis=1) for name in trace}
                extensions.append(f"It was extended to {2 * draws:,} draws a chain.")


def engine_for(spec: Specification, data: Dataset, model: pm.Model | None = None) -> Engine:
    """Of the `model` that a user built from these, or else of one that is built here."""
    # No checksum can tell all that a user's code depends on, so its programs are not cached.
    if model is not None:
        return Engine(model, None, spec.extension.changed)
    require_its_code(spec)
    with without_compiler():
        model = definition_of(spec).build(data, spec)
    return Engine(model, _key(spec, spec.options, spec.priors, data))


def engine_of_frame(spec: Specification, frame: Frame) -> Engine:
    """Its programs serve any data and options that fit the frame, and priors of the same form."""
    require_its_code(spec)
    with without_compiler(), priors_as_data():
        model = frame.build()
    forms = {name: prior.form for name, prior in spec.priors.items()}
    return Engine(model, _key(spec, forms, frame.shapes))


def _key(spec: Specification, *inputs: object) -> str | None:
    if spec.users_model or sources.changes():
        return None
    return checksum(spec.model, *inputs, pytensor.config.floatX)
