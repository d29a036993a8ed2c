import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from interface import has_released_columns
from scipy import stats
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.checks import advice_sensitivity, evaluation
from bayes_barents.checks.hindcast import crps
from bayes_barents.cli.commands import app
from bayes_barents.inference.refitting import Refitter
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.models.assessment import DEFINITION
from bayes_barents.specification.resolving import specify


def test_crps_has_its_analytic_value():
    draws, z = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000), 0.7
    exact = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - 1 / np.sqrt(np.pi)
    assert crps(draws[::-1], z) == pytest.approx(exact, abs=1e-4)
    assert crps(np.full(10, 2.0), 0.5) == pytest.approx(1.5)


@pytest.mark.parametrize("power", [0.8, 1.25])
def test_a_power_of_a_normal_divides_its_variance(power):
    draws = np.random.default_rng(0).normal(size=(4, 20_000))
    weights, shape = advice_sensitivity.power_weights(-(draws**2) / 2, power)
    assert np.average(draws**2, weights=weights) == pytest.approx(1 / power, rel=0.03)
    assert shape < 0.7


def test_peels_go_by_calendar_year(assessment):
    history = evaluation.history_to_peel(assessment, "retro", 23)
    surveyed, unsurveyed = evaluation.peeled_years(history, 23)
    assert (surveyed[0], surveyed[-2:], unsurveyed) == (2029, [2009, 2007], [2008])


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        ("retro", {"peels": 26}, "give 1 to 25"),
        ("hindcast", {"peels": 0}, "give 1 to 25"),
        ("retro", {"peels": 2.5}, "whole number"),
        ("hindcast", {"risk": 5}, "give a probability"),
        ("sensitivity", {"peels": 2}, "takes no peels"),
        ("retro", {"replicates": 50}, "takes no replicates"),
        ("calibration", {"replicates": 19}, "20 replicates or more"),
        ("calibration", {"seed": -1}, "cannot be negative"),
    ],
)
def test_a_check_is_refused_before_any_refit(assessment, kind, settings, message):
    with pytest.raises(bb.InputError, match=message):
        bb.check(kind, assessment, **settings)


def test_rho_leaves_out_and_names_an_unconverged_peel(
    assessment, assessment_folder, monkeypatch, tmp_path
):
    """The peels here are the fit itself, scaled by known factors."""

    def refit(self, options):
        factor, draws = {2029: (1.5, None), 2028: (9.0, 30), 2027: (1.3, None)}[
            options["last_year"]
        ]
        idata = assessment.idata.isel(draw=slice(draws), missing_dims="ignore").copy()
        before = idata["posterior"]["spawning_biomass"]
        idata["posterior"]["spawning_biomass"] = before.copy(data=factor * before.to_numpy())
        return bb.Fit(idata, assessment.spec, assessment.data)

    monkeypatch.setattr(Refitter, "refit", refit)
    result = CliRunner().invoke(
        app, ["check", "retro", str(assessment_folder), "--peels=3", f"--out={tmp_path}"]
    )
    assert result.exit_code == 3
    assert (
        "Not passed. Over 2 peels, Mohn's rho is +0.40 for the spawning biomass and +0.00"
        in result.stdout
    )
    assert "Not converged, and left out: up to 2028." in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    assert list(pd.read_csv(tmp_path / "summary.csv")) == COLUMNS
    assert has_released_columns("retro", pd.read_csv(tmp_path / "retro.csv"))


def test_a_check_never_replaces_the_fits_own_results(assessment_folder):
    folder = str(assessment_folder)
    result = CliRunner().invoke(app, ["check", "retro", folder, "--out", folder])
    assert (result.exit_code, "holds a fit" in result.stderr) == (2, True)


def test_a_new_fit_moves_the_old_ones_checks_aside(assessment_folder, unconverged, tmp_path):
    shutil.copy(assessment_folder / "posterior.nc", tmp_path)
    (tmp_path / "retro").mkdir()
    (tmp_path / "retro" / "report.html").write_text("of the old fit")
    unconverged.save(tmp_path)
    assert [*tmp_path.rglob("report.html")] == [tmp_path / "superseded/1/retro/report.html"]


