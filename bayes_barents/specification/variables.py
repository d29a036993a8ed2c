"""From priors and JAX equations to the variables of a PyMC model."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import jax
import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform
from pytensor.tensor import TensorVariable

from bayes_barents.runtime.forks import MARK
from bayes_barents.specification.definition import Specification

_AS_DATA = ContextVar("as_data", default=False)


@contextmanager
def priors_as_data() -> Iterator[None]:
    """Within it, a prior's numbers are the model's data, so that others need no new program."""
    token = _AS_DATA.set(True)
    try:
        yield
    finally:
        _AS_DATA.reset(token)


def prior(
    spec: Specification,
    name: str,
    *dims: str,
    above: float | None = None,
    sampled: Transform | None = None,
) -> TensorVariable:
    """The variable `name` of the current model, with the prior that `spec` gives it.

    A parameter that is a list runs along the last of `dims`. `above` cuts the prior there.
    `sampled` takes the place of the log scale, and changes only the geometry.
    """
    stated = spec.priors[name]
    shape, named_dims = shape_of(*dims), dims or None
    if stated.is_fixed:
        return pm.Deterministic(
            name, pt.constant(np.full(shape, stated.parameters["c"])), dims=named_dims
        )
    family, parameters = stated.dist, dict(stated.parameters)
    if stated.is_cut_at_zero:
        family = "TruncatedNormal" if family == "Normal" else family
        parameters["lower"] = np.maximum(parameters.get("lower", 0.0), 0.0)
    # PyTensor would store a round number as float32.
    values = {key: np.asarray(value, np.float64) for key, value in parameters.items()}
    if _AS_DATA.get():
        values = {key: constant(f"prior_{name}_{key}", one) for key, one in values.items()}
    if above is not None:
        whole = getattr(pm, family).dist(**values)
        return pm.Truncated(name, whole, lower=np.float64(above), dims=named_dims, shape=shape)
    scale = {"default_transform": sampled} if sampled and stated.spans_all_positive else {}
    return getattr(pm, family)(name, **values, dims=named_dims, shape=shape, **scale)


def in_some_years(
    spec: Specification, name: str, chosen: TensorVariable, *dims: str
) -> TensorVariable:
    """The prior `name` for the `chosen` years, as a value for every "year": 0 for the others."""
    years, chosen = np.array(pm.modelcontext(None).coords["year"]), np.asarray(chosen, bool)
    if not chosen.any():
        return pt.zeros(shape_of("year", *dims))
    add_coordinates(**{f"{name}_year": years[chosen]})
    return np.eye(len(years))[:, chosen] @ prior(spec, name, f"{name}_year", *dims)


def deviates(name: str, *dims: str, sampled: Transform | None = None) -> TensorVariable:
    """Standard normal variables, for effects in non-centred form."""
    return pm.Normal(name, dims=dims, shape=shape_of(*dims), default_transform=sampled)


def effects(
    name: str, sd: TensorVariable, *dims: str, centring: float | np.ndarray
) -> TensorVariable:
    """Normal effects with mean 0 and spread `sd`, sampled as effect / sd^(1 - centring).

    `centring` changes only the geometry: 0 suits effects that the data barely see, 1 those that
    they pin down, and values between avoid the funnel of either.
    """
    if sd not in pm.modelcontext(None).free_RVs:  # fixed, perhaps at 0
        return sd * deviates(f"{name}_scaled", *dims)
    scaled = pm.Normal(f"{name}_scaled", sigma=sd**centring, dims=dims, shape=shape_of(*dims))
    return scaled * sd ** (1 - centring)


def add_coordinates(**coordinates: Any) -> None:
    for name, values in coordinates.items():
        pm.modelcontext(None).add_coord(name, np.asarray(values))


def constant(name: str, values: TensorVariable, *dims: str) -> TensorVariable:
    """An input. Its shape is fixed, as JAX needs, while its values stay an argument."""
    array = np.asarray(values, dtype=float)
    return pt.specify_shape(pm.Data(name, array, dims=dims or None), array.shape)


def picked(values: TensorVariable, places: TensorVariable, count: int) -> TensorVariable:
    """`values[places]`, of `count` along the first axis. A product has the quicker gradient."""
    return pt.tensordot(np.eye(count)[places], values, axes=1)


def shape_of(*dims: str) -> tuple[int, ...]:
    coords = pm.modelcontext(None).coords
    return tuple(len(coords[dim]) for dim in dims)


def from_jax(equation: Callable[..., Any]) -> Callable[..., Any]:
    """`equation` as a differentiable function of PyMC variables."""

    def marked(*arguments: TensorVariable) -> TensorVariable:
        return equation(*arguments)

    marked.__name__ = MARK + equation.__name__
    wrapped = pytensor.wrap_jax(marked)

    def applied(*arguments: TensorVariable) -> TensorVariable:
        # PyTensor makes dummy arrays, and outside a trace JAX would compile a program for each.
        results = []
        jax.eval_shape(lambda: results.append(wrapped(*arguments)))
        return results[0]

    return applied
