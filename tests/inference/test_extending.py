"""A model from `build` that its user has added to or changed."""

import runpy
import threading
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
import pytest
from scipy import stats

import bayes_barents as bb
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.equations.winter import through_winter
from bayes_barents.inference.origin import extended
from bayes_barents.runtime.users_code import checksum_of_code
from bayes_barents.specification.definition import Extension

SHORT = {"chains": 2, "draws": 100, "tune": 150, "max_extensions": 0}


@pytest.fixture(scope="module")
def with_a_study(_private_cache):
    """A study of the maximum, and a part that shares nothing with the model."""
    model = bb.build("recruitment")
    with model:
        pm.Normal("study", model["max_recruitment"], 40, observed=[300.0])
        level = pm.Normal("level", 0, 2)
        pm.Normal("readings", level, 1, observed=[1.0, 2.0, 3.0])
        pm.Deterministic("doubled", 2 * level)
        pm.Truncated("cut", pm.Normal.dist(model["sigma"], 50), lower=0, observed=[90.0, 120.0])
    return bb.fit(model)


def test_an_added_part_gets_its_analytic_posterior(with_a_study):
    summary = with_a_study.summary().set_index("variable")
    variance = 1 / (1 / 4 + 3)
    assert summary["mean"]["level"] == pytest.approx(6 * variance, abs=0.03)
    assert summary["sd"]["doubled"] == pytest.approx(2 * variance**0.5, rel=0.05)
    assert [*with_a_study.observations] == ["recruits", "study", "readings", "cut"]


def test_an_added_likelihood_weighs_the_plain_posterior(with_a_study, recruitment):
    plain = recruitment.group("posterior")
    most, sigma = plain.max_recruitment.values.ravel(), plain.sigma.values.ravel()
    cut = stats.truncnorm.pdf([[90], [120]], -sigma / 50, np.inf, sigma, 50).prod(axis=0)
    expected = np.average(most, weights=stats.norm.pdf(300, most, 40) * cut)
    found = with_a_study.draws("max_recruitment").value.mean()
    assert abs(found - expected) < 4 < abs(found - most.mean()) / 5


def test_any_distribution_gets_its_predictive_draws(with_a_study):
    drawn = with_a_study.group("posterior_predictive").cut.values[..., 0].ravel()
    sigma = with_a_study.draws("sigma").value
    uniform = stats.truncnorm.cdf(drawn, -sigma / 50, np.inf, sigma, 50)
    assert stats.kstest(uniform, "uniform").pvalue > 0.001


def test_a_saved_fit_says_that_it_was_extended_and_refuses_to_be_repeated(with_a_study, tmp_path):
    saved = bb.load_fit(with_a_study.save(tmp_path))
    assert {*saved.spec.extension.added} == {"study", "level", "readings", "doubled", "cut"}
    pd.testing.assert_frame_equal(saved.summary(), with_a_study.summary())
    assert "extended by a user" in bb.report(saved, tmp_path / "report.html").read_text("utf-8")
    for repeat in (bb.fit, bb.build):
        with pytest.raises(bb.InputError, match="holds no code"):
            repeat(saved.spec, saved.data)
    with pytest.raises(bb.InputError, match="holds no code"):
        bb.check("calibration", saved)


def test_a_model_that_was_left_alone_gives_the_plain_fit(recruitment):
    fit = bb.fit(bb.build("recruitment"))
    assert (fit.spec, fit.fingerprint) == (recruitment.spec, recruitment.fingerprint)


@pytest.mark.parametrize("change", [pm.do, pm.observe])
def test_a_parameter_can_be_set_and_its_prior_is_then_not_reported(change, tmp_path):
    fit = bb.fit(change(bb.build("recruitment"), {"half_biomass": 150.0}), **SHORT)
    posterior, spawners = fit.group("posterior"), fit.data["stock_recruitment"].spawning_biomass_kt
    assert fit.spec.extension == Extension([], ["half_biomass"])
    assert (posterior.half_biomass == 150).all()
    np.testing.assert_allclose(
        posterior.expected_recruitment[0, 0],
        posterior.max_recruitment[0, 0].item() * spawners / (150 + spawners),
    )
    page = bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert str(fit.spec.priors["max_recruitment"]) in page
    assert str(fit.spec.priors["half_biomass"]) not in page


