import os
import subprocess
import sys

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
import pytest

import bayes_barents as bb
from bayes_barents.inference.convergence import criteria
from bayes_barents.inference.engine import Engine
from bayes_barents.inference.fitting import sample
from bayes_barents.inference.groups import Form
from bayes_barents.inference.nuts.metric import tuning_windows, whitening
from bayes_barents.runtime.compiler import traced, traced_once
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.runtime.progress import stages
from bayes_barents.specification.definition import Quantity
from bayes_barents.specification.resolving import specify
from bayes_barents.specification.variables import from_jax


def sampled(model, **changes):
    settings = specify("recruitment").sampler.model_copy(update=changes)
    with stages("test", show=False) as bar, without_compiler():
        return sample(Engine(model), settings, Form(model, {"x": Quantity("x")}), bar)[0]


def test_a_badly_scaled_regression_gets_its_analytic_posterior():
    rng = np.random.default_rng(0)
    design = (rng.normal(size=(30, 1)) + 0.05 * rng.normal(size=(30, 3))) * [1, 100, 0.01]
    response = rng.normal(size=30)
    with pm.Model(coords={"term": range(3), "row": range(30)}) as model:
        x = pm.Normal("x", 0, 1000, dims="term")
        pm.Normal("y", design @ x, 1, observed=response, dims="row")
    covariance = np.linalg.inv(design.T @ design + np.eye(3) / 1000**2)
    idata = sampled(model, draws=1010)
    centred = idata.posterior["x"].to_numpy().reshape(-1, 3) - covariance @ design.T @ response
    standard = np.linalg.solve(np.linalg.cholesky(covariance), centred.T)
    assert standard.shape == (3, 4040)
    np.testing.assert_allclose(standard.mean(axis=1), 0, atol=0.08)
    np.testing.assert_allclose(np.cov(standard), np.eye(3), atol=0.12)
    assert idata.sample_stats["n_steps"].mean() < 15


def test_a_funnel_is_reported_as_divergent():
    with pm.Model(coords={"term": range(5)}) as model:
        pm.Normal("y", 0, pm.math.exp(pm.Normal("x", 0, 3)), dims="term")
    idata = sampled(model, draws=500, target_accept=0.6, max_extensions=0)
    assert idata.sample_stats["diverging"].sum() > 0


def test_the_metric_of_a_normal_is_its_covariance():
    covariance = np.array([[4, 0.19], [0.19, 0.01]])
    draws = np.random.default_rng(0).multivariate_normal([0, 0], covariance, 200)
    factor = whitening(draws, -draws @ np.linalg.inv(covariance))
    np.testing.assert_allclose(factor @ factor.T, covariance, rtol=0.02)


@pytest.mark.parametrize("steps", [0, 1, 19, 20, 249, 600, 1234])
def test_tuning_takes_the_steps_asked_for_and_ends_on_the_step_size(steps):
    windows = tuning_windows(steps)
    assert sum(length for length, _ in windows) == steps
    assert not any(learns for _, learns in windows[-1:])


def test_a_short_fit_extends_itself_up_to_the_cap():
    capped = bb.fit("recruitment", draws=10, max_extensions=2)
    assert (capped.converged, capped.idata.posterior.sizes["draw"]) == (False, 40)
    extended = bb.fit("recruitment", draws=200, max_extensions=5)
    assert extended.converged
    assert extended.idata.posterior.sizes["draw"] == 200 * 2 ** len(extended.extensions) > 200


def test_a_cached_program_serves_only_its_own_priors_and_data(papers_with):
    def draws(data="papers", **changes):
        return bb.fit("recruitment", data, draws=20, tune=100, max_extensions=0, **changes)

    first, table = draws(), bb.load_data()["stock_recruitment"]
    halved = table.assign(recruits_billions=table.recruits_billions / 2)
    others = [draws(papers_with(stock_recruitment=halved)), draws(priors={"sigma": {"sigma": 5}})]
    assert len({fit.fingerprint for fit in (first, *others)}) == 3
    assert draws().fingerprint == first.fingerprint


def test_a_damaged_trace_is_made_again(tmp_path, monkeypatch):
    def trace():
        traces.append(None)
        return traced(lambda x: 2 * x, 1.0)

    traces = []
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path))
    assert [traced_once("key", trace)(1.5) for _ in range(2)] == [3, 3]
    path = tmp_path / "traces" / "key"
    path.write_bytes(path.read_bytes()[:-9])
    assert (traced_once("key", trace)(1.5), len(traces)) == (3, 2)


def test_a_density_that_calls_a_library_is_sampled_without_one_kernel():
    def root(x):
        return jnp.linalg.cholesky(jnp.diag(jnp.array([1.0, 4.0])) * x**2)[1, 1]

    with pm.Model() as model:
        pm.Normal("y", from_jax(root)(pm.HalfNormal("x", 10)), 0.1, observed=6.0)
    assert float(sampled(model, draws=300).posterior["x"].mean()) == pytest.approx(3, abs=0.02)


@pytest.mark.slow
def test_pymcs_hundred_devices_are_not_asked_for():
    program = "import jax, bayes_barents as bb; bb.fit; print(jax.device_count())"
    unset = {name: value for name, value in os.environ.items() if name != "XLA_FLAGS"}
    assert subprocess.check_output([sys.executable, "-c", program], env=unset).strip() == b"1"


def test_one_chain_cannot_converge():
    assert not bb.fit("recruitment", chains=1, max_extensions=0).converged


def test_a_refit_from_a_saved_file_in_another_process_has_the_same_draws(recruitment):
    again = bb.fit(recruitment.spec, recruitment.data)
    for group in recruitment.idata.children:
        assert again.group(group).equals(recruitment.group(group)), group
    assert bb.fit("recruitment", seed=2).fingerprint != again.fingerprint


@pytest.mark.slow
def test_the_same_holds_for_consumption(consumption):
    assert bb.fit(consumption.spec, consumption.data).fingerprint == consumption.fingerprint


@pytest.mark.parametrize(
    ("changes", "divergences", "failed"),
    [
        ({}, 0, []),
        ({"r_hat": 1.0101}, 0, ["R-hat"]),
        ({"r_hat": np.nan}, 0, ["R-hat"]),
        ({"ess_bulk": 399.9}, 0, ["Bulk"]),
        ({"ess_tail": 399.9}, 0, ["Tail"]),
        ({"sd": np.nan, "ess_tail": np.nan}, 0, ["Tail"]),
        ({}, 1, ["No"]),
        ({"sd": 0, "r_hat": np.nan, "ess_bulk": np.nan, "ess_tail": np.nan}, 0, []),
    ],
)
def test_the_gate(changes, divergences, failed):
    good = {
        "variable": "x",
        "year": None,
        "group": "",
        "sd": 1,
        "r_hat": 1.01,
        "ess_bulk": 400,
        "ess_tail": 400,
    }
    verdicts = criteria(pd.DataFrame([good, good | changes]), divergences)
    assert [c.requirement.split()[0] for c in verdicts if not c.passed] == failed


def test_impossible_priors_are_an_input_error():
    with pytest.raises(bb.InputError, match="impossible"):
        bb.fit("recruitment", priors={"sigma": {"dist": "DiracDelta", "c": 0}})


def test_a_run_that_diverges_is_tuned_again():
    fit = bb.fit("recruitment", target_accept=0.2, draws=200, max_extensions=1)
    (extension,) = fit.extensions
    assert "tuned again for an acceptance of 0.800" in extension
    assert fit.group("posterior").sizes["draw"] == 400
