"""The assessment's draws are rounded, so that they compress. No figure may move by it."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bayes_barents as bb
from bayes_barents.checks.advice_sensitivity import POWERS, power_weights
from bayes_barents.inference.rounding import rounded


def test_no_draw_moves_by_more_than_is_promised():
    noise = np.random.default_rng(0).normal(size=(2, 500))
    kinds = [noise, 1e6 + noise, np.exp(9 * noise), 1e-300 * noise, np.maximum(noise, 0)]
    values = np.stack([*kinds, np.full_like(noise, 0.1)], axis=-1)
    draws = xr.Dataset({"x": (("chain", "draw", "kind"), values)})
    moved = np.abs(rounded(draws).x.to_numpy() - values)
    assert (moved <= np.abs(values) / 2000).all()
    assert (moved <= values.std(axis=(0, 1)) / 500).all()
    assert moved[..., :3].any(axis=(0, 1)).all()
    assert not moved[..., -1].any()


def test_a_rounded_log_prior_can_still_be_reweighted():
    """The log density of a half-normal crowds against its maximum."""
    values = -(np.random.default_rng(0).normal(size=(4, 1400)) ** 2) / 2 - 3
    kept = rounded(xr.Dataset({"x": (("chain", "draw"), values)})).x.to_numpy()
    for power in POWERS.values():
        (weights, k), (exact, exact_k) = (power_weights(one, power) for one in (kept, values))
        assert k == pytest.approx(exact_k, abs=0.05)
        np.testing.assert_allclose(weights, exact, rtol=0.02)


def test_what_is_no_ordinary_number_is_kept():
    values = np.array([[np.nan, np.inf, -np.inf, 0.0, 1e308, 5e-324]])
    dims = ("chain", "draw")
    draws = xr.Dataset({"x": (dims, values), "n": (dims, np.arange(6)[None] + 10**9)})
    xr.testing.assert_allclose(rounded(draws), draws, rtol=5e-4, atol=0)
    xr.testing.assert_identical(rounded(draws).n, draws.n)


@pytest.mark.slow
def test_the_advice_and_the_summary_are_those_of_the_whole_digits(assessment, unrounded):
    assert unrounded.fingerprint != assessment.fingerprint
    for escapement in (100, 200):
        catches = [bb.advise(fit, escapement).catch_kt for fit in (unrounded, assessment)]
        assert catches[0] == pytest.approx(catches[1], abs=1)
    exact, kept = unrounded.summary(), assessment.summary()
    for column in ("mean", "sd", "q05", "q50", "q95"):
        assert ((exact[column] - kept[column]).abs() <= exact.sd / 500).all()
    pd.testing.assert_series_equal(exact.r_hat, kept.r_hat, atol=1e-3)


@pytest.mark.slow
def test_a_saved_assessment_is_small_and_comes_back_exactly(assessment, tmp_path):
    path = assessment.save(tmp_path) / "posterior.nc"
    assert path.stat().st_size < assessment.idata.nbytes / 3
    with xr.open_datatree(path) as opened:
        for name, group in assessment.idata.children.items():
            xr.testing.assert_equal(opened[name].to_dataset(), group.to_dataset())
