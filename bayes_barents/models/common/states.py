"""Latent states whose density is a potential, and which can still be drawn from the prior."""

from collections.abc import Callable, Mapping
from functools import partial

import jax
import numpy as np
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.runtime.array_types import Tree
from bayes_barents.runtime.compiler import compile_in_background


def latent_states(
    parameters: Mapping[str, TensorVariable],
    start: np.ndarray,
    simulate: Callable[..., Array],
    deviates: tuple[int, ...],
    *inputs: Tree,
) -> TensorVariable:
    """The variable "states", along the dim "state". It is flat.

    `simulate` gives its values from the parameters, standard normal `deviates` of that shape, and
    any `inputs`. Those are arguments, so that other values need no new program.
    """
    shapes = {name: variable.type.shape for name, variable in parameters.items()}
    ends = np.cumsum([np.prod(shape, dtype=int) for shape in shapes.values()])

    def from_flat(flat: Array, z: Array, given: tuple[Tree, ...]) -> Array:
        pieces = zip(shapes.items(), jax.numpy.split(flat, ends[:-1]), strict=True)
        return simulate({name: piece.reshape(shape) for (name, shape), piece in pieces}, z, *given)

    return pm.CustomDist(
        "states",
        pt.concatenate([variable.ravel() for variable in parameters.values()]),
        pt.constant(start),
        logp=lambda value, *_: 0 * value.sum(axis=-1),
        random=partial(_drawn, jax.jit(jax.vmap(from_flat, (0, 0, None))), deviates, inputs),
        support_point=lambda *_: pt.constant(start),
        signature="(p),(s)->(s)",
        dims="state",
        shape=len(start),
    )


def _drawn(
    simulate: Callable[..., Array],
    shape: tuple[int, ...],
    inputs: Tree,
    flat: np.ndarray,
    _: TensorVariable,
    rng: np.random.Generator,
    size: tuple[int, ...] | None,
) -> np.ndarray:
    draws = flat.reshape(-1, flat.shape[-1])
    arguments = draws, rng.normal(size=(len(draws), *shape)), inputs
    states = compile_in_background(simulate, *arguments).result()(*arguments)
    return np.asarray(states).reshape(*flat.shape[:-1], -1)
