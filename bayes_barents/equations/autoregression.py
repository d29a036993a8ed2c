"""First-order autoregressive series whose shocks are correlated.

x(t) = a x(t - 1) + e(t), with one `a` for each series. Years run along the first axis.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.runtime.replacing import equation


@equation
def correlation_root(partial: Array, size: int) -> Array:
    """The Cholesky factor of a correlation matrix, from its partial correlations.

    L[i, j] = z[i, j] × the product over k < j of √(1 - z[i, k]²), with z[i, i] = 1 (Lewandowski,
    Kurowicka and Joe 2009).

    Parameters
    ----------
    partial
        z, the partial correlations, in the order of `np.tril_indices(size, -1)`.
    size
        The number of series.
    """
    rows, columns = np.tril_indices(size, -1)
    placed = np.eye(size * size)[rows * size + columns]
    below = (partial @ placed).reshape(size, size)
    unexplained = jnp.exp(jnp.log1p(-(below**2)) @ np.triu(np.ones((size, size)), 1) / 2)
    return (below + np.eye(size)) * unexplained


@equation
def lkj_shapes(concentration: float, size: int) -> np.ndarray:
    """The beta shapes of partial correlations that give an LKJ matrix.

    In column j, counted from 0, both shapes are η + (size - 2 - j) / 2 (Lewandowski, Kurowicka and
    Joe 2009, by the C-vine).

    Parameters
    ----------
    concentration
        η. At 1 all correlation matrices are equally likely, and higher values favour weak
        correlations.
    size
        The number of series.
    """
    return concentration + (size - 2 - np.tril_indices(size, -1)[1]) / 2


class Autoregression(NamedTuple):
    sd: Array  # of each series' shocks
    autocorrelation: Array
    root: Array  # the Cholesky factor of the correlations between a year's shocks

    @property
    def shock_root(self) -> Array:
        return self.sd[:, None] * self.root

    @property
    def stationary_root(self) -> Array:
        """The Cholesky factor of the stationary covariance, which the first year has."""
        shocks, lagged = self.shock_root, jnp.outer(self.autocorrelation, self.autocorrelation)
        return _cholesky(shocks @ shocks.T / (1 - lagged))

    def drawn(self, deviates: Array) -> Array:
        """The series, from standard normal deviates of their shape."""

        def next_year(last: Array, shock: Array) -> tuple[Array, Array]:
            return self.autocorrelation * last + shock, last

        first, shocks = self.stationary_root @ deviates[0], deviates[1:] @ self.shock_root.T
        last, earlier = jax.lax.scan(next_year, first, shocks)
        return jnp.vstack([earlier, last])

    def conditionals(self, values: Array, unknown_years: int = 0) -> tuple[Array, Array]:
        """Each value's mean and SD, given the earlier years and that year's earlier series.

        The last series' first `unknown_years` are integrated out, so their `values` are ignored.
        """
        parts = [
            _given_earlier_series(values[:1], self.stationary_root),
            _given_earlier_series(
                values[1:] - self.autocorrelation[None] * values[:-1], self.shock_root
            ),
        ]
        residual, sd = (jnp.vstack(pair) for pair in zip(*parts, strict=True))
        mean = values - residual
        if not unknown_years:
            return mean, sd
        # An unknown year takes its conditional mean, and passes its variance on to the next.
        years = np.arange(unknown_years + 1)
        lags = np.subtract.outer(years, years)
        powers = jnp.cumprod(jnp.append(1.0, jnp.full(unknown_years, self.autocorrelation[-1])))
        memory = powers[np.abs(lags)] * (lags >= 0)
        own_mean = values[years, -1] - memory @ residual[years, -1]
        own_sd = jnp.sqrt(memory**2 @ sd[years, -1] ** 2)
        return mean.at[years, -1].set(own_mean), sd.at[years, -1].set(own_sd)


def _given_earlier_series(shocks: Array, root: Array) -> tuple[Array, Array]:
    residual = shocks
    for at, is_later in enumerate(np.triu(np.ones(root.shape), 1)[:-1]):
        residual -= jnp.outer(residual[:, at], is_later * root[:, at] / root[at, at])
    return residual, jnp.broadcast_to((root * np.eye(len(root))).sum(axis=1), shocks.shape)


def _cholesky(covariance: Array) -> Array:
    """Written out, like the solve above, since XLA cannot fuse a LAPACK call into one kernel."""
    columns = []
    for at, is_below in enumerate(np.triu(np.ones(covariance.shape))):
        columns.append(is_below * covariance[:, at] / jnp.sqrt(covariance[at, at]))
        covariance -= jnp.outer(columns[-1], columns[-1])
    return jnp.column_stack(columns)
