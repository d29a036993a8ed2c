import os
import re
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli.commands import app


def invoke(*arguments):
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


def test_run_ends_on_the_intervals_and_the_reports_path(run_folder, consumption):
    printed = (run_folder / "printed.txt").read_text("utf-8")
    row = consumption.summary().set_index(["variable", "year"]).loc["consumption", 1992]
    figures = rf"{row.q50:.0f} +{row.q05:.0f}–{row.q95:.0f}"
    assert re.search(rf"^consumption +Consumption by cod, 1992 \(kt\) +{figures}$", printed, re.M)
    assert "bayes-barents fit assessment --data public\n" in printed
    assert len(printed.splitlines()) < 30
    assert printed.splitlines()[-1] == f"Report: {run_folder.resolve() / 'report.html'}"
    for model in ("consumption", "recruitment"):
        assert {"posterior.nc", "summary.csv", "report.html"} <= {
            p.name for p in (run_folder / model).iterdir()
        }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", "consumtion"], "Valid names: assessment, captool, consumption"),
        (["models", "consumtion"], "Valid names: assessment, captool, consumption"),
        (
            ["fit", "consumption", "--set", "priors.temprature.mu=3"],
            "temperature, autumn_mortality",
        ),
        (["fit", "recruitment", "--set", "options.curv=ricker"], "Valid names: curve, likelihood"),
        (["fit", "recruitment", "--draws", "0"], "sampler.draws is 0"),
        (["fit", "absent.toml"], "absent.toml: cannot be read"),
        (["fit", "recruitment", "--data", "nowhere"], "Unknown data 'nowhere'"),
        (["fit", "recruitment", "--out", __file__], "cannot write"),
        (["fit", "assessment", "--out", "."], "Try --data public, or --data example"),
        (
            ["fit", "assessment", "--data", "example", "--last-year", 2003, "--out", "."],
            "needs 5 surveys",
        ),
        (["fit", "recruitment", "--last-year", 1950, "--out", "."], "nothing from 1950 or earlier"),
        (["check", "retor", "nowhere"], "Did you mean 'retro'?"),
        (["advise", "nowhere"], "no such file"),
        (["report", "."], "holds no posterior.nc"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = invoke(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_an_unconverged_fit_is_written_and_exits_with_3(tmp_path):
    result = invoke("fit", "recruitment", "--draws", 10, "--tune", 20, "--out", tmp_path)
    assert result.exit_code == 3
    assert "has not converged" in result.stderr
    assert "NOT CONVERGED" in (tmp_path / "report.html").read_text("utf-8")
    assert not bb.load_fit(tmp_path).converged


def test_advise_refuses_an_unconverged_fit(consumption, tmp_path):
    short = consumption.idata.isel(draw=slice(30), missing_dims="ignore")
    bb.Fit(short, consumption.spec, consumption.data).save(tmp_path)
    assert invoke("advise", tmp_path).exit_code == 3
    assert not (tmp_path / "advice.csv").exists()


def test_advise_takes_the_papers_rule_and_catch_options(run_folder, tmp_path):
    rule = ["--escapement", 450, "--risk", 0.5, "--catch", 586, "--catch", 100]
    assert invoke("advise", run_folder / "consumption", "--out", tmp_path, *rule).exit_code == 0
    table = pd.read_csv(tmp_path / "advice.csv")
    columns = (
        "basis,year,catch_kt,ssb_q05,ssb_q50,ssb_q95,p_above_escapement,p_below_blim,"
        "escapement_kt,risk"
    )
    assert ",".join(table) == columns
    assert table.basis.tolist() == ["rule", "no_fishing", "option", "option"]
    assert table.catch_kt[1:].tolist() == [0, 100, 586]
    assert 450 <= table.ssb_q50[0] < 451


def test_report_and_refit_need_only_the_saved_file(run_folder, recruitment, tmp_path):
    original = run_folder / "recruitment"
    shutil.copy(original / "posterior.nc", tmp_path)
    assert invoke("report", tmp_path).exit_code == 0
    assert (tmp_path / "report.html").read_bytes() == (original / "report.html").read_bytes()
    assert invoke("fit", tmp_path, "--out", tmp_path / "again").exit_code == 0
    assert bb.load_fit(tmp_path / "again").fingerprint == recruitment.fingerprint


def test_run_fits_what_a_folder_has_the_tables_for(tmp_path):
    bb.load_data()["stock_recruitment"].to_csv(tmp_path / "stock_recruitment.csv", index=False)
    result = invoke("run", "--data", tmp_path, "--out", tmp_path / "out")
    assert result.exit_code == 0
    assert "Skipped. The model 'consumption' needs the table" in result.stderr
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"recruitment", "report.html"}


def test_help_loads_no_numerical_library(command):
    result = command("--help", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "advise" in result.stdout
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "jax", "pymc"}


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_while_sampling_is_clean_and_keeps_earlier_results(unconverged, tmp_path):
    before = {path: path.read_bytes() for path in unconverged.save(tmp_path).iterdir()}
    line = [
        sys.executable,
        "-m",
        "bayes_barents",
        "fit",
        "recruitment",
        "--draws",
        "250000",
        "--out",
        tmp_path,
    ]
    terminal = {**os.environ, "FORCE_COLOR": "1", "TERM": "xterm"}
    with subprocess.Popen(line, stderr=subprocess.PIPE, env=terminal) as process:
        shown = b""
        while b"recruitment: sampling" not in shown and process.poll() is None:
            shown += process.stderr.read1()
        process.send_signal(signal.SIGINT)
        shown += process.communicate(timeout=120)[1]
    assert process.returncode == 130
    assert b"Interrupted" in shown
    assert b"Traceback" not in shown
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
