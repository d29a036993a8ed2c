"""A PyMC model as JAX functions of one flat, unconstrained vector."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from importlib.util import find_spec
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from jax import Array
from jax.scipy.special import log_ndtr
from pymc.initial_point import make_initial_point_fn
from pymc.logprob.basic import transformed_conditional_logp
from pytensor.compile.sharedvalue import SharedVariable
from pytensor.graph.basic import Constant
from pytensor.graph.replace import clone_replace
from pytensor.graph.traversal import ancestors
from pytensor.link.jax.dispatch import jax_funcify
from pytensor.scalar.math import Erfcx
from pytensor.tensor import TensorVariable
from pytensor.tensor.random.op import RandomVariable
from pytensor.tensor.random.type import RandomType

from bayes_barents.errors import InputError
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.quiet import quietly

# This import asks XLA for 100 devices, whose threads halve the speed of the movement.
_users_flags = os.environ.get("XLA_FLAGS", "")
from pymc.sampling.jax import get_jaxified_graph  # noqa: E402

os.environ["XLA_FLAGS"] = _users_flags


# PyTensor would take this from TensorFlow. Truncated and censored normals need it.
if not find_spec("tensorflow_probability"):
    jax_funcify.register(Erfcx)(
        lambda op, **_: lambda x: 2 * jnp.exp(x**2 + log_ndtr(-(2**0.5) * x))
    )

Groups = dict[str, dict[str, Any]]
Data = tuple[np.ndarray, ...]


class FlatModel:
    """The model's data are arguments, so that a refit with other values reuses the program."""

    def __init__(self, model: pm.Model, kept: Sequence[str] = ()) -> None:
        self.model, self._kept = model, kept
        self._observed = {rv: _as_container(model, rv) for rv in model.observed_RVs}
        containers = (v for v in model.data_vars if isinstance(v, SharedVariable))
        self._containers = [*dict.fromkeys([*containers, *self._observed.values()])]
        self.data: Data = tuple(container.get_value() for container in self._containers)
        start = make_initial_point_fn(model=model, jitter_rvs=set(), return_transformed=True)(0)
        values = [np.asarray(start[variable.name], float) for variable in model.value_vars]
        self._shapes = [value.shape for value in values]
        self.start = np.concatenate([value.ravel() for value in values])
        ends = np.cumsum([value.size for value in values])
        self.slices = {
            model.values_to_rvs[variable].name: slice(end - value.size, end)
            for variable, value, end in zip(model.value_vars, values, ends, strict=True)
        }

    def data_from(self, arrays: Mapping[str, np.ndarray]) -> Data:
        """Other values of the containers with these names."""
        own = {str(one.name): old for one, old in zip(self._containers, self.data, strict=True)}
        return tuple(arrays.get(name, old) for name, old in own.items())

    def start_with(self, values: Mapping[str, np.ndarray]) -> np.ndarray:
        """`start`, with other unconstrained values of these variables."""
        start = self.start.copy()
        for name, value in values.items():
            start[self.slices[name]] = value
        return start

    def data_observing(self, observations: Mapping[str, np.ndarray]) -> Data:
        """The same inputs, with other values of these observed variables."""
        changed = {self._observed[self.model[name]]: new for name, new in observations.items()}
        pairs = zip(self._containers, self.data, strict=True)
        return tuple(np.asarray(changed.get(container, old), old.dtype) for container, old in pairs)

    @property
    def log_density(self) -> Callable[[Array, Sequence[Values]], Array]:
        evaluate = self._evaluate
        return lambda position, data: evaluate(position, data)[0]

    @property
    def describe(self) -> Callable[[Array, Sequence[Values]], Groups]:
        """Gives all that is kept of a draw, by group and name."""
        evaluate = self._evaluate
        return lambda position, data: evaluate(position, data)[1]

    @cached_property
    def _evaluate(self) -> Callable[[Array, Sequence[Values]], Any]:
        """Not needed for a program in the cache. It must be made outside any trace of JAX's."""
        # One graph for all outputs, as rewriting it is slow; XLA drops those that go unused.
        outputs, structure = jax.tree.flatten(_graphs(self.model, self._observed, self._kept))
        arguments = [
            pt.tensor(dtype=value.dtype, shape=value.shape) for value in map(np.asarray, self.data)
        ]
        outputs = clone_replace(outputs, dict(zip(self._containers, arguments, strict=True)))
        try:
            with quietly():
                function = get_jaxified_graph([*self.model.value_vars, *arguments], outputs)
        except NotImplementedError as error:
            raise InputError(f"Part of this model cannot be run in JAX: {error}") from error
        ends = [piece.stop for piece in self.slices.values()][:-1]

        def evaluate(position: Array, data: Sequence[Values]) -> Any:
            pieces = zip(jnp.split(position, ends), self._shapes, strict=True)
            values = function(*(piece.reshape(shape) for piece, shape in pieces), *data)
            return jax.tree.unflatten(structure, values)

        # Traced once, for all the programs that use it.
        return jax.jit(evaluate)


