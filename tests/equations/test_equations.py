import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations import observation
from bayes_barents.equations.evacuation import daily_ration
from bayes_barents.equations.feeding import mean_stomach_content, overlap_days, winter_consumption
from bayes_barents.equations.recruitment import beverton_holt, ricker
from bayes_barents.equations.survival import autumn_carry_over, spawning_biomass


@pytest.fixture(autouse=True)
def _no_rank_promotion():
    with jax.numpy_rank_promotion("raise"):
        yield


def test_the_nine_values_of_table_1():
    rows = (
        paper_table("published/1994_consumption")
        .merge(paper_table("published/1994_settings"))
        .merge(paper_table("observations/1994_stocks"))
        .sort_values(["year", "stomach_ratio"])
    )
    inputs = rows[["immature_cod_kt", "temperature_c", "stomach_ratio", "overlap_days"]]
    eaten = winter_consumption(*inputs.to_numpy(float).T, 283)
    recomputed = [599.6, 722.5, 824.7, 450.3, 542.6, 619.4, 521.5, 628.4, 717.3]
    np.testing.assert_allclose(eaten, recomputed, atol=0.05)
    # The paper rounds 521.48 up.
    np.testing.assert_allclose(eaten, rows.consumption_kt, atol=0.53)


def test_the_ration_is_the_first_slope_of_the_evacuation_curve():
    meal, weight, temperature = 30.0, 1000.0, 2.0

    def content(hours):  # eq. 1
        rate = np.exp(0.11 * temperature) * np.log(2) / (283 * (meal / weight) ** 0.54)
        return meal * np.exp(-hours * rate)

    grams_an_hour = (content(-1e-3) - content(1e-3)) / 2e-3
    ration = daily_ration(meal / weight, temperature, 283)
    assert ration == pytest.approx(24 * grams_an_hour / weight)


@pytest.mark.parametrize(
    ("equation", "point"),
    [
        (winter_consumption, (740.0, 3.0, 0.03, 45.0, 283.0)),
        (overlap_days, (0.4,)),
        (
            lambda *a: mean_stomach_content(*a)[0] + 2 * mean_stomach_content(*a)[1],
            (0.3, 0.04, 0.01),
        ),
        (autumn_carry_over, (0.06, 1.1)),
        (spawning_biomass, (1800.0, 600.0, 500.0)),
        (beverton_holt, (300.0, 445.0, 430.0)),
        (ricker, (300.0, 445.0, 430.0)),
        (observation.error_factor, (0.7, 0.2)),
        (observation.deviate_above, (-0.3, 1.5)),
        (observation.deviate_above, (0.3, 9.0)),
        (observation.censored_root_normal_logp, (2.0, 1.5, 0.2, 0.05)),
        (observation.censored_root_normal_logp, (0.01, 4.0, 0.1, 0.05)),
    ],
)
def test_gradients_match_finite_differences(equation, point):
    gradient = jax.grad(lambda values: equation(*values))(point)
    for index, step in enumerate(np.diag(1e-5 * np.array(point))):
        slope = (equation(*(point + step)) - equation(*(point - step))) / (2 * step[index])
        assert gradient[index] == pytest.approx(float(slope), rel=1e-5, abs=1e-9)


@pytest.mark.parametrize(
    "point", [(0.0, 3.0, 0.03, 45.0), (740.0, 3.0, 0.0, 45.0), (740.0, 3.0, 0.03, 0.0)]
)
def test_nothing_eaten_has_a_finite_gradient(point):
    eaten, gradient = jax.value_and_grad(lambda p: winter_consumption(*p, 283.0))(point)
    assert eaten == 0
    assert np.isfinite(gradient).all()


@given(*[st.floats(0, 5000)] * 3)
def test_the_winter_balances_or_ends_at_zero(start, eaten, caught):
    left = float(spawning_biomass(start, eaten, caught))
    assert left == pytest.approx(start - eaten - caught if start > eaten + caught else 0, abs=1e-9)


@pytest.mark.parametrize("curve", [beverton_holt, ricker])
def test_both_curves_mean_the_same_by_their_parameters(curve):
    assert curve(430.0, 445.0, 430.0) == pytest.approx(445 / 2)
    assert curve(np.geomspace(1, 1e9, 20000), 445.0, 430.0).max() == pytest.approx(445, rel=1e-5)
    assert curve(0.0, 445.0, 430.0) == 0


def test_the_error_factor_has_mean_one_and_its_cv():
    deviates, weights = np.polynomial.hermite_e.hermegauss(40)
    factors = np.asarray(observation.error_factor(deviates, 0.3))
    assert np.average(factors, weights=weights) == pytest.approx(1)
    assert np.average((factors - 1) ** 2, weights=weights) == pytest.approx(0.3**2)
    np.testing.assert_allclose(observation.error_deviate(factors, 0.3), deviates, atol=1e-10)


@given(st.floats(-4, 4), st.floats(-30, 20))
def test_a_cut_deviate_keeps_its_quantile(deviate, lower):
    expected = stats.truncnorm(lower, np.inf).isf(stats.norm.sf(deviate))
    assert observation.deviate_above(deviate, lower) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("centre", [0.01, 0.3, 4.0])
def test_the_censored_density_adds_up_to_one(centre):
    grid = np.geomspace(0.1 + 1e-12, 40, 20001)
    above = integrate.simpson(
        np.exp(observation.censored_root_normal_logp(grid, centre, 0.3, 0.1)), x=grid
    )
    below = np.exp(observation.censored_root_normal_logp(0.1, centre, 0.3, 0.1))
    assert below == pytest.approx(stats.norm.cdf(0.1**0.5, centre**0.5, 0.3))
    assert above + below == pytest.approx(1, abs=1e-6)
