import numpy as np
import pytest
from example_stock import winter
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bayes_barents.equations.winter import Predation, left_given_some, through_winter


@given(
    st.floats(0, 5000), st.floats(0, 3000), st.floats(50, 8000), st.floats(0, 2000), st.booleans()
)
def test_the_winter_is_that_of_a_plain_loop(january, appetite, half, catch, is_type_3):
    monthly, eaten = winter(january, appetite, half, catch, power=1 + is_type_3)
    predation = Predation(appetite, half, is_type_3)
    found = through_winter(np.float64(january), predation, [0, 0.3 * catch, 0.7 * catch])
    np.testing.assert_allclose(np.maximum(np.array(found.balance), 0), monthly, atol=1e-8)
    assert found.eaten == pytest.approx(eaten, abs=1e-8)
    assert found.balance[-1] + found.eaten + catch == pytest.approx(january, abs=1e-8)


@pytest.mark.parametrize("balance", [-60.0, 0.0, 25.0, 400.0])
def test_what_is_left_given_some_is_a_truncated_logistic(balance):
    chances = np.array([0.01, 0.3, 0.5, 0.9, 0.999])
    left = stats.logistic(balance, 20)
    found = left_given_some(np.float64(balance), np.float64(20), stats.logistic.ppf(chances))
    np.testing.assert_allclose(found, left.isf(chances * left.sf(0)), rtol=1e-8)
