"""The judge of every recovery, on posteriors whose faults are known."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from recovery import _normal_scores, assert_recovered

YEARS, SD = 12, 0.1
# A prior that is standard normal on the log scale, and one data set's standardised errors.
LOG_TRUTH, ERRORS = np.random.default_rng(0).normal(size=(2, YEARS))


def recover(centre=LOG_TRUTH + SD * ERRORS, sd=SD, log_truth=LOG_TRUTH, r_hat=1.0, diverging=0.0):
    normal = xr.DataArray(
        np.random.default_rng(1).normal(size=(4, 250, YEARS)), dims=("chain", "draw", "year")
    )
    groups = {
        "prior": {"x": np.exp(normal)},
        "posterior": {"x": np.exp(centre + sd * normal)},
        "sample_stats": SimpleNamespace(diverging=np.array(diverging)),
    }
    summary = pd.DataFrame({"sd": 1, "r_hat": [1, r_hat], "ess_bulk": 1000})
    fit = SimpleNamespace(group=groups.get, summary=lambda: summary)
    assert_recovered(fit, {"x": np.exp(log_truth)}, learned=["x"])


def test_a_right_posterior_passes():
    recover()


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        pytest.param({"centre": LOG_TRUTH + SD * (ERRORS + 2)}, "x errs .* times", id="shifted"),
        pytest.param({"centre": LOG_TRUTH + 5 * SD * np.eye(YEARS)[0]}, "x errs by", id="one off"),
        pytest.param({"sd": SD / 2.5}, "too far off", id="overconfident"),
        pytest.param({"sd": SD * 4}, "too wide", id="too cautious"),
        pytest.param({"centre": 0, "sd": 1}, "little learned", id="the prior"),
        pytest.param({"centre": SD * ERRORS, "log_truth": 0}, "too easy", id="a central truth"),
        pytest.param({"r_hat": 1.1}, "not converged", id="chains apart"),
        pytest.param({"r_hat": np.nan}, "not converged", id="no diagnostic"),
        pytest.param({"diverging": 0.05}, "not converged", id="divergent"),
    ],
)
def test_a_faulty_posterior_fails(fault, words):
    with pytest.raises(AssertionError, match=words):
        recover(**fault)


@pytest.mark.parametrize("side", [1, -1])
def test_a_skewed_posterior_does_not_hide_a_gross_error(side):
    draws = side * np.random.default_rng(0).lognormal(size=1000)
    assert side * _normal_scores(draws, side * 40 * draws.std())[1] > 6
