import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

from bayes_barents.equations.autoregression import Autoregression, correlation_root, lkj_shapes
from bayes_barents.equations.maturation import proportion_mature, shifted_ogive
from bayes_barents.equations.recruitment import (
    Curve,
    beverton_holt,
    with_failures,
    with_failures_logpdf,
)

SERIES = Autoregression(
    jnp.array([0.5, 1.5, 0.2]),
    jnp.array([0.8, -0.3, 0.6]),
    correlation_root(jnp.array([0.5, -0.6, 0.4]), 3),
)


def covariance(years):
    """Of all values, year by year."""
    kept = np.diag(SERIES.autocorrelation)
    shocks = np.outer(SERIES.sd, SERIES.sd) * (SERIES.root @ SERIES.root.T)
    lasting = linalg.solve_discrete_lyapunov(kept, shocks)
    lagged = [np.linalg.matrix_power(kept, lag) @ lasting for lag in range(years)]
    return np.block(
        [[lagged[t - s] if t >= s else lagged[s - t].T for s in range(years)] for t in range(years)]
    )


@pytest.mark.parametrize("unknown", [0, 1, 4])
def test_the_conditionals_multiply_to_the_joint_normal_density(unknown):
    values = np.random.default_rng(0).normal(size=(6, 3))
    known = np.ones(values.shape, bool)
    known[:unknown, -1] = False
    joint = stats.multivariate_normal(cov=covariance(6)[np.ix_(known.ravel(), known.ravel())])
    densities = stats.norm.logpdf(values, *SERIES.conditionals(jnp.array(values), unknown))
    assert densities[known].sum() == pytest.approx(joint.logpdf(values[known]))


def test_drawn_series_have_that_covariance():
    linear = jax.jacfwd(SERIES.drawn)(jnp.zeros((5, 3))).reshape(15, 15)
    np.testing.assert_allclose(linear @ linear.T, covariance(5), atol=1e-12)


def test_every_correlation_has_the_lkj_marginal():
    shapes = lkj_shapes(2.0, 4)
    partial = 2 * np.random.default_rng(0).beta(shapes, shapes, (4000, 6)) - 1
    roots = jax.vmap(correlation_root, (0, None))(partial, 4)
    matrices = np.array(roots @ roots.transpose(0, 2, 1))
    np.testing.assert_allclose(np.diagonal(matrices, axis1=1, axis2=2), 1)
    for row, column in zip(*np.tril_indices(4, -1), strict=True):
        assert stats.kstest(matrices[:, row, column], stats.beta(3, 3, -1, 2).cdf).pvalue > 1e-3


@given(st.floats(0, 0.98), st.floats(-5, 5), st.floats(-7, 3))
def test_the_deviation_is_found_again_from_its_recruits(share, deviation, log_biomass):
    curve = Curve(jnp.array(500.0), jnp.array(0.2), jnp.array(share))

    def log_recruits(deviation):
        return jnp.log(beverton_holt(np.exp(log_biomass), *curve.in_a_year(deviation)))

    found, slope = jax.jit(Curve.deviation_of)(curve, log_recruits(deviation), log_biomass)
    assert found == pytest.approx(deviation, abs=1e-7)
    assert slope == pytest.approx(-jax.grad(log_recruits)(deviation))


def test_a_shifted_ogive_is_that_of_a_longer_maturing_length():
    lengths = np.arange(10, 19, 0.5)
    shifted = shifted_ogive(proportion_mature(lengths, 0.6, 14.0), 0.6, 0.7)
    np.testing.assert_allclose(shifted, 1 / (1 + np.exp(4 * 0.6 * (14.7 - lengths))))


@pytest.mark.parametrize("weight", [0.0, 0.5, 1.2])
def test_the_density_of_recruitment_residuals_is_that_of_their_draws(weight):
    for deviate in (-2.5, -0.5, 0.0, 1.5):
        residual = float(with_failures(deviate, weight))
        grid = np.linspace(-400, residual, 400_001)
        below = np.trapezoid(np.exp(with_failures_logpdf(grid, weight)), grid)
        assert below == pytest.approx(stats.norm.cdf(deviate), abs=1e-6)