def test_the_sensitivity_of_the_public_data_tries_what_the_level_rests_on(public):
    forms = DEFINITION.alternatives(public, specify("assessment").options)
    assert [*forms.values()][:6] == [
        {"survival_evidence_from": "first"},
        {"survival_evidence_from": "never"},
        {"spawning_survey": False},
        {"catch_error": 0.25},
        {"first_year": 1987},
        {"survey_series": "revised"},
    ]


def test_a_survey_of_unknown_coverage_is_rerun_but_not_scored(assessment, monkeypatch, tmp_path):
    tables = {
        "survey_coverage": pd.DataFrame({"year": [2030], "covered_fraction": np.nan}),
        "official_advice": pd.DataFrame({"year": [2030], "advice_kt": 123.0}),
    }
    fit = bb.Fit(assessment.idata, assessment.spec, bb.load_data(tables, base="example"))
    monkeypatch.setattr(Refitter, "refit", lambda self, options: assessment)
    result = bb.check("hindcast", fit, peels=2)
    assert has_released_columns("hindcast", result.table)
    table = result.table.set_index("year")
    assert result.figures["crps"] == table.crps[2029]
    assert (table.advice_kt.notna().all(), table.official_advice_kt[2030]) == (True, 123)
    assert "The scores leave out 2030" in result.sentence
    assert "Official advice" in bb.report(result, tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_hindcast_scores_the_next_survey(assessment, tmp_path):
    result = bb.check("hindcast", assessment, peels=2)
    seen = assessment.data["capelin_maturing"].set_index("year").biomass_kt
    table = result.table.set_index("year")
    assert table.observed_kt.to_dict() == seen[[2029, 2030]].to_dict()
    assert table.converged.all()
    assert (table.log_error.abs() < 1).all()
    assert (table.q95 / table.q05).between(2, 20).all()
    naive = np.log(seen).diff()[[2029, 2030]].abs().mean()
    assert result.figures["relative_error"] == pytest.approx(table.log_error.abs().mean() / naive)
    assert result.summary().year.tolist() == [2029, 2030]
    page = bb.report(result, result.save(tmp_path) / "report.html").read_text("utf-8")
    assert "later revisions" in page


@pytest.mark.slow
def test_the_advice_moves_the_right_way_with_a_prior_and_a_form(assessment, monkeypatch, tmp_path):
    forms = DEFINITION.alternatives(assessment.data, assessment.spec.options)
    assert [*forms.values()] == [
        {"survival_evidence_from": "never"},
        {"spawning_survey": False},
        {"catch_error": 0.25},
        {"predation": "type_2"},
        {"predation": "type_3"},
        {"ogive": "14_cm"},
        {"cod_cv": 0.4},
        {"herring": True},
        {"temperature": True},
        {"consumption_series": False},
    ]

    def refit(self, options):
        """The same draws, with the other option."""
        spec = replace(assessment.spec, options=assessment.spec.options.model_copy(update=options))
        return bb.Fit(assessment.idata, spec, assessment.data)

    monkeypatch.setattr(Refitter, "refit", refit)
    result = bb.check("sensitivity", assessment, risk=0.3)
    assert has_released_columns("sensitivity", result.table)
    catch = result.table.set_index("change").catch_kt
    assert catch["As fitted"] == bb.advise(assessment, risk=0.3).catch_kt == catch["With herring"]
    # The stock is below the half-saturation biomass.
    assert catch["Predation of type III"] > catch["As fitted"] > catch["Predation of type II"]
    # The prior's half value is below the posterior's, and a lower one means more is eaten.
    assert catch["predation_half_biomass, narrower"] < catch["predation_half_biomass, wider"]
    page = bb.report(result, result.save(tmp_path) / "report.html").read_text("utf-8")
    assert "Predation of type III" in page
