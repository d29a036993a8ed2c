import html

import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.specification.registry import definition_of


def test_check_lists_every_problem_and_keeps_text_as_text(command, tmp_path):
    data, out = tmp_path / "data", tmp_path / "out"
    data.mkdir()
    (data / "capelin_maturing.csv").write_text("year,biomass_kt\n2029,<b>9\n2030,70\n2031,70")
    (data / "capelin_catch.csv").write_text("year,season,catch_kt,=cmd\n2031,winter,-1,x")
    result = command("data", "check", data, "--out", out)
    assert (result.returncode, result.stderr) == (2, "")
    assert "2 errors and 2 warnings" in result.stdout
    assert "capelin_catch.csv, row 2, column catch_kt (2031)" in result.stdout
    page = (out / "report.html").read_text("utf-8")
    assert "&lt;b&gt;9" in page
    assert 'alt="Capelin above 14 cm, by year"' in page
    assert "'=cmd" in pd.read_csv(out / "problems.csv").column.tolist()
    refused = command("fit", "recruitment", "--data", data, "--out", out)
    assert refused.returncode == 2
    assert "have 2 errors" in refused.stderr


@pytest.mark.slow
def test_fetch_credits_the_sources_and_check_shows_the_repairs(
    command, mirror, tmp_path, monkeypatch
):
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("BAYES_BARENTS_MIRROR", str(tmp_path / "nowhere"))
    fetched = command("data", "fetch", "--mirror", mirror)
    assert fetched.returncode == 0
    assert "PINRO" in fetched.stdout
    assert command("data", "check", "public", "--out", tmp_path).returncode == 0
    assert "It is moved down one class" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.thorough
def test_both_models_fit_a_users_years_and_report_the_warnings(command, samples, tmp_path):
    data, out = tmp_path / "data", tmp_path / "out"
    data.mkdir()
    # Without the tables of the five slower models, which are then skipped.
    tables = {*definition_of("consumption").tables, "stock_recruitment"}
    bb.export_data(bb.load_data().only(tables), tmp_path / "base")
    files = {
        "dataset.toml": 'base = "../base"',
        "capelin_survey_2031.txt": (samples / "survey_stox.txt").read_text(),
        "capelin_maturing.csv": "year;biomass_t\n2029;1 500 000\n2030;1 500 000",
        "capelin_catch.csv": "year,winter\n2030,0\n2031,120",
        "cod_immature.csv": "year,biomass_kt\n2030,500\n2031,450\n2032,300",
        "stock_recruitment.csv": "year,spawning_biomass_kt,recruits_billions\n2028,60,0",
    }
    for name, text in files.items():
        (data / name).write_text(text)
    result = command("run", "--data", data, "--out", out)
    assert result.returncode == 0, result.stderr
    assert "The advice for 2032" in result.stdout
    assert (result.stdout + result.stderr).count("Skipped") == 5
    summary = pd.read_csv(out / "consumption" / "summary.csv")
    assert summary.query("variable == 'consumption'").year.tolist() == [
        1991,
        1992,
        2030,
        2031,
        2032,
    ]
    assert 2028 in pd.read_csv(out / "recruitment" / "summary.csv").year.tolist()
    (warning,) = bb.load_fit(out / "consumption").data.notes.warnings
    assert "repeats 2029" in warning
    assert warning in result.stderr
    assert warning in html.unescape((out / "report.html").read_text("utf-8"))
    sheet = (out / "consumption" / "advice.html").read_text("utf-8")
    assert "the autumn survey of 2030 repeats 2029 exactly" in sheet
