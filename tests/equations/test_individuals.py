import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from bayes_barents.equations import bioenergetics as budget
from bayes_barents.equations.plankton import zooplankton
from bayes_barents.equations.predation import eaten_in_a_square
from bayes_barents.equations.swimming import on_the_grid, reach, swum


def test_the_temperature_curves_pass_through_their_stated_points():
    np.testing.assert_allclose(
        budget.dome(np.array([13.7, 21, 25]), 2.41, 13.7, 21), [1, 0, 0], atol=1e-9
    )
    points = budget.plateau(np.array([1.0, 13, 15, 23]), 1, 13, 15, 23)
    np.testing.assert_allclose(points, [0.1, 0.98, 0.98, 0.01], rtol=0.011)


def test_the_budgets_by_hand():
    """A cod of 2 kg at 3 °C, and a capelin of 10 g at 2 °C."""
    assert budget.cod_max_consumption(np.log(2000), 3.0) == pytest.approx(0.0114, rel=0.01)
    assert budget.cod_respiration(np.log(2000), 3.0) == pytest.approx(16.4, rel=0.01)
    assert budget.capelin_max_consumption(np.log(10), 2.0, False) == pytest.approx(0.0553, rel=0.01)
    assert budget.capelin_respiration(np.log(10), 2.0) == pytest.approx(36.6, rel=0.01)
    rest = 100 * (1 - 0.17)
    assert budget.relative_growth(budget.COD, 100, 20) == pytest.approx((rest * 0.74 - 20) / 5000)


def test_zooplankton_peaks_in_july_and_blooms_at_the_ice():
    warmth = np.array([-2.0, 1.0, 3.0])
    np.testing.assert_allclose(zooplankton(warmth, 196), [0, 3.9, 5])
    np.testing.assert_allclose(zooplankton(warmth, 214), np.exp(-0.5) * np.array([0, 3.9, 5]))
    np.testing.assert_allclose(zooplankton(warmth, 20), [0, 0.3, 0.5])


def test_a_swim_by_hand():
    assert reach(50.0, 1) == pytest.approx(43.2)
    assert swum((0.1, 0.0), (0.2, -0.4), 10.0) == pytest.approx((3, -4))
    assert swum((1.0, 1.0), (0.5, 1.0), 10.0) == pytest.approx((6, 8))
    assert on_the_grid(0, 1, (0, 1)) == (1, 0)


@given(st.floats(0, 1e3), st.floats(0, 1e4), st.floats(1e-3, 1e3), st.floats(0, 1))
def test_nobody_eats_more_than_is_in_the_square_or_than_they_can(capelin, appetite, half, other):
    eaten = eaten_in_a_square(capelin, appetite, half, other)
    assert 0 <= eaten <= min(capelin, appetite * (1 - other)) + 1e-9


def test_feeding_in_turns_is_near_to_feeding_one_by_one():
    left = solve_ivp(lambda _, n: -30 * n / (50 + n), (0, 1), [100.0], rtol=1e-9).y[0, -1]
    assert eaten_in_a_square(100.0, 30.0, 50.0, 0.2) == pytest.approx(100 - left, rel=0.015)
