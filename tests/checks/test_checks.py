import numpy as np
import pytest

import bayes_barents as bb
from bayes_barents.checks.attribution import variance_shares
from bayes_barents.checks.learning import check_conflicts, check_learning, share_learned
from bayes_barents.checks.predictive import check_predictive
from bayes_barents.checks.published import check_published
from bayes_barents.checks.sensitivity import check_sensitivity


@pytest.fixture(scope="module")
def forced():
    """Priors that leave the data no say."""
    priors = {
        "max_recruitment": {"mu": 7.5, "sigma": 0.002},
        "half_biomass": {"mu": 5, "sigma": 0.002},
    }
    return bb.fit("recruitment", priors={**priors, "sigma": {"dist": "DiracDelta", "c": 200}})


def test_the_predictive_check_passes_the_defaults_and_fails_a_wrong_model(
    consumption, recruitment, forced
):
    assert [check_predictive(fit).passed for fit in (consumption, recruitment, forced)] == [
        True,
        True,
        False,
    ]


def test_the_predictive_check_fails_intervals_that_are_too_wide(consumption):
    idata, name = consumption.idata.copy(), "other_percent"
    replicates = consumption.group("posterior_predictive")[name]
    centre = replicates.median(("chain", "draw"))
    idata["posterior_predictive"][name] = centre + 2 * (replicates - centre)
    result = check_predictive(bb.Fit(idata, consumption.spec, consumption.data))
    assert "are wider than those data scatter" in result.sentence
    assert not result.passed


def test_sensitivity_flags_what_rests_on_its_prior(forced):
    result = check_sensitivity(forced)
    assert not result.passed
    assert (result.table.prior > 0.05).tolist() == [True, True]


def test_a_disagreement_with_the_paper_is_shown(recruitment, forced):
    assert check_published(recruitment).table.inside.tolist() == [True, True]
    assert check_published(forced).table.inside.tolist() == [False, False]


def test_learning_is_measured_on_the_priors_own_scale():
    prior = np.linspace(0.001, 1, 1000)
    assert share_learned(prior, prior) == 0
    assert share_learned(prior, prior / 4) == pytest.approx(0.75, abs=0.01)
    assert share_learned(np.log(prior), np.log(prior / 4)) == pytest.approx(0.75, abs=0.01)
    assert share_learned(prior, prior + 5) == 1


def test_what_is_mostly_prior_is_named(consumption):
    sentence = check_learning(consumption).sentence
    assert "temperature" in sentence
    assert "stomach ratio" not in sentence


def test_a_posterior_outside_its_prior_is_a_conflict_and_not_a_lesson(recruitment, tmp_path):
    assert check_conflicts(check_learning(recruitment)).passed
    idata = recruitment.idata.copy()
    prior = idata["prior"]["max_recruitment"]
    idata["prior"]["max_recruitment"] = prior.copy(data=prior.to_numpy() / 1000)
    fit = bb.Fit(idata, recruitment.spec, recruitment.data)
    learning = check_learning(fit)
    conflicts = check_conflicts(learning)
    assert (conflicts.passed, [*conflicts.table.variable]) == (False, ["max_recruitment"])
    assert conflicts.table.learned.isna().all()
    assert "conflict with the prior" in bb.report(fit, tmp_path / "page.html").read_text("utf-8")


def test_variance_shares_have_their_analytic_values():
    a, b, noise = np.random.default_rng(0).normal(size=(3, 100_000))
    inputs = {"a": a, "copy of a": a, "b": b, "fixed": np.ones_like(a)}
    shares = variance_shares(2 * a + b + noise, inputs)
    assert shares == pytest.approx(
        {"a": 1 / 3, "copy of a": 1 / 3, "b": 1 / 6, "fixed": 0}, abs=0.01
    )


def test_loo_cannot_tell_the_curves_apart_but_rejects_a_wrong_one(run_folder, recruitment, forced):
    ricker = bb.load_fit(run_folder / "recruitment_ricker")
    assert "cannot tell" in bb.compare({"BH": recruitment, "Ricker": ricker}).sentence
    assert bb.compare({"forced": forced, "BH": recruitment}).sentence.startswith("BH predicts")


def test_fits_to_different_data_are_not_compared(consumption, recruitment):
    with pytest.raises(bb.InputError, match="same observations"):
        bb.compare({"a": consumption, "b": recruitment})
