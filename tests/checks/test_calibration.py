import numpy as np
import pandas as pd
import pymc as pm
import pytest
from interface import has_released_columns
from scipy import stats

import bayes_barents as bb
from bayes_barents.checks.calibration import LEVEL, evaluated, rank_tests
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.models.recruitment import observations
from bayes_barents.specification.resolving import specify


@pytest.fixture
def fit(unconverged):
    """Calibration needs no draws."""
    return bb.Fit(unconverged.idata, specify("recruitment"), unconverged.data)


def ranks(bias=0.0, error=1.0, shape=(200, 3), seed=0):
    """Of truths in normal posteriors that are off by `bias`, and err `error` times their claim."""
    return stats.norm.cdf(np.random.default_rng(seed).normal(-bias, error, shape).clip(-8, 8))


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        ({}, ""),
        ({"bias": 0.4}, "too high"),
        ({"bias": -0.4}, "too low"),
        ({"error": 1.3}, "too narrow"),
        ({"error": 0.7}, "too wide"),
    ],
)
def test_each_fault_is_found_and_named(fault, finding):
    assert {*rank_tests(ranks(**fault)).finding} == {finding}


def test_coverage_bias_and_spread_have_their_analytic_values():
    narrow = rank_tests(ranks(error=2, shape=(40_000, 1))).iloc[0]
    exact = 2 * stats.norm.cdf(stats.norm.ppf([0.75, 0.95]) / 2) - 1
    assert [narrow.coverage_50, narrow.coverage_90] == pytest.approx(exact, abs=0.01)
    assert narrow.spread == pytest.approx(2, abs=0.03)
    assert rank_tests(ranks(0.5, shape=(40_000, 1))).bias[0] == pytest.approx(0.5, abs=0.02)


def test_a_right_model_seldom_fails():
    failed = [rank_tests(ranks(shape=(50, 4), seed=seed)).finding.any() for seed in range(300)]
    assert np.mean(failed) < LEVEL + 2 * np.sqrt(LEVEL / 300)


def test_a_right_model_passes_with_its_files_and_report(fit, tmp_path):
    result = bb.check("calibration", fit, replicates=30)
    assert has_released_columns("calibration", result.table)
    assert result.passed
    # A replicate's quantities err together, so the standard error is that between replicates.
    # Student's t exceeds 3.7 of them once in 1,000 times. Intervals that hold everything have none.
    for width in (50, 90):
        found, error = (result.figures[f"coverage_{width}{part}"] for part in ("", "_error"))
        assert abs(found - width / 100) < 3.7 * error, width
    page = bb.report(result, result.save(tmp_path) / "report.html").read_text("utf-8")
    assert "Passed. In 30 fits of recruitment to simulated data" in page
    assert list(pd.read_csv(tmp_path / "summary.csv")) == COLUMNS
    names = pd.read_csv(tmp_path / "calibration.csv").variable
    assert names.tolist() == [*fit.summary().variable, "log_likelihood"]


@pytest.mark.parametrize(
    ("density", "exposed_by"),
    [
        (lambda y, mu, sd: pm.logp(pm.Normal.dist(mu, sd / 2), y), "sigma"),
        (lambda y, mu, sd: pm.logp(pm.Normal.dist(mu, sd), y) / 1000, "log_likelihood"),
    ],
    ids=["half the error", "ignores the data"],
)
def test_a_wrong_likelihood_fails(fit, monkeypatch, tmp_path, density, exposed_by):
    def wrong_errors(spec, series, curve, counts):
        pm.CustomDist(
            "recruits",
            curve,
            observations.prior(spec, "sigma"),
            logp=density,
            random=lambda mu, sd, rng, size: rng.normal(mu, sd, size),
            **counts,
        )

    monkeypatch.setattr(observations, "_errors", wrong_errors)
    result = bb.check("calibration", fit, replicates=20)
    assert result.passed is False
    assert result.table.set_index("variable").finding[exposed_by]
    assert "What fails" in bb.report(result, tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("fitted", "passed"), [(95, True), (80, False), (0, None)])
def test_replicates_that_cannot_be_fitted_are_counted(fit, tmp_path, fitted, passed):
    one = {"names": [["x", None, "", "X", "X", True]], "is_slow": False, "varies": [True]}
    results = [
        one | {"ranks": [37 * n % 100] if n < fitted else None, "has_diverged": n < 7}
        for n in range(100)
    ]
    result = evaluated(fit, results, 1)
    assert (result.passed, bool(result.unconverged)) == (passed, not passed)
    page = bb.report(result, result.save(tmp_path) / "report.html").read_text("utf-8")
    assert (f"could start: {100 - fitted} more" if fitted else "No replicate") in page
    assert f"{min(fitted, 7)} of the fits had a divergence" in page


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["consumption", "cohort", "maturation", "predation"])
def test_the_other_models_pass_a_short_calibration(run_folder, name):
    assert bb.check("calibration", bb.load_fit(run_folder / name), replicates=20).passed
