"""XLA's elementwise programs run two or three times as fast along one long axis."""

import jax
import numpy as np

from bayes_barents.runtime.array_types import Tree


def on_one_axis(tree: Tree) -> tuple[Tree, tuple[int, ...]]:
    """Its arrays, broadcast against each other and flattened; and their shape. Scalars stay."""
    shape = np.broadcast_shapes(*map(np.shape, jax.tree.leaves(tree)))
    flat = jax.tree.map(lambda a: np.broadcast_to(a, shape).ravel() if np.ndim(a) else a, tree)
    return jax.device_put(flat), shape


def in_shape(values: jax.Array, shape: tuple[int, ...]) -> np.ndarray:
    """A result of such arrays, in the shape that they had."""
    return np.asarray(values).reshape(shape) if values.ndim else np.full(shape, values)
