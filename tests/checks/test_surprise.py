"""The last survey against the fit's forecast of it."""

import numpy as np
import pytest

import bayes_barents as bb
from bayes_barents.checks.surprise import as_if_unseen, check_surprise
from bayes_barents.reporting.frame import alerts_of


def with_last_survey(fit, factor):
    survey = fit.data["capelin_survey"].query("year == 2030")
    survey["number_billions"] *= factor
    return bb.check_data({"capelin_survey": survey}, base="example").dataset()


def test_the_pull_of_a_value_on_its_own_forecast_is_undone():
    """A centre of N(1, 0.5²), errors of N(0, 1), and the exact posterior after seeing 4."""
    rng, gain = np.random.default_rng(0), 0.25 / 1.25
    centres = rng.normal(1 + gain * (4 - 1), np.sqrt(0.25 * (1 - gain)), 200_000)
    draws = as_if_unseen(centres + rng.normal(size=centres.size), centres, 4)
    assert (draws.mean(), draws.var()) == pytest.approx((1, 1.25), abs=0.02)


def test_a_survey_of_the_models_own_stock_is_no_surprise(assessment):
    check = check_surprise(assessment)
    assert check.passed
    assert "The survey of 2030 found 974 kt above 14 cm" in check.sentence
    assert "SURPRISING" not in " ".join(alerts_of(assessment))
    # A forecast of one survey is about as uncertain as that of the next.
    posterior = assessment.group("posterior")
    ratio = np.log(posterior.last_survey_forecast).std() / np.log(posterior.next_survey).std()
    assert 0.7 < ratio < 1.3


def test_a_surprise_is_the_first_alert_and_gives_the_surveys_figure(assessment):
    data = with_last_survey(assessment, 0.1)
    fit = bb.Fit(assessment.idata, assessment.spec, data, assessment.summary())
    assert alerts_of(fit)[1].startswith("SURPRISING SURVEY. The survey of 2030 found 97 kt")


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore::bayes_barents.DataWarning")
@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_fit_to_a_survey_that_is_ten_times_off_is_surprised(assessment, factor):
    assert not check_surprise(bb.fit("assessment", with_last_survey(assessment, factor))).passed
