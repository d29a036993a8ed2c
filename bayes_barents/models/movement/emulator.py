"""A Gaussian process in place of the simulator, which has hard thresholds and takes seconds."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.linalg import cho_solve
from scipy.optimize import minimize

from bayes_barents.runtime.array_types import Values

_STEPS = 60


class Emulator(NamedTuple):
    """One process for each feature, whose years share its length scales."""

    inputs: Values  # (run, parameter), standardised
    reach: Values  # (feature, parameter): one over the length scales
    weights: Values  # (feature, run, year)
    mean: Values  # (feature, year)
    # Its leave-one-out errors: the part that all years share, and the part of a single year.
    persistent_error: Values
    yearly_error: Values
    explained: Values  # share of the variance between runs

    def __call__(self, point: Array) -> Array:
        """(feature, year)."""
        distances = self.reach**2 @ ((self.inputs - point[None]) ** 2).T
        return jnp.einsum("fr,fry->fy", _kernel(distances), self.weights) + self.mean


def _kernel(squared_distance: Array) -> Array:
    """Matérn 5/2, since the simulator's response has corners."""
    r = jnp.sqrt(5 * squared_distance + 1e-12)
    return (1 + r + r**2 / 3) * jnp.exp(-r)


def _covariance(log_settings: Values, inputs: Values) -> Array:
    """Per unit of the process's variance. The settings are each `reach`, and then the noise."""
    scaled = inputs * jnp.exp(log_settings[None, :-1])
    norms = (scaled**2).sum(axis=1)
    distances = jnp.maximum(norms[:, None] + norms[None] - 2 * scaled @ scaled.T, 0)
    return _kernel(distances) + jnp.exp(2 * log_settings[-1]) * jnp.eye(len(inputs))


@jax.jit
@jax.value_and_grad
def _misfit(log_settings: Array, inputs: Array, outputs: Array) -> Array:
    """The negative log likelihood for each output, with the process's variance profiled out."""
    root = jnp.linalg.cholesky(_covariance(log_settings, inputs))
    variance = (outputs * cho_solve((root, True), outputs)).mean()
    return jnp.log(variance) / 2 + jnp.log(jnp.diag(root)).mean()


def trained(inputs: np.ndarray, outputs: np.ndarray) -> Emulator:
    """From `outputs` of shape (run, feature, year)."""
    parts = []
    bounds = [(-6.0, 1.5)] * inputs.shape[1] + [(-5.0, 1.0)]
    for values in outputs.swapaxes(0, 1):
        centred = values - values.mean(axis=0)
        settings = minimize(
            lambda at, centred=centred: jax.device_get(_misfit(at, inputs, centred)),
            np.full(len(bounds), -2.0),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"maxiter": _STEPS},
        ).x
        precision = np.linalg.inv(_covariance(settings, inputs))
        weights = precision @ centred
        left_out = weights / np.diag(precision)[:, None]
        yearly = left_out.var(axis=1, ddof=1).mean()
        persistent = max((left_out**2).mean() - yearly, 0)
        explained = 1 - (left_out**2).mean() / (centred**2).mean()
        errors = np.sqrt([persistent, yearly])
        parts.append((np.exp(settings[:-1]), weights, values.mean(axis=0), *errors, explained))
    return Emulator(inputs, *map(np.array, zip(*parts, strict=True)))
