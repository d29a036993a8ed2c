"""Prior and predictive draws, all at once. PyMC's own take one draw at a time, for seconds."""

import warnings
from collections.abc import Callable, Sequence

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.distributions.custom import CustomDistRV
from pymc.distributions.shape_utils import change_dist_size
from pymc.pytensorf import compile as compile_graph
from pytensor.compile.mode import Mode
from pytensor.graph.replace import clone_replace
from pytensor.graph.traversal import ancestors
from pytensor.tensor import TensorVariable
from pytensor.tensor.random.op import RandomVariable

from bayes_barents.errors import NotComputedWarning
from bayes_barents.inference.flat_model import FlatModel, Groups, parameters_of
from bayes_barents.runtime.graphs import without_compiler

_AS_WRITTEN = Mode(linker="py", optimizer=None)


def prior_positions(
    flat: FlatModel, describe: Callable[[np.ndarray], Groups], count: int, rng: np.random.Generator
) -> np.ndarray:
    """One chain of `count` positions from the prior, drawn parents first."""
    model = flat.model
    positions = np.tile(flat.start, (1, count, 1))
    for depth, generation in enumerate(_generations(model)):
        if not generation:
            continue
        if depth == 0:
            with without_compiler():
                batched = [change_dist_size(rv, (1, count), expand=True) for rv in generation]
                values, described = pm.draw(batched, random_seed=rng, mode=_AS_WRITTEN), {}
        else:
            described = describe(positions)
            values = [_redrawn(model, rv, described, "posterior", rng) for rv in generation]
        with without_compiler():
            pairs = zip(generation, values, strict=True)
            free = [_unconstrained(model, rv, value, described) for rv, value in pairs]
            values = pytensor.function([], free, mode=_AS_WRITTEN)()
        for rv, value in zip(generation, values, strict=True):
            # A draw can round to the edge of its range, which has no unconstrained value.
            value = np.nan_to_num(value, posinf=700, neginf=-700)
            positions[..., flat.slices[rv.name]] = value.reshape(1, count, -1)
    return positions


def _unconstrained(
    model: pm.Model, rv: TensorVariable, value: np.ndarray, described: Groups
) -> TensorVariable:
    if not (transform := model.rvs_to_transforms[rv]):
        return pt.constant(value)
    free = transform.forward(pt.constant(value), *rv.owner.inputs)
    if not {*model.basic_RVs} & {*ancestors([free])}:
        return free
    # Its bounds follow other variables, so each draw has its own.
    one, given = rv.type(), parameters_of(model, rv)
    inputs = [parameter.type() for parameter in given]
    graph = clone_replace(
        transform.forward(one, *rv.owner.inputs), dict(zip(given, inputs, strict=True))
    )
    forward = pytensor.function([one, *inputs], graph, mode=_AS_WRITTEN, on_unused_input="ignore")
    draws = zip(value[0], *(values[0] for values in described["parameters"][rv.name]), strict=True)
    return pt.constant(np.array([[forward(*draw) for draw in draws]]))


def draw_observations(
    model: pm.Model, described: Groups, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """Each observed variable drawn anew, once for each described position."""
    return {
        rv.name: _redrawn(model, rv, described, "log_likelihood", rng) for rv in model.observed_RVs
    }


def predictive_draws(
    model: pm.Model, described: Groups, rng: np.random.Generator, group: str
) -> dict[str, np.ndarray]:
    """As `draw_observations`, but a variable that cannot be drawn is NaN, and the fit is kept."""
    drawn = {}
    for rv in model.observed_RVs:
        try:
            drawn[rv.name] = _redrawn(model, rv, described, "log_likelihood", rng)
        except (ValueError, OverflowError) as error:
            message = f"The {group} draws of {rv.name} are missing, since they failed ({error})."
            warnings.warn(message, NotComputedWarning, stacklevel=2)
            drawn[rv.name] = np.full(described["log_likelihood"][rv.name].shape, np.nan)
    return drawn


def _redrawn(
    model: pm.Model,
    rv: TensorVariable,
    described: Groups,
    shaped_like: str,
    rng: np.random.Generator,
) -> np.ndarray:
    shape, parameters = described[shaped_like][rv.name].shape, described["parameters"][rv.name]
    op = rv.owner.op
    if isinstance(op, RandomVariable) and (op.ndim_supp == 0 or isinstance(op, CustomDistRV)):
        return op.rng_fn(rng, *parameters, shape)
    # Other distributions, which only a user's model has, are drawn one at a time.
    given = parameters_of(model, rv)
    inputs = [one.type() for one in given]
    with without_compiler():
        (alone,) = clone_replace([rv], dict(zip(given, inputs, strict=True)))
        draw = compile_graph(
            inputs, alone, random_seed=rng, mode=_AS_WRITTEN, on_unused_input="ignore"
        )
    draws = [draw(*(values[at] for values in parameters)) for at in np.ndindex(shape[:2])]
    return np.reshape(draws, (*shape[:2], *np.shape(draws[0])))


def _generations(model: pm.Model) -> Sequence[Sequence[TensorVariable]]:
    """The free variables, grouped so that each depends only on earlier groups."""
    # Only a described position has an observed parent at its observed value.
    depths = dict.fromkeys(model.observed_RVs, 0)
    for rv in model.free_RVs:
        depths[rv] = 1 + max((depths[a] for a in ancestors([rv]) if a in depths), default=-1)
    generations = range(max(depths.values()) + 1)
    return [[rv for rv in model.free_RVs if depths[rv] == depth] for depth in generations]
