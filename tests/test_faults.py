"""Whatever goes wrong, the message says what, and no earlier result is lost."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5netcdf
import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli.commands import app

FIXTURES = Path(__file__).parent / "fixtures"
# Saves a fit into each of many folders, in a process that is killed one step later each time.
KILLED_SAVES = """
import itertools, os, shutil, signal, sys
import bayes_barents as bb

new, earlier, folders = sys.argv[1:]
result = bb.load_fit(new)
result.summary()
for last in itertools.count():
    folder = shutil.copytree(earlier, f"{folders}/{last}")
    if not (child := os.fork()):
        steps = itertools.count()

        def or_killed(step):
            def taken(*arguments):
                if next(steps) == last:
                    os.kill(os.getpid(), signal.SIGKILL)
                return step(*arguments)
            return taken

        os.fsync, os.link, os.replace = map(or_killed, (os.fsync, os.link, os.replace))
        result.save(folder)
        os._exit(0)
    if not os.WIFSIGNALED(os.waitpid(child, 0)[1]):
        break
"""


def contents(folder):
    return {p.read_bytes() for p in folder.rglob("[!.]*") if p.is_file()}


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)])


@pytest.fixture
def folder(tmp_path):
    """With a fit, its summary and its advice."""
    return shutil.copytree(FIXTURES / "format_1", tmp_path / "fit")


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")
def test_a_kill_at_any_step_of_saving(folder, unconverged, tmp_path):
    new, killed = unconverged.save(tmp_path / "new"), tmp_path / "killed"
    subprocess.run([sys.executable, "-c", KILLED_SAVES, new, folder, killed], check=True)
    outcomes = []
    for left in sorted(killed.iterdir(), key=lambda path: int(path.name)):
        assert contents(folder) <= contents(left)
        outcomes.append(bb.load_fit(left).model)
        if outcomes[-1] == unconverged.model:
            beside = {path.read_bytes() for path in left.iterdir() if path.is_file()}
            assert not beside & contents(folder)
    assert len(outcomes) > 6
    assert (outcomes[0], outcomes[-1]) == ("consumption", "recruitment")

    result = run("advise", killed / "0")
    assert result.exit_code == 0
    assert "A run was stopped while it saved" in result.stderr
    assert not [*(killed / "0").glob("*.part")]


def test_a_first_save_that_was_killed_is_named_as_such(tmp_path):
    (tmp_path / f".posterior.nc.{'a' * 32}.part").write_bytes(b"half")
    result = run("advise", tmp_path)
    assert (result.exit_code, "stopped while saving it" in result.stderr) == (2, True)


@pytest.mark.parametrize("room_for", [0, 1])
def test_a_full_disk(folder, unconverged, monkeypatch, room_for):
    before, writes = contents(folder), iter(range(room_for))

    def full_disk(descriptor):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(bb.InputError, match=r"No space left on device.*No earlier result is lost"):
        unconverged.save(folder)
    assert before <= contents(folder)
    assert bb.load_fit(folder).model == ("recruitment" if room_for else "consumption")
    assert not [*folder.glob("*.part")]


def cut_short(path, share):
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])


def with_attribute(path, name, value):
    with h5netcdf.File(path, "a") as file:
        if value is None:
            del file.attrs[name]
        else:
            file.attrs[name] = value


DAMAGE = {
    **{f"cut at {share}": (cut_short, [share], "cut short") for share in (0, 0.001, 0.5, 0.9999)},
    "text": (Path.write_text, ["year,age\n"], "not a NetCDF file"),
    "foreign": (
        lambda path: xr.Dataset({"x": ("t", [1.0])}).to_netcdf(path, engine="h5netcdf"),
        [],
        "not a fit saved by",
    ),
    "newer": (with_attribute, ["format_version", 2], "Upgrade bayes-barents"),
    "stripped": (with_attribute, ["specification", None], "has lost its attribute"),
}


@pytest.mark.parametrize(("damage", "arguments", "message"), DAMAGE.values(), ids=DAMAGE)
def test_a_file_that_cannot_be_used_is_refused_and_kept(
    folder, unconverged, damage, arguments, message
):
    damage(folder / "posterior.nc", *arguments)
    before = contents(folder)
    for command in (["advise"], ["report"], ["check", "calibration"], ["fit"]):
        result = run(*command, folder)
        assert (result.exit_code, message in result.stderr) == (2, True), command
    unconverged.save(folder)
    assert contents(folder / "superseded" / "1") == before


def test_a_newer_file_of_the_same_draws_is_not_written_over(unconverged, tmp_path):
    with_attribute(unconverged.save(tmp_path) / "posterior.nc", "format_version", 2)
    unconverged.save(tmp_path)
    with pytest.raises(bb.InputError, match="format version 2"):
        bb.load_fit(tmp_path / "superseded" / "1")


def test_a_second_run_is_refused_while_the_first_lives(folder, unconverged):
    holding = (
        "import pathlib, sys; from bayes_barents.runtime.folders import claimed\n"
        "with claimed(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    before, pipes = contents(folder), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holding, folder], **pipes) as first:
        first.stdout.readline()
        for command in (["fit", "recruitment", "--out"], ["run", "--out"], ["advise"], ["report"]):
            result = run(*command, folder)
            assert (result.exit_code, "another run" in result.stderr) == (2, True), command
        with pytest.raises(bb.InputError, match="another run"):
            unconverged.save(folder)
        first.kill()
    assert contents(folder) == before
    assert bb.load_fit(unconverged.save(folder)).model == "recruitment"


def test_runs_one_after_another_are_all_kept(folder, unconverged):
    first = bb.load_fit(folder)
    for fit in (unconverged, unconverged, first, unconverged):
        fit.save(folder)
    kept = [bb.load_fit(path).model for path in sorted((folder / "superseded").iterdir())]
    assert kept == ["consumption", "recruitment", "consumption"]


def test_a_folder_holds_one_kind_of_result(folder, unconverged, tmp_path):
    simulated = shutil.copytree(FIXTURES / "simulation_format_1", tmp_path / "yield")
    before = contents(simulated), contents(folder)
    for command in (["fit", "recruitment"], ["run"], ["check", "calibration", folder]):
        assert "holds a simulation" in run(*command, "--out", simulated).stderr
    assert "holds a fit" in run("run", "--out", folder).stderr
    with pytest.raises(bb.InputError, match="holds a simulation"):
        unconverged.save(simulated)
    assert (contents(simulated), contents(folder)) == before


def test_a_check_is_not_saved_beside_a_fit_that_took_its_own_ones_place(folder, unconverged):
    table = unconverged.summary()
    check = bb.Evaluation("", True, "", table, "retro", bb.load_fit(folder), table, {})
    check.save(folder / "retro")
    unconverged.save(folder)
    with pytest.raises(bb.InputError, match="not the fit that was checked"):
        check.save(folder / "retro")


def test_a_simulation_moves_another_aside_but_not_its_own_repeat(tmp_path):
    simulation = bb.load_simulation(FIXTURES / "simulation_format_1")
    simulation.save(simulation.save(tmp_path))
    assert not (tmp_path / "superseded").exists()
    before = contents(tmp_path)
    draws = simulation.tree["draws"]
    name = next(iter(draws.data_vars))
    draws[name] = draws[name].copy(data=np.flip(draws[name].to_numpy()))
    simulation.save(tmp_path)
    assert contents(tmp_path / "superseded" / "1") == before
