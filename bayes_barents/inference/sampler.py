"""BlackJAX's NUTS: one compiled program for tuning and sampling, with chains on threads."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

import blackjax
import jax
import jax.numpy as jnp
import numpy as np
from blackjax.adaptation.step_size import DualAveragingAdaptationState, dual_averaging_adaptation
from blackjax.mcmc.hmc import HMCState
from jax import Array

from bayes_barents.errors import InputError
from bayes_barents.execution.compiler import as_one_kernel, compile_in_background, results_of
from bayes_barents.inference.flat_model import Data, FlatModel
from bayes_barents.inference.metric import first_whitening, tuning_windows, whitening

MAX_TREE_DEPTH = 10
# Steps between returns to Python, where the progress bar moves and Ctrl-C is heard.
_CHUNK = 25
_START_TRIES = 20
_UNKNOWN_DENSITY = -1e12

Trace = dict[str, np.ndarray]


class _Chain(NamedTuple):
    """A chain between chunks, in the model's own unconstrained coordinates."""

    position: Any
    log_density: Any
    gradient: Any
    step: DualAveragingAdaptationState


def compile_transitions(model: FlatModel, one_kernel: bool) -> Future[Callable[..., Any]]:
    """The program that a `Sampler` runs, for any number of chains and any values of the data."""
    identity = np.eye(len(model.start))
    start = _Chain(model.start, 0.0, model.start, _restarted(0.1))
    arguments = _arguments(start, np.zeros((_CHUNK, 2), np.uint32), 0, True, 0.8)
    density = as_one_kernel(model.log_density) if one_kernel else model.log_density
    return compile_in_background(
        _chunk_program(density), *arguments, identity, identity, model.data, hot=True
    )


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
        self._metric = jax.device_put((np.eye(len(centre)),) * 2)
        self._stop = threading.Event()
        self._chains = [self._start(stream, centre) for stream in self._streams]
        self._use_metric(first_whitening(np.array([chain.gradient for chain in self._chains])))

    def tune(self, steps: int, target_accept: float, advance: Callable[[int], object]) -> None:
        for length, learns_metric in tuning_windows(steps):
            trace = self._run(length, target_accept, advance)
            if learns_metric:
                size = trace["position"].shape[-1]
                draws = (trace[name].reshape(-1, size) for name in ("position", "gradient"))
                self._use_metric(whitening(*draws))
        self._restart_steps()

    def sample(self, draws: int, advance: Callable[[int], object]) -> Trace:
        """Positions and sampler statistics, each of shape (chain, draw, ...)."""
        trace = self._run(draws, None, advance)
        del trace["gradient"]
        return trace

    def _use_metric(self, factor: np.ndarray) -> None:
        self._metric = jax.device_put((factor, np.linalg.inv(factor)))
        self._restart_steps()

    def _restart_steps(self) -> None:
        shared = float(np.exp(np.mean([chain.step.log_step_size_avg for chain in self._chains])))
        self._chains = [chain._replace(step=_restarted(shared)) for chain in self._chains]

    def _start(self, stream: np.random.Generator, centre: np.ndarray) -> _Chain:
        """One transition from a point that claims to be worse than any other.

        It ends at a point with its true density and gradient, so these need no second program.
        """
        for _ in range(_START_TRIES):
            position = centre + stream.uniform(-1, 1, len(centre))
            unknown = _Chain(position, _UNKNOWN_DENSITY, 0 * position, _restarted(0.1))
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
            for done in range(0, steps, _CHUNK):
                if self._stop.is_set():
                    return {}
                count = min(_CHUNK, steps - done)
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
        self, chain: _Chain, stream: np.random.Generator, count: int, target: float | None
    ) -> tuple[_Chain, Trace]:
        arguments = _arguments(chain, _keys(stream), count, target is not None, target or 0.8)
        return jax.device_get(self._program(*arguments, *self._metric, self._data))


def _arguments(
    chain: _Chain, keys: np.ndarray, count: int, adapt: bool, target: float
) -> tuple[Any, ...]:
    settings = (np.int64(count), np.bool_(adapt), np.float64(target))
    return jax.tree.map(np.asarray, chain), keys, *settings


def _keys(stream: np.random.Generator) -> np.ndarray:
    return stream.integers(2**32, size=(_CHUNK, 2), dtype=np.uint32)


def _restarted(step_size: float) -> DualAveragingAdaptationState:
    log_step = np.log(step_size)
    return DualAveragingAdaptationState(
        log_step, log_step, np.int64(1), np.float64(0), np.log(10) + log_step
    )


def _chunk_program(log_density: Callable[[Array, Any], Array]) -> Callable[..., Any]:
    """Up to `_CHUNK` transitions. All that varies is an argument, so it compiles once."""
    kernel = blackjax.nuts.build_kernel()

    def run_chunk(
        chain: _Chain,
        keys: Array,
        count: Array,
        adapt: Array,
        target: Array,
        whitening: Array,
        unwhitening: Array,
        data: Any,
    ) -> tuple[_Chain, dict[str, Array]]:
        adapted = dual_averaging_adaptation(target)[1]

        def transition(chain: _Chain, key: Array) -> tuple[_Chain, dict[str, Array]]:
            step_size = jnp.exp(chain.step.log_step_size)
            state, info = kernel(
                jax.random.wrap_key_data(key, impl="threefry2x32"),
                HMCState(
                    unwhitening @ chain.position, chain.log_density, chain.gradient @ whitening
                ),
                lambda whitened: log_density(whitening @ whitened, data),
                step_size,
                jnp.ones(len(whitening)),
                MAX_TREE_DEPTH,
            )
            step = jax.tree.map(
                lambda new, old: jnp.where(adapt, new, old),
                adapted(chain.step, info.acceptance_rate),
                chain.step,
            )
            moved = _Chain(
                whitening @ state.position,
                state.logdensity,
                state.logdensity_grad @ unwhitening,
                step,
            )
            return moved, {
                "position": moved.position,
                "gradient": moved.gradient,
                "lp": moved.log_density,
                "energy": info.energy,
                "diverging": info.is_divergent,
                "acceptance_rate": info.acceptance_rate,
                "n_steps": info.num_integration_steps,
                "tree_depth": info.num_trajectory_expansions,
                "step_size": step_size,
            }

        traced = jax.jit(transition)
        shapes = jax.eval_shape(traced, chain, keys[0])[1]
        blank = jax.tree.map(lambda value: jnp.zeros(value.shape, value.dtype), shapes)

        def scanned(chain: _Chain, index: Array) -> tuple[_Chain, dict[str, Array]]:
            return jax.lax.cond(index < count, traced, lambda c, _: (c, blank), chain, keys[index])

        return jax.lax.scan(scanned, chain, jnp.arange(_CHUNK))

    return run_chunk
