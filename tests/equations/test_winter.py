import numpy as np
import pytest
from example_stock import winter
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bayes_barents.equations.winter import Predation, through_winter
from bayes_barents.models.common.survival import is_evidence, ssb_given_survival


@given(
    st.floats(0, 5000), st.floats(0, 3000), st.floats(50, 8000), st.floats(0, 2000), st.floats(1, 2)
)
def test_the_winter_is_that_of_a_plain_loop(january, appetite, half, catch, shape):
    monthly, eaten = winter(january, appetite, half, catch, power=shape)
    predation = Predation(appetite, half, shape)
    found = through_winter(np.float64(january), predation, [0, 0.3 * catch, 0.7 * catch])
    np.testing.assert_allclose(np.maximum(np.array(found.balance), 0), monthly, atol=1e-8)
    assert found.consumption == pytest.approx(eaten, abs=1e-8)
    assert found.balance[-1] + found.consumption + catch == pytest.approx(january, abs=1e-8)


@pytest.mark.parametrize("balance", [-60.0, 0.0, 25.0, 400.0])
def test_what_is_left_given_some_is_a_truncated_logistic(balance):
    chances = np.array([0.01, 0.3, 0.5, 0.9, 0.999])
    left = stats.logistic(balance, 20)
    found = ssb_given_survival(
        np.float64(balance), np.float64(400), 0.05, stats.logistic.ppf(chances)
    )
    expected = left.isf(chances * left.sf(0))
    np.testing.assert_allclose(found.ssb_kt, expected, rtol=1e-8)
    np.testing.assert_allclose(np.exp(found.log_chance), left.sf(0) * expected / (expected + 1))


def test_the_years_of_evidence():
    springs = np.array([1986, 1987, 1988, 1989])
    found = [is_evidence(springs, since).sum() for since in ("first", 1988, "never")]
    assert found == [4, 2, 0]


def test_other_predators_alone_give_an_exponential_decline():
    found = through_winter(np.float64(1000), Predation(0.0, 500.0, other_mortality=0.03), [0] * 3)
    np.testing.assert_allclose(found.balance, 1000 * np.exp(-0.03 * np.arange(4)))


def test_the_hungriest_cod_leave_the_refuge():
    found = through_winter(np.float64(1000), Predation(1e6, 50.0, refuge_share=0.07), [0] * 3)
    assert (found.balance[-1], found.consumption) == pytest.approx((70, 930))
