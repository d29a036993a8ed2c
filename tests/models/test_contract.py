"""What holds for every model. Movement needs stations and minutes, and has tests of its own."""

from functools import cache

import jax
import numpy as np
import pymc as pm
import pytensor
import pytest
from scipy import stats

import bayes_barents as bb
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.inference.summary import elements
from bayes_barents.runtime.compiler import compile_in_background
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.registry import MODELS, definition_of
from bayes_barents.specification.resolving import specify

pytestmark = pytest.mark.parametrize("name", [name for name in MODELS if name != "movement"])
# For unsplit catches, length frequencies, cod by age and March ages.
FOR_OTHER_DATA = {
    *("catch", "winter_catch_share", "autumn_catch_share", "autumn_catch_mature_share"),
    *("frequency_scatter", "spread_change_to_ring", "mature_cod_share"),
    *("coverage", "coverage_in_range", "index_log_catchability", "index_sd"),
    *("recruitment_effect", "mortality_effect", "growth_effect"),
    *("stated_length_sd", "yearly_maturing_length", "march_mortality", "composition_sd"),
}
SWITCHED_OFF = {"herring_effect", "temperature_effect"}
OTHER_FORMS = {
    "cohort": [{"likelihood": "least_squares"}],
    "recruitment": [{"series": "surveys"}],
    "stock": [{"likelihood": "lognormal"}],
}


@pytest.fixture
def fit(run_folder, assessment_folder, captool_folder, name):
    of_example = {"assessment": assessment_folder, "captool": captool_folder}
    return loaded(of_example.get(name, run_folder / name))


loaded = cache(bb.load_fit)


@cache
def built(name):
    return bb.build(name, "example" if name in ("assessment", "captool") else "papers")


@pytest.fixture(autouse=True)
def _in_python():
    with without_compiler():
        yield


def test_every_prior_is_used_explained_and_reported(name):
    spec, model = specify(name), built(name)
    quantities = definition_of(name).quantities(spec.options)
    assert isinstance(model, pm.Model)
    assert set(spec.priors) - SWITCHED_OFF <= set(quantities)
    used = set(model.named_vars)
    for options in OTHER_FORMS.get(name, []):
        used |= set(bb.build(name, options=options).named_vars)
    if name in ("multispecies", "consumption", "cohort", "recruitment", "stock"):
        # These years have cod by age, and some of them count as early.
        years = {"last_early_survey": 2008, "last_year": 2014}
        options = years if "last_early_survey" in type(spec.options).model_fields else {}
        used |= set(bb.build(name, "example", options=options).named_vars)
    if name in ("recruitment", "stock"):
        used.add("cohort_mortality")  # they share the titles of `cohort`, which alone reports it
    assert set(quantities) - used <= FOR_OTHER_DATA
    assert all(len(prior.why) > 20 for prior in spec.priors.values())
    assert all(v.name in model.named_vars_to_dims for v in model.basic_RVs if v.ndim)


@pytest.mark.slow
def test_the_fast_log_density_is_pymcs_and_its_gradient_matches_finite_differences(name):
    model = built(name)
    flat = FlatModel(model)
    position = flat.start + np.random.default_rng(0).uniform(-0.5, 0.5, len(flat.start))
    point = {
        model.rvs_to_values[rv].name: position[flat.slices[rv.name]].reshape(rv.type.shape)
        for rv in model.free_RVs
    }
    of_data = flat.log_density
    both = compile_in_background(jax.value_and_grad(lambda x: of_data(x, flat.data)), position)
    both = both.result()
    density, gradient = both(position)
    assert density == pytest.approx(sum(map(np.sum, model.compile_logp(sum=False)(point))))
    steps = 1e-5 * np.eye(len(position))
    slopes = [(both(position + step)[0] - both(position - step)[0]) / 2e-5 for step in steps]
    np.testing.assert_allclose(gradient, slopes, rtol=1e-5, atol=1e-5)


def test_the_default_converges_and_has_every_group(fit):
    assert fit.converged
    assert int(fit.idata.sample_stats["diverging"].sum()) == 0
    assert set(fit.idata.children) == {
        "posterior",
        "sample_stats",
        "prior",
        "prior_predictive",
        "posterior_predictive",
        "log_likelihood",
        "log_prior",
        "observed_data",
        "constant_data",
    }


@pytest.mark.filterwarnings("ignore:The effect of Potentials")  # their states are drawn forward
def test_prior_draws_agree_with_pymcs(fit, name):
    theirs = pm.sample_prior_predictive(
        500, model=built(name), random_seed=1, return_inferencedata=False
    )
    ours = {**fit.group("prior"), **fit.group("prior_predictive")}
    for variable, draws in theirs.items():
        first = draws.reshape(500, -1)[:, 0]
        ours_first = ours[variable].to_numpy()[0].reshape(2000, -1)[:, 0]
        assert stats.ks_2samp(first, ours_first).pvalue > 1e-4, variable


def test_stored_densities_are_those_of_the_stored_draws(fit, unrounded, name):
    fit = unrounded if name == "assessment" else fit
    model, at = built(name), {"chain": 1, "draw": 7}
    draw = fit.group("posterior").isel(at)
    values = {**draw, **fit.group("observed_data")}
    densities = [pm.logp(rv, values[rv.name].to_numpy(), warn_rvs=False) for rv in model.basic_RVs]
    evaluate = pytensor.function(model.free_RVs, densities, on_unused_input="ignore")
    expected = evaluate(*(draw[rv.name].to_numpy() for rv in model.free_RVs))
    stored = {**fit.group("log_prior").isel(at), **fit.group("log_likelihood").isel(at)}
    for rv, density in zip(model.basic_RVs, expected, strict=True):
        np.testing.assert_allclose(stored[rv.name], density, atol=1e-6, err_msg=rv.name)


def test_the_summary_is_that_of_the_draws(fit):
    summary = fit.summary()
    assert ",".join(summary.columns) == (
        "variable,year,group,unit,mean,sd,q05,q25,q50,q75,q95,r_hat,ess_bulk,ess_tail"
    )
    assert summary.unit.str.len().min() > 0
    for row, element in zip(summary.itertuples(), elements(fit.group("posterior")), strict=True):
        assert (element.values <= row.q95).mean() >= 0.95
        assert (element.values < row.q05).mean() <= 0.05
