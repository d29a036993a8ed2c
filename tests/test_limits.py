"""Counts and nesting beyond the stated limits are refused before any work is done."""

import itertools
import shutil
from pathlib import Path

import h5netcdf
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.specification import limits
from bayes_barents.specification.resolving import specify

FIT = Path(__file__).parent / "fixtures" / "format_1"
DEEP = {
    "lists": "a = " + "[" * 2000 + "]" * 2000,
    "tables": "a = " + "{a=" * 2000 + "1" + "}" * 2000,
    "just beyond": "a = " + "[" * 32 + "]" * 32,
    "a dotted key": "a" + ".a" * 100_000 + " = 1",
    "a quoted heading": "[a" + ' . "a"' * 100_000 + "]",
}


def refusal(*arguments):
    result = CliRunner().invoke(app, [*map(str, arguments)])
    assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1), result.stderr
    return result.stderr


@pytest.mark.parametrize("text", DEEP.values(), ids=DEEP)
def test_deep_toml_gets_one_message(text, tmp_path):
    (tmp_path / "dataset.toml").write_text(text)
    for given in ([tmp_path / "dataset.toml"], ["recruitment", "--data", tmp_path]):
        result = CliRunner().invoke(app, ["fit", *map(str, given), f"--out={tmp_path}/out"])
        assert (result.exit_code, result.stderr.count("limit is 32 levels")) == (2, 1)


def test_other_nesting_and_overgrown_toml_are_refused(tmp_path):
    for assignment in (f"options.{DEEP['lists']}", "options" + ".a" * 2000 + "=1"):
        assert "32 levels" in refusal("fit", "recruitment", "--set", assignment)
    for text, message in (("#" * 1_000_001, "over 1 MB"), ("a = " + "1" * 5000, "not valid TOML")):
        (tmp_path / "spec.toml").write_text(text)
        assert message in refusal("fit", tmp_path / "spec.toml")
    with h5netcdf.File(shutil.copy(FIT / "posterior.nc", tmp_path), "a") as file:
        file.attrs["specification"] = "[" * 100_000
    assert "32 levels" in refusal("advise", tmp_path)
    endless = {}
    endless["mu"] = endless
    with pytest.raises(bb.InputError, match="32 levels"):
        bb.fit("recruitment", priors={"sigma": endless})
    with pytest.raises(bb.InputError, match="32 levels"):
        bb.simulate("yield", options={"years": endless})


@pytest.mark.parametrize(
    ("flag", "most"), [("--draws", "250,000"), ("--tune", "100,000"), ("--chains", "64")]
)
def test_a_flag_beyond_its_limit_is_refused_before_a_folder_is_made(flag, most, tmp_path):
    assert most in refusal("fit", "recruitment", flag, 10**9, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


TOO_MANY = {
    "draws": (lambda fit: bb.fit("recruitment", chains=64, draws=20_000), "at most 15,625"),
    "a simulation's tuning": (lambda fit: bb.simulate("yield", sampler={"tune": 10**9}), "100,000"),
    "replicates": (lambda fit: bb.check("calibration", fit, replicates=10**12), "most 10,000"),
    "projections": (lambda fit: bb.advise(fit, projections=10**12), "to 10,000,000"),
    "catches": (lambda fit: bb.advise(fit, catches=itertools.count()), "at most 2,000"),
    "rules": (lambda fit: bb.simulate("strategy", options={"escapement": range(10**12)}), "100 v"),
    "threads": (lambda fit: bb.workers(threads=10**6).__enter__(), "at most 1,024"),
}


@pytest.mark.parametrize(("call", "message"), TOO_MANY.values(), ids=TOO_MANY)
def test_an_argument_beyond_its_limit_is_refused(call, message):
    with pytest.raises(bb.InputError, match=message):
        call(bb.load_fit(FIT))


def test_draws_that_would_fill_the_memory_are_neither_made_nor_extended_to(monkeypatch):
    monkeypatch.setattr(limits, "MOST_GIGABYTES", 1e-4)
    with pytest.raises(bb.InputError, match="GB of memory"):
        bb.fit("recruitment", draws=1000)
    fit = bb.fit("recruitment", draws=20, tune=100, max_extensions=6)
    assert "not extended beyond the limit" in fit.extensions[-1]
    assert not fit.converged


def test_a_saved_fit_beyond_the_limits_still_opens(unconverged, tmp_path):
    spec = specify(unconverged.spec, {"sampler": {"tune": 10**6}})
    saved = bb.Fit(unconverged.idata, spec, unconverged.data).save(tmp_path)
    assert bb.load_fit(saved).spec == spec
