"""No diagnostic loses a fit or its report. One that cannot be computed says why."""

import numpy as np
import pymc as pm
import pytest

import bayes_barents as bb
from bayes_barents.errors import NotComputedWarning
from bayes_barents.reporting.document import Caution, Checklist
from bayes_barents.reporting.figures import any_fit
from bayes_barents.reporting.sections import checklist, fit_checks
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.specification.priors import _FAMILIES

NOT_COMPUTED = "could not be computed, because"
SIZES = {"max_recruitment": 400, "half_biomass": 200, "sigma": 100}
FAMILIES = {
    "Beta": lambda size: {"alpha": 2, "beta": 3},
    "DiracDelta": lambda size: {"c": size},
    "Exponential": lambda size: {"scale": size},
    "Gamma": lambda size: {"mu": size, "sigma": size / 2},
    "HalfCauchy": lambda size: {"beta": size},
    "HalfNormal": lambda size: {"sigma": size},
    "HalfStudentT": lambda size: {"nu": 0.5, "sigma": size},
    "InverseGamma": lambda size: {"alpha": 0.5, "beta": size},
    "LogNormal": lambda size: {"mu": np.log(size), "sigma": 2},
    "Normal": lambda size: {"mu": size, "sigma": size},
    "StudentT": lambda size: {"nu": 3, "mu": size, "sigma": size},
    "TruncatedNormal": lambda size: {"mu": size, "sigma": size, "lower": 1, "upper": 3 * size},
    "Uniform": lambda size: {"lower": size / 4, "upper": 3 * size},
    "Weibull": lambda size: {"alpha": 1.5, "beta": size},
}
# These two suit only a share, and only a quantity that may be negative.
POSITIVE = sorted({*FAMILIES} - {"Beta", "StudentT"})


def priors_of(families):
    pairs = zip(SIZES.items(), families, strict=True)
    return {name: {"dist": dist, **FAMILIES[dist](size)} for (name, size), dist in pairs}


def cautions_of(section):
    contents = [content for block in section.blocks for content in block.contents]
    found = next(content for content in contents if isinstance(content, Checklist))
    return {item.requirement: item for item in found.cautions}, contents


def assert_reported(fit, monkeypatch):
    """An unforeseen failure is an error here, by pytest's settings."""
    # So that the checks which reweight the draws are made of short fits too.
    monkeypatch.setattr(bb.Fit, "convergence", [])
    checks = cautions_of(fit_section(fit))[0]
    assert {"Predictive check", "Influential observations", "Prior sensitivity"} <= {*checks}
    assert not any(check.passed for check in checks.values() if NOT_COMPUTED in check.finding)
    return checks


def short_fit(model, priors, **settings):
    return bb.fit(model, priors=priors, chains=2, draws=100, tune=150, max_extensions=0, **settings)


@pytest.mark.slow
def test_with_only_flat_priors_the_command_ends_well_and_says_why(command, tmp_path):
    flags = [
        f"--set=priors.{name}.{key}={value}"
        for name, prior in priors_of(["Uniform"] * 3).items()
        for key, value in prior.items()
    ]
    result = command("fit", "recruitment", *flags, "--out", tmp_path)
    assert (result.returncode, result.stderr) == (0, "Fitting recruitment\n")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert f"{NOT_COMPUTED} every prior that is not fixed is flat" in page


def drawn_cases(seed):
    """Four fits that have every family for a positive quantity between them."""
    return np.random.default_rng(seed).permutation(POSITIVE).reshape(-1, len(SIZES)).tolist()


CASES = [
    *(pytest.param(case, marks=pytest.mark.slow) for case in drawn_cases(0)),
    *(
        pytest.param(case, marks=[pytest.mark.slow, pytest.mark.thorough])
        for case in (
            *drawn_cases(1),
            *([family] * 3 for family in POSITIVE if family != "DiracDelta"),
            ["DiracDelta", "DiracDelta", "Uniform"],
            ["Uniform", "DiracDelta", "DiracDelta"],
        )
    ),
]


