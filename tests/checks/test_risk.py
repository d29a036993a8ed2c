"""`check risk`: its operating models are what they claim, and its scores can fail."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.checks import risk
from bayes_barents.checks.risk.operating_models import OPERATING_MODELS
from bayes_barents.checks.risk.stock import TrueStock
from bayes_barents.checks.risk.trials import Trials
from bayes_barents.cli.commands import app
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.specification.resolving import specify

MODELS = {model.name: model for model in OPERATING_MODELS}


@pytest.fixture(scope="module")
def history():
    return history_of(bb.load_data("example"), specify("assessment").options)


def stock_of(history, name, seed=0):
    rng = np.random.default_rng(seed)
    return TrueStock(MODELS[name].drawn(rng), history, rng)


def test_each_operating_model_departs_from_the_reference_as_it_says(history):
    first = {name: stock_of(history, name).years[0] for name in MODELS}
    usual, early = first["Reference"], first["Heavy early catches"]
    assert first["Survey reads high"].surveyed_kt == pytest.approx(1.2 * usual.surveyed_kt)
    assert early.surveyed_kt == pytest.approx(0.6 * usual.surveyed_kt)
    assert early.catch_kt > 2 * early.ssb_kt
    assert first["Mature cod feed"].ssb_kt < usual.ssb_kt
    assert first["Maturation follows stock size"].ssb_kt > usual.ssb_kt  # of under 200 billion
    saturated = (stock_of(history, "Saturating predation", seed) for seed in range(10))
    eaten = [
        y.consumption_per_cod for stock in saturated for y in stock.years if y.surveyed_kt > 2500
    ]
    assert np.median(eaten) == pytest.approx(3 * 170, rel=0.15)


def test_the_true_risk_is_the_frequency_of_the_winters_that_follow(history):
    """Each stock's own last winter is one draw from the distribution that `risk_of` describes."""
    stocks = [stock_of(history, "Reference", seed) for seed in range(100)]
    ranks = [stock.risk_of(0, stock.years[-1].ssb_kt) for stock in stocks]
    assert np.mean(ranks) == pytest.approx(0.5, abs=0.09)
    assert np.std(ranks) == pytest.approx(12**-0.5, abs=0.04)
    assert stocks[0].risk_of(0, 1e-3) < stocks[0].risk_of(20_000, 0) == 1


def test_a_history_has_the_design_of_the_fit_whatever_its_form(history):
    new, old = (
        Trials(specify("assessment", {"revision": revision}), history.data, 1, 200, 0.05)
        for revision in (2, 1)
    )
    (stock, data), (_, same) = new.simulated(2, 3), old.simulated(2, 3)
    for name, table in data.items():
        pd.testing.assert_frame_equal(table, same[name])
    assert (data.notes.is_simulated, stock.years[-1].surveyed_kt >= 600) == (True, True)
    own, simulated = (
        inputs_of(h).observations for h in (history, history_of(data, history.options))
    )
    for name in own.keys() - {"mean_length"}:
        np.testing.assert_array_equal(simulated[name].place, own[name].place, name)


@pytest.mark.parametrize(
    ("name", "change", "passed"),
    [
        ("Reference", {}, True),
        ("Mature cod feed", {"true_risk": 0.2}, False),
        ("Mature cod feed", {"coverage": 0.5}, False),
        ("Mature cod feed", {"coverage": 1.0}, False),
        ("Survey reads high", {"true_risk": 0.2}, True),
    ],
)
def test_the_verdict_is_of_open_fisheries_under_an_unbiased_survey(
    assessment, name, change, passed
):
    good = {"catch_kt": 100, "true_risk": 0.04, "coverage": 0.9, "ssb_ratio": 1.0}
    good |= {"ess": 200, "has_diverged": False, "years_above_blim": 9, "inside_above_blim": 8}
    closed = good | {"catch_kt": 0, "true_risk": 0.9}
    results = [
        one | (change if model == name else {}) for model in MODELS for one in (good, closed)
    ]
    result = risk.evaluated(assessment, np.repeat([*MODELS], 2), results, 200, 0.05)
    assert result.passed == passed
    reference = result.table.iloc[0]
    assert (reference.open, reference.realised_risk, reference.mean_catch_kt) == (1, 0.04, 50)


def test_what_cannot_be_checked_is_refused(assessment, recruitment):
    for names, cause in ((["Referense"], "Reference"), ([], "unbiased"), ("Reference", "a list")):
        with pytest.raises(bb.InputError, match=cause):
            bb.check("risk", assessment, operating_models=names)
    with pytest.raises(bb.InputError, match="needs a fit of assessment"):
        bb.check("risk", recruitment)
    with pytest.raises(bb.InputError, match="2 replicates or more"):
        bb.check("risk", assessment, replicates=1)


@pytest.mark.slow
@pytest.mark.thorough
def test_the_command_fits_advises_and_reports(assessment_folder, tmp_path):
    arguments = ["check", "risk", str(assessment_folder), "--replicates=2", f"--out={tmp_path}"]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    table = pd.read_csv(tmp_path / "risk.csv")
    assert (table.operating_model.tolist(), table.histories.sum()) == ([*MODELS], 12)
    # Only the reference is a stock that the assessment should get right.
    reference = table.set_index("operating_model").loc["Reference"]
    assert reference.coverage > 0.7
    assert 0.5 < reference.ssb_ratio < 2
    assert list(pd.read_csv(tmp_path / "summary.csv")) == COLUMNS
    assert "All these stocks are simulated" in (tmp_path / "report.html").read_text("utf-8")
