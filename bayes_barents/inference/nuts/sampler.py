"""Tuning and sampling, with chains on threads."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import jax
import numpy as np
from blackjax.adaptation.step_size import DualAveragingAdaptationState

from bayes_barents.errors import InputError
from bayes_barents.inference.flat_model import Data
from bayes_barents.inference.nuts.metric import first_whitening, tuning_windows, whitening
from bayes_barents.inference.nuts.transitions import CHUNK, Chain, chunk_arguments
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.compiler import results_of

_START_TRIES = 20
_UNKNOWN_DENSITY = -1e12

Trace = dict[str, np.ndarray]


class Sampler:
    """Chains that can be tuned, run, and run further.

    Each chain has its own random stream, and they meet only at the ends of tuning windows, where
    they pool their draws for one metric. So the draws do not depend on how threads are scheduled.
    """

    def __init__(
        self,
        program: Callable[..., Any],
        centre: np.ndarray,
        data: Data,
        chains: int,
        seed: np.random.SeedSequence,
    ) -> None:
        """Scatter the chains about `centre`."""
        self._program, self._data = program, jax.device_put(data)
        self._streams = [np.random.default_rng(child) for child in seed.spawn(chains)]
        self._whitening: np.ndarray = np.eye(len(centre))
        self._on_device = jax.device_put(self._whitening.astype(np.float32))
        self._stop = threading.Event()
        self._chains = [self._start(stream, centre) for stream in self._streams]
        self._use_metric(first_whitening(np.array([chain.gradient for chain in self._chains])))

    def tune(self, steps: int, target_accept: float, advance: Callable[[int], object]) -> None:
        for length, learns_metric in tuning_windows(steps):
            trace = self._run(length, target_accept, advance)
            if learns_metric:
                size = trace["position"].shape[-1]
                draws, slopes = (trace[name].reshape(-1, size) for name in ("position", "gradient"))
                self._use_metric(whitening(draws, self._unwhitened(slopes)))
        self._restart_steps()

    def sample(self, draws: int, advance: Callable[[int], object]) -> Trace:
        """Positions and sampler statistics, each of shape (chain, draw, ...)."""
        trace = self._run(draws, None, advance)
        del trace["gradient"]
        return trace

    def _use_metric(self, factor: np.ndarray) -> None:
        new = factor.astype(np.float32)
        self._chains = [
            chain._replace(gradient=self._unwhitened(chain.gradient) @ new)
            for chain in self._chains
        ]
        self._whitening, self._on_device = new.astype(float), jax.device_put(new)
        self._restart_steps()

    def _unwhitened(self, gradients: Values) -> np.ndarray:
        return np.linalg.solve(self._whitening.T, gradients.T).T

    def _restart_steps(self) -> None:
        shared = float(np.exp(np.mean([chain.step.log_step_size_avg for chain in self._chains])))
        self._chains = [chain._replace(step=_restarted(shared)) for chain in self._chains]

    def _start(self, stream: np.random.Generator, centre: np.ndarray) -> Chain:
        """One transition from a point that claims to be worse than any other.

        It ends at a point with its true density and gradient, so these need no second program.
        """
        for _ in range(_START_TRIES):
            position = centre + stream.uniform(-1, 1, len(centre))
            unknown = Chain(position, _UNKNOWN_DENSITY, 0 * position, _restarted(0.1))
            chain = self._run_chunk(unknown, stream, 1, None)[0]
            if _UNKNOWN_DENSITY < chain.log_density < np.inf and np.isfinite(chain.gradient).all():
                return chain
        raise InputError(
            "The data are impossible under these priors at every starting point tried. "
            "Look for a prior or a table in the wrong unit, or a spread that is fixed at 0."
        )

    def _run(self, steps: int, target: float | None, advance: Callable[[int], object]) -> Trace:
        def run_chain(index: int) -> Trace:
            pieces = []
            for done in range(0, steps, CHUNK):
                if self._stop.is_set():
                    return {}
                count = min(CHUNK, steps - done)
                self._chains[index], trace = self._run_chunk(
                    self._chains[index], self._streams[index], count, target
                )
                pieces.append({name: values[:count] for name, values in trace.items()})
                advance(count)
            return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            try:
                traces = results_of([pool.submit(run_chain, i) for i in range(len(self._chains))])
            except BaseException:
                self._stop.set()
                raise
        return {name: np.stack([trace[name] for trace in traces]) for name in traces[0]}

    def _run_chunk(
        self, chain: Chain, stream: np.random.Generator, count: int, target: float | None
    ) -> tuple[Chain, Trace]:
        keys = stream.integers(2**32, size=(CHUNK, 2), dtype=np.uint32)
        arguments = chunk_arguments(chain, keys, count, target)
        return jax.device_get(self._program(*arguments, self._on_device, self._data))


def _restarted(step_size: float) -> DualAveragingAdaptationState:
    log_step = np.log(step_size)
    return DualAveragingAdaptationState(
        log_step, log_step, np.int64(1), np.float64(0), np.log(10) + log_step
    )