@pytest.mark.parametrize("families", CASES, ids="-".join)
def test_any_priors_give_a_report(families, monkeypatch):
    assert {*FAMILIES} == {*_FAMILIES}
    assert_reported(short_fit("recruitment", priors_of(families)), monkeypatch)


@pytest.mark.slow
@pytest.mark.thorough
def test_priors_of_shares_and_signed_quantities_give_a_report(monkeypatch):
    priors = {
        "overlap_intercept": {"dist": "StudentT", **FAMILIES["StudentT"](1)},
        "overlap_sd": {"dist": "Beta", **FAMILIES["Beta"](1)},
        "temperature": {"dist": "Uniform", **FAMILIES["Uniform"](2)},
        "area_sd": {"dist": "DiracDelta", "c": 0},
    }
    fit = short_fit("consumption", priors)
    checks = assert_reported(fit, monkeypatch)
    assert "bounds of a flat prior (temperature)" in checks["Prior sensitivity"].finding


@pytest.fixture
def few_figures(monkeypatch):
    monkeypatch.setattr(any_fit, "sampler_diagnostics", lambda fit: [])


def failing(*arguments):
    raise ZeroDivisionError("no luck")


@pytest.mark.usefixtures("few_figures")
def test_unforeseen_failures_are_named_in_their_places_and_warned_of(
    recruitment, monkeypatch, tmp_path
):
    figures = {"prior_and_posterior": any_fit, "sampler_diagnostics": any_fit}
    figures["predictive_panels"] = fit_checks
    for name, module in figures.items():
        monkeypatch.setattr(module, name, failing)
    with pytest.warns(NotComputedWarning, match="ZeroDivisionError: no luck"):
        checks, contents = cautions_of(fit_section(recruitment))
    assert sum(isinstance(c, Caution) and "no luck" in c.text for c in contents) == len(figures)
    assert not any(NOT_COMPUTED in check.finding for check in checks.values())

    for name in ("check_learning", "check_loo", "check_predictive", "check_sensitivity"):
        monkeypatch.setattr(checklist, name, failing)
    monkeypatch.setattr(fit_checks, "compare", failing)
    with pytest.warns(NotComputedWarning):
        checks = cautions_of(fit_section(recruitment))[0]
    assert [(c.passed, "no luck" in c.finding) for c in checks.values()] == [(False, True)] * 4
    with pytest.warns(NotComputedWarning):
        page = bb.report([recruitment, recruitment], tmp_path / "report.html").read_text("utf-8")
    assert "no luck" in page.rpartition("omparison by LOO")[2]


@pytest.mark.usefixtures("few_figures")
def test_values_that_are_not_numbers_pass_no_check(recruitment, monkeypatch):
    monkeypatch.setattr(any_fit, "prior_and_posterior", lambda *arguments: [])
    tree = recruitment.idata.copy(deep=True)
    for name in (
        "prior/sigma",
        "log_prior/sigma",
        "log_likelihood/recruits",
        "posterior_predictive/recruits",
    ):
        tree[name].values[0, 0] = np.nan
    checks = cautions_of(fit_section(bb.Fit(tree, recruitment.spec, recruitment.data)))[0]
    assert [(c.passed, "not finite" in c.finding) for c in checks.values()] == [(False, True)] * 4


@pytest.mark.slow
def test_predictive_draws_that_fail_do_not_lose_the_fit():
    with bb.build("recruitment") as model:
        pm.Poisson("count", pm.LogNormal("rate", 0, 50), observed=[3, 4])
    with pytest.warns(NotComputedWarning, match="prior predictive draws of count are missing"):
        fit = bb.fit(model, chains=2, draws=50, tune=150, max_extensions=0)
    assert np.isnan(fit.group("prior_predictive")["count"]).all()
    assert np.isfinite(fit.group("posterior_predictive")["count"]).all()


def test_every_diagnostic_of_the_default_fits_is_computed(run_folder, assessment_folder):
    for folder in (run_folder, assessment_folder):
        assert NOT_COMPUTED not in (folder / "report.html").read_text("utf-8")
