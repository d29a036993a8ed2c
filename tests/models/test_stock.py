import numpy as np
import pytensor.tensor as pt
import pytest
import stock_by_loops as loops
from recovery import assert_recovered, short_fit
from scipy import stats

import bayes_barents as bb
from bayes_barents.equations.recruitment import carried_over
from bayes_barents.models.stock.observations import _given_younger_ages
from bayes_barents.runtime.graphs import without_compiler


def test_the_ages_taken_in_turn_have_their_joint_normal_density():
    rng = np.random.default_rng(0)
    expected, observed = rng.normal(size=(2, 3, 5))
    cells = np.array([[0, 1, 1, 1, 0], [0, 0, 1, 1, 0], [0, 1, 0, 0, 0]], bool)
    scatter = np.array([9, 0.5, 0.3, 0.8, 9])
    covariance = np.outer(scatter, scatter) * (0.6 + 0.4 * np.eye(5)) + 0.2**2 * np.eye(5)
    joint = sum(
        stats.multivariate_normal.logpdf(seen[at], mean[at], covariance[np.ix_(at, at)])
        for seen, mean, at in zip(observed, expected, cells, strict=True)
    )
    with without_compiler():
        parts = _given_younger_ages(
            pt.constant(expected), observed, cells, scatter, np.float64(0.6), 0.2
        )
        centre, sd = (part.eval() for part in parts)
    assert stats.norm.logpdf(observed[cells], centre, sd).sum() == pytest.approx(joint)


@pytest.mark.parametrize("years_ago", [1, 3, 100])
def test_carrying_over_gives_the_mean_of_a_simulated_autoregression(years_ago):
    rng, logs = np.random.default_rng(0), np.zeros((160, 20_000))
    for year in range(1, len(logs)):
        logs[year] = 0.7 * logs[year - 1] + np.log(rng.gamma(2, size=logs.shape[1]))
    ratios = np.exp(logs[50:]) / np.exp(logs[50:]).mean()
    earlier, later = ratios[:-years_ago].ravel(), ratios[years_ago:].ravel()
    surprise = later / np.asarray(carried_over(earlier, years_ago, 0.7, 2.0))
    for chosen in (earlier < 0.3, earlier > 1.5):
        assert surprise[chosen].mean() == pytest.approx(1, abs=0.03)


@pytest.mark.slow
def test_known_values_are_recovered_from_simulated_surveys():
    """No fish skip spawning here. The recovery of `cohort` has some that do."""
    tables = loops.simulated_surveys(range(2001, 2046), np.random.default_rng(0))
    fit = short_fit(
        "stock",
        bb.load_data(tables),
        options={"mortality": "constant"},
        priors={"returning_share": {"dist": "DiracDelta", "c": 0}},
    )
    assert_recovered(fit, loops.TRUTH, learned={*loops.TRUTH} - {"winter_growth", "half_biomass"})


def test_two_year_olds_were_shorter_in_the_strong_year_classes_of_the_1970s(run_folder):
    """The paper's Table 5, by ordinary least squares."""
    billions = np.array([564, 361, 241, 181, 391, 334, 199])
    line = stats.linregress(loops.crowding(billions), [11.4, 12, 12.7, 12.5, 11.8, 12.3, 12.9])
    summary = bb.load_fit(run_folder / "stock").summary().set_index("variable")
    for name, value in {"recruit_length": line.intercept, "recruit_crowding": -line.slope}.items():
        assert 0 < summary.q05[name] < value < summary.q95[name]


def test_recruitment_takes_the_longer_series_and_a_users_own_table(public, papers_with):
    assert len(bb.build("recruitment", public).coords["year"]) > 40
    assert "spawning_biomass" not in bb.build("recruitment").named_vars
    with pytest.raises(bb.InputError, match=r"options\.series=surveys"):
        bb.build("recruitment", options={"survey_scale": 1.5})
    own = {"year": [2001, 2002], "spawning_biomass_kt": [100, 200], "recruits_billions": [9, 50]}
    assert bb.build("recruitment", papers_with(stock_recruitment=own)).coords["year"] == (
        2001,
        2002,
    )
