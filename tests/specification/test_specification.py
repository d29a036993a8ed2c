import numpy as np
import pymc as pm
import pytest

import bayes_barents as bb
from bayes_barents.cli.assignments import parse_assignments
from bayes_barents.specification.registry import MODELS, default_specification_file
from bayes_barents.specification.resolving import departures, specify


def changed(model, *assignments):
    return specify(model, parse_assignments(assignments))


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("priors.sigam.sigma=3", "Did you mean 'sigma'.*max_recruitment, half_biomass, sigma"),
        ("options.likelyhood=lognormal", "unknown option.*curve, likelihood"),
        ("options.likelihood=poisson", "'least_squares'.*'lognormal'"),
        ("sampler.drws=10", "unknown sampler setting.*draws"),
        ("sampler.draws=-5", r"sampler\.draws is -5"),
        ("sampler.draws=true", "valid integer"),
        ("option.curve=ricker", "unknown section.*options, sampler, priors"),
        ("curve=ricker", "SECTION.KEY=VALUE"),
        ("priors.sigma=3", "a prior is a table"),
        ("priors.sigma.dist=Halfnormal", "Did you mean 'HalfNormal'"),
        ("priors.sigma.dist=__import__('os')", "unknown distribution"),
        ("priors.sigma.sd=3", r"takes the parameters \(sigma\)"),
        ("priors.sigma.dist=LogNormal", r"takes the parameters \(mu, sigma\)"),
        ("priors.sigma.sigma=-1", "above 0"),
        ("priors.sigma.sigma=nan", "finite number"),
        ("priors.sigma.sigma=1/3", "finite number"),
        ('priors.sigma={dist="Uniform", lower=5, upper=2}', "do not define a Uniform"),
        ('priors.sigma={dist="Normal", mu=-5, sigma=1}', "cannot be negative"),
        ('priors.sigma={dist="StudentT", nu=4, mu=5, sigma=1}', "Use HalfStudentT"),
        ("priors.max_recruitment.mu=445", "log scale"),
    ],
)
def test_mistakes_are_named_with_their_remedy(assignment, message):
    with pytest.raises(bb.InputError, match=message):
        changed("recruitment", assignment)


def test_a_file_states_only_what_differs_and_set_outranks_it(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('model = "consumption"\n[options]\ncod_cv = 0.1\nsurvey_cv = 0.1\n')
    spec, default = changed(path, "options.survey_cv=0.4"), specify("consumption")
    assert (spec.options.cod_cv, spec.options.survey_cv) == (0.1, 0.4)
    assert spec.priors == default.priors


def test_a_changed_prior_loses_the_defaults_reason():
    prior = changed("consumption", "priors.temperature.mu=3.5").priors["temperature"]
    assert (str(prior), prior.why) == ("Normal(mu=3.5, sigma=0.5)", "Set by the user.")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("model", MODELS)
def test_a_copy_of_the_default_is_the_default(tmp_path, model, encoding):
    copy = tmp_path / "copy.toml"
    copy.write_text(default_specification_file(model).read_text("utf-8"), encoding)
    assert specify(copy) == specify(model) == specify(specify(model).as_dict())


def test_sigma_follows_the_likelihood_unless_it_is_given(tmp_path):
    copy = tmp_path / "copy.toml"
    copy.write_bytes(default_specification_file("recruitment").read_bytes())
    for source in ("recruitment", copy, specify("recruitment")):
        assert changed(source, "options.likelihood=lognormal").priors["sigma"].parameters == {
            "sigma": 1
        }
    given = changed("recruitment", "options.likelihood=lognormal", "priors.sigma.sigma=0.4")
    assert given.priors["sigma"].parameters == {"sigma": 0.4}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[options]\n", "has no line model"),
        ("model = 'recruitment'\n[options\n", "line 2"),
        ("model = 'x'", "Valid names"),
    ],
)
def test_a_bad_file_is_named(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(bb.InputError, match=rf"bad\.toml: .*{message}"):
        specify(tmp_path / "bad.toml")


@pytest.mark.parametrize(
    "entry",
    [
        {"dist": "Beta", "alpha": 2, "beta": 5},
        {"dist": "Beta", "mu": 0.3, "sigma": 0.1},
        {"dist": "DiracDelta", "c": 0.3},
        {"dist": "Exponential", "lam": 3},
        {"dist": "Exponential", "scale": 3},
        {"dist": "Gamma", "alpha": 2, "beta": 5},
        {"dist": "Gamma", "mu": 2, "sigma": 0.5},
        {"dist": "HalfCauchy", "beta": 2},
        {"dist": "HalfNormal", "sigma": 2},
        {"dist": "HalfStudentT", "nu": 4, "sigma": 2},
        {"dist": "InverseGamma", "alpha": 3, "beta": 5},
        {"dist": "LogNormal", "mu": 1, "sigma": 0.5},
        {"dist": "Normal", "mu": 1, "sigma": 2},
        {"dist": "TruncatedNormal", "mu": 1, "sigma": 2, "upper": 3},
        {"dist": "TruncatedNormal", "mu": 1, "sigma": 2, "lower": 0.5},
        {"dist": "Uniform", "lower": -1, "upper": 3},
        {"dist": "Weibull", "alpha": 2, "beta": 5},
    ],
    ids=lambda entry: "-".join(map(str, entry.values())),
)
def test_forecasts_and_the_model_draw_from_the_same_prior(entry):
    priors = {"sigma": entry}
    drawn = np.array(
        pm.draw(
            bb.build("recruitment", priors=priors)["sigma"],
            1000,
            random_seed=0,
            mode="FAST_COMPILE",
        )
    )
    shares = np.array([0.1, 0.5, 0.9])
    points = specify("recruitment", {"priors": priors}).priors["sigma"].quantile(shares)
    assert drawn.min() > 0
    assert ((drawn[:, None] < points).mean(axis=0) < shares + 0.05).all()
    assert ((drawn[:, None] <= points).mean(axis=0) > shares - 0.05).all()


def test_a_prior_does_not_follow_an_option_into_another_unit(tmp_path):
    lognormal = {"options": {"likelihood": "lognormal"}}
    in_billions = specify("recruitment", {"priors": {"sigma": {"sigma": 100}}})
    with pytest.raises(bb.InputError, match="another unit"):
        specify(in_billions, lognormal)
    copy = tmp_path / "copy.toml"
    default = default_specification_file("recruitment").read_text("utf-8")
    copy.write_text(default.replace("sigma = 150", "sigma = 100"), "utf-8")
    assert specify(copy, lognormal).priors["sigma"].parameters == {"sigma": 1}


def test_a_share_cannot_exceed_one():
    with pytest.raises(bb.InputError, match="is a share"):
        specify("consumption", {"priors": {"winter_catch_share": {"dist": "DiracDelta", "c": 60}}})


def test_departures_from_the_default_are_spelt_out():
    changes = {"options": {"cod_cv": 0.1}, "priors": {"temperature": {"mu": 3.5}}}
    assert departures(specify("consumption")) == []
    assert departures(specify("consumption", changes)) == [
        "cod_cv = 0.1",
        "temperature ~ Normal(mu=3.5, sigma=0.5), with 90% in 2.68–4.32",
    ]


def test_a_default_with_an_older_wording_still_follows_the_options():
    copied = specify("recruitment", {"options": {"likelihood": "least_squares"}}).as_dict()
    copied["priors"]["sigma"]["why"] = "As an earlier version put it."
    lognormal = {"options": {"likelihood": "lognormal"}}
    assert specify(copied, lognormal).priors == specify("recruitment", lognormal).priors
