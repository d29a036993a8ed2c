"""Latent states whose density is a potential, and which can still be drawn from the prior."""

from collections.abc import Callable, Mapping
from functools import partial

import jax
import numpy as np
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable


def latent_states(
    parameters: Mapping[str, TensorVariable],
    start: np.ndarray,
    simulate: Callable[[dict[str, Array], Array], Array],
    deviates: tuple[int, ...],
) -> TensorVariable:
    """The variable "states", along the dim "state". It is flat.

    `simulate` gives its values from the parameters, and standard normal `deviates` of that shape.
    """
    shapes = {name: variable.type.shape for name, variable in parameters.items()}
    ends = np.cumsum([np.prod(shape, dtype=int) for shape in shapes.values()])

    def from_flat(flat: Array, z: Array) -> Array:
        pieces = zip(shapes.items(), jax.numpy.split(flat, ends[:-1]), strict=True)
        return simulate({name: piece.reshape(shape) for (name, shape), piece in pieces}, z)

    return pm.CustomDist(
        "states",
        pt.concatenate([variable.ravel() for variable in parameters.values()]),
        pt.constant(start),
        logp=lambda value, *_: 0 * value.sum(axis=-1),
        random=partial(_drawn, jax.jit(jax.vmap(from_flat)), deviates),
        support_point=lambda *_: pt.constant(start),
        signature="(p),(s)->(s)",
        dims="state",
        shape=len(start),
    )


def _drawn(
    simulate: Callable[..., Array],
    shape: tuple[int, ...],
    flat: np.ndarray,
    _: TensorVariable,
    rng: np.random.Generator,
    size: tuple[int, ...] | None,
) -> np.ndarray:
    draws = flat.reshape(-1, flat.shape[-1])
    states = simulate(draws, rng.normal(size=(len(draws), *shape)))
    return np.asarray(states).reshape(*flat.shape[:-1], -1)
