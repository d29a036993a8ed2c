"""BlackJAX's NUTS as one program, for tuning and sampling alike."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import blackjax
import jax
import jax.numpy as jnp
import numpy as np
from blackjax.adaptation.step_size import DualAveragingAdaptationState, dual_averaging_adaptation
from blackjax.mcmc.hmc import HMCState
from jax import Array, export

from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.compiler import as_one_kernel, can_be_one_kernel, traced

MAX_TREE_DEPTH = 10
# Steps between returns to Python, where the progress bar moves and Ctrl-C is heard.
CHUNK = 25


class Chain(NamedTuple):
    """Between chunks. The position is in the model's own coordinates, and the gradient whitened."""

    position: Values
    log_density: Values | float
    gradient: Values
    step: DualAveragingAdaptationState


for _kind in (Chain, DualAveragingAdaptationState):
    export.register_namedtuple_serialization(_kind, serialized_name=f"bb.{_kind.__name__}")


def chunk_arguments(
    chain: Chain, keys: np.ndarray, count: int, target: float | None
) -> tuple[Any, ...]:
    """The program's, but for the whitening and the data. The step adapts to any `target`."""
    settings = (np.int64(count), np.bool_(target is not None), np.float64(target or 0.8))
    return jax.tree.map(np.asarray, chain), keys, *settings


def example_arguments(model: FlatModel) -> tuple[Any, ...]:
    chain = Chain(
        model.start, 0.0, model.start, DualAveragingAdaptationState(0.0, 0.0, 1, 0.0, 0.0)
    )
    arguments = chunk_arguments(chain, np.zeros((CHUNK, 2), np.uint32), 0, None)
    return *arguments, np.eye(len(model.start), dtype=np.float32), model.data


def traced_transitions(model: FlatModel) -> export.Exported:
    """For any number of chains, and any values of the data."""
    arguments = example_arguments(model)
    quick = traced(_chunk_program(as_one_kernel(model.log_density)), *arguments)
    return (
        quick if can_be_one_kernel(quick) else traced(_chunk_program(model.log_density), *arguments)
    )


def _chunk_program(log_density: Callable[[Array, Sequence[Array]], Array]) -> Callable[..., Any]:
    """Up to `CHUNK` transitions. All that varies is an argument, so it compiles once."""
    kernel = blackjax.nuts.build_kernel()

    def run_chunk(
        chain: Chain,
        keys: Array,
        count: Array,
        adapt: Array,
        target: Array,
        whitening: Array,
        data: Sequence[Array],
    ) -> tuple[Chain, dict[str, Array]]:
        adapted = dual_averaging_adaptation(target)[1]

        def transition(chain: Chain, key: Array) -> tuple[Chain, dict[str, Array]]:
            def position(move: Array) -> Array:
                # Single precision halves this product's cost, and rounds only the move: by about
                # a ten-millionth of a posterior standard deviation.
                return (whitening @ move.astype(np.float32)).astype(float) + chain.position

            step_size = jnp.exp(chain.step.log_step_size)
            state, info = kernel(
                jax.random.wrap_key_data(key, impl="threefry2x32"),
                HMCState(jnp.zeros(len(whitening)), chain.log_density, chain.gradient),
                lambda move: log_density(position(move), data),
                step_size,
                jnp.ones(len(whitening)),
                MAX_TREE_DEPTH,
            )
            step = jax.tree.map(
                lambda new, old: jnp.where(adapt, new, old),
                adapted(chain.step, info.acceptance_rate),
                chain.step,
            )
            moved = Chain(position(state.position), state.logdensity, state.logdensity_grad, step)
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

        once = jax.jit(transition)
        shapes = jax.eval_shape(once, chain, keys[0])[1]
        blank = jax.tree.map(lambda value: jnp.zeros(value.shape, value.dtype), shapes)

        def scanned(chain: Chain, index: Array) -> tuple[Chain, dict[str, Array]]:
            return jax.lax.cond(index < count, once, lambda c, _: (c, blank), chain, keys[index])

        return jax.lax.scan(scanned, chain, jnp.arange(CHUNK))

    return run_chunk