@pytest.mark.parametrize(
    "model", ["consumption", pytest.param("assessment", marks=pytest.mark.slow)]
)
def test_only_what_was_changed_is_recorded(model):
    built = bb.build(model, "example" if model == "assessment" else "papers")
    name = "overlap_share" if model == "assessment" else "overlap_sd"
    assert not extended(built)[0].extension
    with built:
        other = pm.Beta("other", 2, 2)
    assert extended(pm.do(built, {name: other / 2}))[0].extension == Extension(["other"], [name])


def test_what_the_results_would_miss_is_refused():
    model = bb.build("recruitment")
    years = len(model.coords["year"])
    with pytest.raises(bb.InputError, match="worked out from other variables"):
        bb.fit(pm.do(model, {"expected_recruitment": 2 * model["spawners"]}))
    with pytest.warns(UserWarning, match="do_sigma"):
        circular = pm.do(model, {"sigma": 2 * model["sigma"]})
    with pytest.raises(bb.InputError, match="a function of itself"):
        bb.fit(circular)
    with pytest.raises(bb.InputError, match="already has its data and options"):
        bb.fit(model, "example", options={"curve": "ricker"})
    with pytest.raises(bb.InputError, match="did not come from `build`"):
        bb.fit(pm.Model())
    model.set_data("spawners", np.ones(years))
    with pytest.raises(bb.InputError, match="data of spawners were changed"):
        bb.fit(model)
    with bb.build("recruitment") as counted:
        pm.Poisson("count", 3)
    with pytest.raises(bb.InputError, match="cannot sample count"):
        bb.fit(counted)
    with bb.build("recruitment") as improper:
        pm.Flat("anything")
    with pytest.raises(bb.InputError, match="a proper prior"):
        bb.fit(improper)


@pytest.mark.slow
def test_advice_keeps_what_an_added_likelihood_knows_of_the_coming_winter(consumption):
    model = bb.build("consumption")
    with model:
        pm.Normal("known_error", model["survey_deviate"][-1], 0.1, observed=2.0)
    fit = bb.fit(model)
    planned = fit.data["planned_catch"].catch_kt.sum()
    ours, plain = (bb.advise(f, catches=planned).table.ssb_q50.iloc[-1] for f in (fit, consumption))
    assert ours == pytest.approx(fit.draws("spawning_biomass").query("year == 1993").value.median())
    assert ours > plain + 300


def halved(biomass, max_recruitment, half_biomass):
    return beverton_holt(biomass, max_recruitment, half_biomass) / 2


def test_a_replaced_equation_is_fitted_recorded_and_required(recruitment, consumption, tmp_path):
    with bb.replace_equations(beverton_holt=halved):
        fit = bb.load_fit(bb.fit("recruitment", **SHORT).save(tmp_path))
        assert bb.build(fit.spec).named_vars
        with pytest.raises(bb.InputError, match="made without replacing beverton_holt"):
            bb.advise(consumption)
    draw, spawners = (
        fit.group("posterior").isel(chain=0, draw=0),
        fit.group("constant_data").spawners,
    )
    curve = draw.max_recruitment * spawners / (draw.half_biomass + spawners)
    np.testing.assert_allclose(draw.expected_recruitment, curve / 2)
    assert "replaces beverton_holt" in bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    with pytest.raises(bb.InputError, match="not in force now"):
        bb.fit(fit.spec)
    assert bb.fit("recruitment").fingerprint == recruitment.fingerprint


def test_replacements_that_differ_only_in_a_number_are_told_apart():
    def recorded(factor):
        with bb.replace_equations(beverton_holt=lambda b, most, half: factor * jnp.sqrt(b)):
            return extended(bb.build("recruitment"))[0].extension

    assert recorded(1) == recorded(1) != recorded(2)


class Scaled:
    def __init__(self, factor):
        self.factor = factor

    def __call__(self, biomass, most, half):
        return self.factor * jnp.sqrt(biomass)


@dataclass
class Settings:
    factor: float


def with_a_keyword(k):
    def curve(b, most, half, *, factor=k):
        return factor * b

    return curve


def with_a_global(k):
    space = {"K": k}
    exec("def curve(b, most, half): return (lambda: K * b)()", space)
    return space["curve"]


def reading(holder):
    return lambda b, most, half: holder.factor * b


@pytest.mark.parametrize(
    "made",
    [
        Scaled,
        lambda k: Scaled(k).__call__,
        lambda k: jax.jit(Scaled(k).__call__),
        lambda k: partial(lambda k, b, most, half: k * b, k),
        lambda k: reading(Settings(k)),
        lambda k: reading(SimpleNamespace(factor=k)),
        lambda k: reading(pd.DataFrame({"factor": [k]})),
        lambda k: reading(type("Held", (), {"factor": k})),
        with_a_keyword,
        with_a_global,
    ],
)
def test_a_number_is_recorded_wherever_a_replacement_keeps_it(made):
    assert checksum_of_code(made(1)) == checksum_of_code(made(1)) != checksum_of_code(made(2))


