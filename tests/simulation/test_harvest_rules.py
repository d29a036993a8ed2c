"""The strategies on a fit of the assessment, with `captool` as the management procedure."""

import jax
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.models.common.draws import flat
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.simulation.strategy.on_assessment import operating_model as true
from bayes_barents.simulation.strategy.on_assessment.advice_table import advice_table_of

SMALL = {
    "sequences": 40,
    "years": 25,
    "dropped_years": 5,
    "escapement": [100, 400],
    "minimum_quota": [0, 75],
}


@pytest.fixture(scope="module")
def run(assessment):
    return bb.simulate("strategy", fits=assessment, options=SMALL)


@steady_conditions()
def test_the_table_gives_the_advice_of_captool(captool, on_other_data):
    table = advice_table_of(captool, [(200, 0.25)], 0.05, np.array([0.4, 2.0]), 1)
    for kt, factor in ((500, 1.0), (1750, 0.55), (3300, 1.9)):
        fit = on_other_data(
            captool,
            capelin_maturing=pd.DataFrame({"year": [2030], "biomass_kt": kt, "cv": 0.25}),
            capelin_at_age=captool.data["capelin_at_age"].assign(cv=np.nan),
            cod_immature=captool.data["cod_immature"].eval("biomass_kt = biomass_kt * @factor"),
        )
        expected = bb.advise(fit).catch_kt
        assert float(table.advice(0, kt, factor)) == pytest.approx(expected, abs=0.01 * kt)


@steady_conditions()
def test_a_year_of_the_operating_model_is_the_fits_own_forecast(assessment):
    """It starts from the usual lengths, so it is given those that the fit has for that year."""
    setting, (p, stocks) = true.setting_of(assessment), true.starts_of(assessment, 5000)
    survey = assessment.data["capelin_at_age"].query("year == 2030 and 2 <= age <= 4")
    lengths = np.tile(survey.mean_length_cm, (5000, 1))
    stocks = stocks._replace(state=stocks.state._replace(lengths=lengths))
    now, later = (true.random_years(np.random.default_rng(seed), 5000, setting) for seed in (0, 1))
    now = now._replace(cod_place=np.full(5000, -1))

    def forecast(p, stock, now, later, tac):
        following, outcome = true.a_year_on(p, setting, stock, now, tac)
        return true.surveyed_kt(p, setting, following, later), outcome

    run = jax.jit(jax.vmap(forecast, (0, 0, 0, 0, None)))
    (found, unfished), (_, emptied) = (run(p, stocks, now, later, tac) for tac in (0.0, 20_000.0))
    posterior = assessment.group("posterior")
    for ours, name in ((found, "next_survey"), (unfished.ssb_kt, "spawning_biomass")):
        expected = np.quantile(flat(posterior[name])[:, -1], [0.25, 0.5, 0.75])
        np.testing.assert_allclose(np.quantile(ours, [0.25, 0.5, 0.75]), expected, rtol=0.12)
    assert (emptied.ssb_kt == 0).all()
    assert (emptied.catch_kt >= unfished.ssb_kt).all()
    assert emptied.catch_kt.max() < 10_000


@pytest.mark.slow
def test_risk_closures_and_catch_move_as_they_must(run):
    rules = run.rules()
    unfished = rules.iloc[0]
    assert (unfished.rule, unfished.capelin_catch_kt, unfished.p_closed) == ("No fishing", 0, 1)
    keys = ["escapement_kt", "minimum_quota_kt", "survey_bias", "assumed_cv_factor"]
    by_rule = rules[1:].set_index(keys)
    assert len(by_rule) == 16
    usual = by_rule.loc[100, 0, 1, 1]
    assert unfished.capelin_spawners_kt > usual.capelin_spawners_kt
    assert by_rule.loc[400, 0, 1, 1].p_closed > usual.p_closed > 0
    assert (by_rule.xs(75, level=1).p_closed == 0).all()
    for bolder in ((100, 75, 1, 1), (100, 0, 1.2, 1), (100, 0, 1, 0.5)):
        assert by_rule.loc[bolder].p_below_blim > usual.p_below_blim
    paths, draws = run.group("paths").isel(year=slice(5, None)), run.group("draws").isel(chain=0)
    np.testing.assert_allclose(
        (paths.capelin_spawners < 68).mean("year"), draws.years_below_blim[:3]
    )
    assert (paths.capelin_catch <= paths.quota).all()


@pytest.mark.slow
def test_it_is_saved_and_reported_as_an_approximation(run, tmp_path):
    run.save(tmp_path)
    result = CliRunner().invoke(app, ["report", str(tmp_path)])
    assert result.exit_code == 0
    assert "APPROXIMATION" in result.stdout
    assert "escapements of 100 and 400 kt" in result.stdout
    assert "reads 20% high" in (tmp_path / "report.html").read_text("utf-8")
    assert (tmp_path / "APPROXIMATE.txt").exists()
    pd.testing.assert_frame_equal(bb.load_simulation(tmp_path).rules(), run.rules())
    assert len(pd.read_csv(tmp_path / "rules.csv")) == 17


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"options": {"cod_f": [0.2]}}, "unknown option 'cod_f'"),
        ({"options": {"survey_bias": [20]}}, "survey_bias"),
        ({"options": {"escapement": []}}, "escapement"),
        ({"options": {"cod_cv": 0.1}}, "would change the assessment fit"),
        ({"rules": {"mine": lambda outlook: 0}}, "on a fit of multispecies"),
    ],
)
def test_what_does_not_apply_is_refused(assessment, settings, message):
    with pytest.raises(bb.InputError, match=message):
        bb.simulate("strategy", fits=assessment, **settings)
