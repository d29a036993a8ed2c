import numpy as np
import pytest
from arviz_stats.base import array_stats
from recovery import assert_recovered, short_fit
from scipy import optimize, special, stats

import bayes_barents as bb
from bayes_barents.checks.loo import check_loo
from bayes_barents.equations.recruitment import beverton_holt

SPAWNERS = np.array([342, 274, 1401, 1155, 856, 370.0])
RECRUITS = np.array([241, 181, 391, 334, 197, 195.0])
VARIANTS = [
    "recruitment",
    "recruitment_ricker",
    "recruitment_lognormal",
    "recruitment_ricker_lognormal",
]


def on_a_grid(variant):
    """The axes, log prior and pointwise log likelihood, in plain NumPy on a logarithmic grid."""
    lognormal = "lognormal" in variant
    axes = {
        "max_recruitment": np.geomspace(30, 3e4, 220),
        "half_biomass": np.geomspace(0.2, 1e5, 160),
        "sigma": np.geomspace(0.04, 5, 70) if lognormal else np.geomspace(12, 800, 70),
    }
    top, half, sigma = (
        axis[..., None] for axis in np.meshgrid(*axes.values(), indexing="ij", sparse=True)
    )
    if "ricker" in variant:
        x = -special.lambertw(-0.5 / np.e).real * SPAWNERS / half
        log_curve = np.log(top * x) + 1 - x
    else:
        log_curve = np.log(top * SPAWNERS / (half + SPAWNERS))
    if lognormal:
        pointwise = stats.norm.logpdf(np.log(RECRUITS), log_curve, sigma) - np.log(RECRUITS)
    else:
        pointwise = stats.norm.logpdf(RECRUITS, np.exp(log_curve), sigma)
    prior = (
        stats.norm.logpdf(np.log(top), 5.7, 1.2)
        + stats.norm.logpdf(np.log(half), 5.3, 1.5)
        + stats.halfnorm.logpdf(sigma, scale=1 if lognormal else 150)
        + np.log(sigma)
    )
    return axes, prior[..., 0], pointwise


def test_least_squares_gives_the_papers_estimate():
    series = bb.load_data()["stock_recruitment"]
    estimate, _ = optimize.curve_fit(
        beverton_holt,
        series.spawning_biomass_kt.to_numpy(),
        series.recruits_billions,
        [300, 300],
        xtol=1e-12,
        ftol=1e-12,
    )
    np.testing.assert_allclose(estimate, [444.7, 433.0], atol=0.06)


def test_the_likeliest_draw_is_near_the_least_squares_estimate(recruitment):
    likelihood = recruitment.group("log_likelihood").recruits.sum("year")
    best = recruitment.group("posterior").isel(likelihood.argmax(...))
    assert float(best.max_recruitment) == pytest.approx(444.7, rel=0.1)
    assert float(best.half_biomass) == pytest.approx(433.0, rel=0.25)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_posterior_matches_numerical_integration(run_folder, variant):
    axes, prior, pointwise = on_a_grid(variant)
    weights = special.softmax(prior + pointwise.sum(axis=-1))
    posterior = bb.load_fit(run_folder / variant).group("posterior")
    for index, (name, axis) in enumerate(axes.items()):
        marginal = weights.sum(axis=tuple({0, 1, 2} - {index}))
        for share in (0.05, 0.25, 0.5, 0.75, 0.95):
            exact = np.exp(np.interp(share, marginal.cumsum() - marginal / 2, np.log(axis)))
            below = (posterior[name].to_numpy() < exact).astype(float)
            error = array_stats.mcse(below, method="mean")
            assert abs(below.mean() - share) < 4 * error, (name, share)


def test_loo_matches_leaving_each_year_out(recruitment):
    _, prior, pointwise = on_a_grid("recruitment")
    joint = prior + pointwise.sum(axis=-1)
    exact = sum(
        special.logsumexp(joint) - special.logsumexp(joint - pointwise[..., i]) for i in range(6)
    )
    assert check_loo(recruitment).table.elpd[0] == pytest.approx(exact, abs=0.4)


@pytest.mark.slow
@pytest.mark.parametrize(("likelihood", "sigma"), [("least_squares", 20), ("lognormal", 0.3)])
def test_known_values_are_recovered(papers_with, likelihood, sigma):
    rng = np.random.default_rng(0)
    spawners = np.geomspace(100, 4000, 80)
    curve, noise = 700 * spawners / (600 + spawners), rng.normal(0, sigma, 80)
    recruits = curve + noise if likelihood == "least_squares" else curve * np.exp(noise)
    series = {
        "year": range(2001, 2081),
        "spawning_biomass_kt": spawners,
        "recruits_billions": recruits,
    }
    fit = short_fit(
        "recruitment", papers_with(stock_recruitment=series), options={"likelihood": likelihood}
    )
    truth = {"max_recruitment": 700, "half_biomass": 600, "sigma": sigma}
    assert_recovered(fit, truth, learned=truth, narrower=0.2)


def test_a_failed_year_class_is_refused_by_the_lognormal_only(papers_with):
    series = {"year": [2001, 2002], "spawning_biomass_kt": [100, 200], "recruits_billions": [0, 50]}
    data = papers_with(stock_recruitment=series)
    assert bb.build("recruitment", data).coords["year"] == (2001, 2002)
    with pytest.raises(bb.InputError, match="no recruits from 2001"):
        bb.build("recruitment", data, options={"likelihood": "lognormal"})
