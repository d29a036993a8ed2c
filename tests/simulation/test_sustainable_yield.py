import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.reporting.sections.simulations.sustainable_yield import statements
from bayes_barents.simulation.sustainable_yield.draws import deviations_of, sources_of
from bayes_barents.simulation.thinning import drawn

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "simulation_format_1"
QUICK = {"draws": 40, "cases": []}


@pytest.fixture(scope="module")
def stock(run_folder):
    return bb.load_fit(run_folder / "stock")


def invoke(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def medians(simulation, variable):
    return simulation.summary().query("variable == @variable").set_index("group").q50


@pytest.mark.slow
@pytest.mark.thorough
def test_the_papers_parameters_give_its_yields_and_its_order_of_spawners():
    options = {"parameters": "paper", "cases": ["spawning_survival"]}
    simulation = bb.simulate("yield", options=options)
    assert simulation.converged
    for pattern, printed in {"winter": 1600, "autumn": 1700, "equal": 1650}.items():
        assert medians(simulation, "msy")[pattern] == pytest.approx(printed, rel=0.15)
    spawners = medians(simulation, "spawning_biomass_at_msy")
    assert spawners.winter < spawners.equal < spawners.autumn
    for variable, printed in {"length": [12.8, 15.5, 16.3], "weight": [9.0, 18.7, 22.2]}.items():
        assert medians(simulation, f"{variable}_at_msy").tolist() == pytest.approx(
            printed, rel=0.04
        )
    gain = medians(simulation, "case_msy").spawning_survival / medians(simulation, "msy").equal
    assert gain == pytest.approx(1.1, abs=0.05)


def test_run_writes_the_yield_and_its_tables(run_folder):
    folder = run_folder / "yield"
    headings = {path.stem: path.read_text("utf-8").split()[0] for path in folder.glob("*.csv")}
    assert headings == {
        "summary": "variable,year,group,unit,mean,sd,q05,q25,q50,q75,q95,r_hat,ess_bulk,ess_tail",
        "equilibria": "case,pattern,variable,spawning_biomass_kt,q05,q50,q95",
        "escapements": "pattern,escapement_kt,expected_yield_kt,yield_q05,yield_q95,"
        "expected_spawning_biomass_kt,p_below_limit,p_closed",
    }
    best = pd.read_csv(folder / "summary.csv").set_index("variable")
    assert best.q05["best_escapement"].isna().all()
    assert (best.sd["best_escapement_by_draw"] > 0).all()
    draws = bb.load_simulation(folder).group("draws")
    assert draws.pattern.to_numpy().tolist() == ["winter", "autumn", "equal"]
    assert (draws.lowest_escapement_near_msy <= draws.spawning_biomass_at_msy).all()
    assert (draws.spawning_biomass_at_msy <= draws.highest_escapement_near_msy).all()
    assert "Sustainable yield" in (run_folder / "report.html").read_text("utf-8")


def test_unsettled_draws_are_kept_counted_and_reported(stock, tmp_path):
    simulation = bb.simulate("yield", fits=stock, options=QUICK | {"years": 10})
    draws = simulation.group("draws")
    count = int(draws.unsettled.any("pattern").sum())
    assert count > 2
    assert int(draws.msy.notnull().sum()) == 40 * 3
    page = bb.report(simulation, tmp_path / "report.html").read_text("utf-8")
    assert f"40 draws, {count} did not settle" in page
    assert "Too many draws are in doubt" in page


def test_an_unconverged_fit_marks_the_yield_and_exits_with_3(run_folder, unconverged, tmp_path):
    fits = ["--fit", run_folder / "stock", "--fit", unconverged.save(tmp_path / "short")]
    quick = ["--set", "options.draws=40", "--set", "options.cases=[]"]
    result = invoke("simulate", "yield", *fits, *quick, "--out", tmp_path / "out")
    assert result.exit_code == 3
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "NOT CONVERGED: the fit for recruitment" in page


def test_the_simulated_years_scatter_as_the_fit_says(stock):
    deviations = deviations_of(sources_of(stock), 400, 2000, np.random.default_rng(0))
    factors = np.asarray(deviations.recruitment)
    assert factors.mean() == pytest.approx(1, abs=0.01)
    logs = np.log(factors)
    slopes = [np.polyfit(row[:-1], row[1:], 1)[0] for row in logs]
    np.testing.assert_allclose(slopes, drawn(stock, "autocorrelation", 400), atol=0.1)
    shocks = factors[:, 1:] / factors[:, :-1] ** drawn(stock, "autocorrelation", 400)[:, None]
    scatter = shocks.std(axis=1) / shocks.mean(axis=1)
    np.testing.assert_allclose(scatter, drawn(stock, "recruitment_cv", 400), rtol=0.2)
    assert np.std(deviations.survey) == pytest.approx(0.2, abs=0.002)
    assert np.mean(deviations.mortality) == pytest.approx(0, abs=2e-4)
    about_median = deviations_of(sources_of(stock), 400, 2000, np.random.default_rng(0), "median")
    assert np.median(about_median.mortality) == pytest.approx(0, abs=2e-4)
    assert np.mean(about_median.mortality) > 5e-4


def test_a_simulation_reloads_and_reports_identically(run_folder, tmp_path):
    shutil.copy(run_folder / "yield" / "simulation.nc", tmp_path)
    assert invoke("report", tmp_path).exit_code == 0
    bb.load_simulation(tmp_path).save(tmp_path)
    for name in ("report.html", "summary.csv", "equilibria.csv", "escapements.csv"):
        assert (tmp_path / name).read_bytes() == (run_folder / "yield" / name).read_bytes()


def test_a_file_of_format_1_opens_and_reports(tmp_path):
    simulation, columns = bb.load_simulation(FORMAT_1), ["mean", "q05", "q95"]
    expected = pd.read_csv(FORMAT_1 / "summary.csv")
    pd.testing.assert_frame_equal(simulation.summary()[columns], expected[columns])
    assert "As years vary" in bb.report(simulation, tmp_path / "report.html").read_text("utf-8")


def test_the_summary_says_that_cod_are_left_out_only_where_they_are():
    simulation = bb.load_simulation(FORMAT_1)
    assert "has no cod or herring" in " ".join(statements.summary(simulation))
    simulation.record["cod_kt"] = 900.0
    assert "900 kt of immature cod" in " ".join(statements.assumptions(simulation))
    assert "has no herring" in " ".join(statements.summary(simulation))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["yeild"], "Valid names: yield"),
        (["yield", "--set", "options.survey_scal=1.5"], "survey_scale"),
        (["yield", "--set", "options.spawning_survival=2"], "options.spawning_survival"),
        (["yield", "--fit", "consumption"], "and not consumption"),
        (["yield", "--fit", "stock", "--fit", "stock"], "Two fits of stock"),
        (["yield", "--fit", "stock", "--set", "options.survey_scale=1.5"], "which is given"),
        (["yield", "--fit", "stock", "--out", "stock"], "holds a fit"),
        (["yield", "--set", "options.parameters=paper", "--set", "options.curve=ricker"], "prints"),
    ],
)
def test_bad_input_exits_with_2_before_any_fit(run_folder, monkeypatch, arguments, message):
    monkeypatch.chdir(run_folder)
    result = invoke("simulate", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert "Fitting" not in result.stderr