def _as_container(model: pm.Model, rv: TensorVariable) -> TensorVariable:
    """What holds the observed values of `rv`: the model's own container, or a new one."""
    value = model.rvs_to_values[rv]
    for source in ancestors([value]):
        if isinstance(source, SharedVariable):
            return source
    return pytensor.shared(
        np.asarray(value.data if isinstance(value, Constant) else value.eval()),
        shape=value.type.shape,
    )


def parameters_of(model: pm.Model, rv: TensorVariable) -> list[TensorVariable]:
    """What the distribution of `rv` takes from the rest of the model."""
    if isinstance(rv.owner.op, RandomVariable):
        return list(rv.owner.op.dist_params(rv.owner))
    # A truncated or mixed distribution has unnamed random variables among its inputs.
    others = [other for other in model.basic_RVs if other is not rv]

    def taken(variable: TensorVariable) -> list[TensorVariable]:
        sources = [*ancestors([variable], others)]
        if any(isinstance(source.type, RandomType) for source in sources):
            inputs = variable.owner.inputs if variable.owner else []
            return [found for one in inputs for found in taken(one)]
        return [variable] * any(source in others for source in sources)

    return [*dict.fromkeys(taken(rv))]


def _graphs(
    model: pm.Model, containers: Mapping[TensorVariable, TensorVariable], also: Sequence[str]
) -> tuple[TensorVariable, Groups]:
    """The log density, and all that is kept of a draw. Each pass of PyMC's over them is slow.

    The group "parameters" has the parameters of each variable's distribution.
    """
    free, observed = model.free_RVs, model.observed_RVs
    named = [*free, *model.deterministics, *(model[n] for n in also if n in model.named_vars)]
    random = {
        "posterior": _by_name(named, named),
        "parameters": {rv.name: parameters_of(model, rv) for rv in model.basic_RVs},
    }
    jacobians = [
        transform.log_jac_det(model.rvs_to_values[rv], *rv.owner.inputs)
        for rv in free
        if (transform := model.rvs_to_transforms[rv])
    ]
    leaves, structure = jax.tree.flatten((random, [*jacobians, *model.potentials]))
    kept, terms = jax.tree.unflatten(structure, model.replace_rvs_by_values(leaves))
    values = {**model.rvs_to_values}
    values |= {rv: containers[rv] for rv in observed if isinstance(values[rv], Constant)}
    densities = transformed_conditional_logp(
        [*observed, *free],
        rvs_to_values=values,
        rvs_to_transforms=model.rvs_to_transforms,
        jacobian=False,
    )
    kept["log_likelihood"] = _by_name(observed, densities[: len(observed)])
    kept["log_prior"] = _by_name(free, densities[len(observed) :])
    return pt.add(*(pt.sum(term) for term in (*densities, *terms))), kept


def _by_name(
    variables: Sequence[TensorVariable], graphs: Sequence[TensorVariable]
) -> dict[str, TensorVariable]:
    return {variable.name: graph for variable, graph in zip(variables, graphs, strict=True)}