def test_a_replacement_that_reads_what_cannot_be_recorded_is_refused():
    function = reading(threading.Lock())
    with pytest.raises(bb.InputError, match="reads a lock"), bb.replace_equations(ricker=function):
        pass


def test_a_model_is_built_and_fitted_with_the_same_equations():
    outside = bb.build("recruitment")
    with bb.replace_equations(beverton_holt=halved):
        inside = bb.build("recruitment")
        with pytest.raises(bb.InputError, match="built with other equations"):
            bb.fit(outside)
    with pytest.raises(bb.InputError, match="built with other equations"):
        bb.fit(inside)


def test_prior_draws_follow_an_observed_parent_and_a_random_bound():
    with bb.build("recruitment") as model:
        pm.Normal("effect", 0, pm.HalfNormal("spread", 1), shape=5)
        pm.Uniform("part", 0, model["max_recruitment"])
        pm.TruncatedNormal("more", 0, 1000, lower=model["max_recruitment"])
    prior = bb.fit(pm.observe(model, {"spread": 0.8}), **SHORT).group("prior").isel(chain=0)
    most = prior.max_recruitment.to_numpy()
    for uniform in (
        stats.norm.cdf(prior.effect / 0.8).ravel(),
        prior.part / most,
        stats.norm.sf(prior.more / 1000) / stats.norm.sf(most / 1000),
    ):
        assert stats.kstest(uniform, "uniform").pvalue > 1e-3


def test_a_replacement_that_cannot_act_is_named():
    for wrong, message in (({"beverton": halved}, "beverton_holt"), ({"ricker": abs}, "biomass, ")):
        with pytest.raises(bb.InputError, match=message), bb.replace_equations(**wrong):
            pass
    with pytest.warns(bb.UnusedWarning, match="ricker"), bb.replace_equations(ricker=halved):
        bb.build("recruitment")


def test_a_comment_does_not_change_a_replacement(tmp_path):
    def recorded(name, line):
        (tmp_path / name).write_text(f"def curve(b, most, half):\n    {line}\n")
        return checksum_of_code(runpy.run_path(tmp_path / name)["curve"])

    plain = recorded("a.py", "return 2 * b")
    assert plain == recorded("b.py", "return 2 * b  # why") != recorded("c.py", "return 3 * b")


def with_a_tax(january_kt, predation, monthly_catch, *, tax):
    return through_winter(january_kt, predation, [catch + tax for catch in monthly_catch])


def test_a_replacements_own_parameter_needs_a_prior_and_the_assessment():
    priors = {"tax": {"dist": "HalfNormal", "sigma": 10}}
    with bb.replace_equations(through_winter=with_a_tax):
        with pytest.raises(bb.InputError, match="tax, which has no prior"):
            bb.build("assessment", "example")
        with pytest.raises(bb.InputError, match="only the assessment"):
            bb.build("recruitment", priors=priors)
        assert "tax" in bb.build("assessment", "example", priors=priors).named_vars
    with (
        bb.replace_equations(predation_ability=lambda billions, weight_kg, *, tax: tax * billions),
        pytest.raises(bb.InputError, match="no parameter can reach it"),
    ):
        bb.build("assessment", "example", priors=priors)


@pytest.mark.slow
def test_a_replacements_own_parameter_is_fitted_saved_and_projected(tmp_path, monkeypatch):
    """A tax of t kt a month is a catch of 3 t, split evenly."""
    monkeypatch.setattr(bb.Fit, "require_converged", lambda *reason: None)
    settings = {
        "priors": {"tax": {"dist": "Uniform", "lower": 5, "upper": 15}},
        "options": {"first_year": 2018, "catch_split": [1 / 3] * 3},
    }
    with bb.replace_equations(through_winter=with_a_tax):
        made = bb.fit("assessment", "example", **settings, **SHORT)
        fit = bb.load_fit(made.save(tmp_path))
        taxed, untaxed = (bb.project(fit, c, given={"tax": t}) for c, t in ((0, 10), (30, 0)))
        np.testing.assert_allclose(taxed, untaxed, atol=1e-6)
        assert not np.allclose(bb.project(fit), taxed)
        page = bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert fit.spec == made.spec
    assert 5 < fit.summary().set_index("variable").q50["tax"] < 15
    assert "tax ~ Uniform(lower=5, upper=15)" in page
