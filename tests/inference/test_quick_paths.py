"""What we wrote for speed gives what the library that it stands in for gives."""

import subprocess
import sys
from pathlib import Path

import jax
import numpy as np
import pytest
import xarray as xr
from arviz_stats.base import array_stats
from scipy.signal import lfilter

from bayes_barents.inference.diagnostics import diagnostics, mean_ess
from bayes_barents.inference.netcdf import load_tree
from bayes_barents.inference.summary import quantiles
from bayes_barents.runtime.logarithm import quick_log, quick_power

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize(("chains", "length"), [(4, 1000), (2, 101), (3, 9)])
def test_r_hat_and_the_effective_sizes_are_arvizs(chains, length):
    rng = np.random.default_rng(chains)
    noise = rng.normal(size=(8, chains, length))
    draws = np.array([lfilter([1], [1, -r], z) for r in (-0.6, 0, 0.5, 0.99) for z in noise[:2]])
    apart = noise[2] + np.arange(chains)[:, None]
    draws = np.array([*draws, apart, noise[3].round(), np.maximum(noise[4], 0), noise[5] ** 9])
    for one, found, of_mean in zip(draws, diagnostics(draws), mean_ess(draws), strict=True):
        expected = [
            array_stats.rhat(one),
            array_stats.ess(one, method="bulk"),
            array_stats.ess(one, method="tail", prob=(0.05, 0.95)),
            array_stats.ess(one, method="mean"),
        ]
        np.testing.assert_allclose([*found, of_mean], expected, rtol=1e-8)


def test_diagnostics_that_cannot_be_known_are_missing():
    draws = np.random.default_rng(0).normal(size=(2, 2, 50))
    draws[0, 0, 0] = np.nan
    assert np.isnan(diagnostics(draws)).tolist() == [[True] * 3, [False] * 3]
    assert np.isnan(diagnostics(draws[1:, :1])).tolist() == [[True, False, False]]
    assert np.isnan(diagnostics(draws[..., :3])).all()


@pytest.mark.parametrize("axis", [None, 0, 1])
def test_quantiles_are_numpys(axis):
    values, levels = np.random.default_rng(0).normal(size=(7, 40)), [0, 0.05, 0.5, 0.95, 1]
    for given in (values, np.where(values > 2, np.nan, values), values[:1, :1]):
        np.testing.assert_array_equal(
            quantiles(given, levels, axis), np.quantile(given, levels, axis)
        )


def test_a_file_is_read_as_xarray_reads_it(captool_folder):
    paths = [captool_folder / "posterior.nc", *sorted(FIXTURES.rglob("*.nc"))]
    assert len(paths) > 3
    for path in paths[:1] + paths[1 :: len(paths) // 3]:
        with xr.open_datatree(path, engine="h5netcdf", decode_timedelta=False) as opened:
            expected, found = opened.load(), load_tree(path)
        xr.testing.assert_identical(found, expected)
        for node in expected.subtree:
            for name, variable in node.variables.items():
                assert found[node.path][name].dtype == variable.dtype, (path, name)


def test_the_quick_logarithm_is_numpys_to_the_last_digits():
    rng = np.random.default_rng(0)
    x = np.r_[np.exp(rng.uniform(-700, 700, 5000)), rng.uniform(0.5, 2, 5000), 1, 2**0.5, 2**-0.5]
    with jax.enable_x64():
        np.testing.assert_allclose(jax.jit(quick_log)(x), np.log(x), rtol=1e-15)
        slopes = jax.grad(quick_power, (0, 1))(jax.numpy.asarray(3.0), 1.5)
        np.testing.assert_allclose(slopes, [1.5 * 3**0.5, 3**1.5 * np.log(3)], rtol=1e-14)
        assert np.isnan(quick_log(jax.numpy.asarray(np.nan)))


@pytest.mark.slow
def test_advice_from_a_saved_assessment_needs_no_pymc(assessment_folder, tmp_path):
    line = [sys.executable, "-X", "importtime", "-m", "bayes_barents", "advise"]
    result = subprocess.run(
        [*line, assessment_folder, "--out", tmp_path], capture_output=True, encoding="utf-8"
    )
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert (result.returncode, "jax" in imported, "pymc" in imported) == (0, True, False)
