"""The manual's examples run, in the short form of support/shortened.py."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shortened
import typer
import xarray as xr

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.specification.resolving import specify

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The tutorial is run in full by test_docs.py, and test_cluster.py starts a cluster of its own.
ELSEWHERE = ("tutorial.md", "usage.md")
QUICK = ("data-sources.md",)


def cases(paths):
    return [
        pytest.param(path, id=path.name, marks=[] if path.name in QUICK else pytest.mark.thorough)
        for path in paths
    ]


def has_examples(page):
    return [*shortened.commands_in(page)] or "```python" in page.read_text("utf-8")


@pytest.fixture
def run(tmp_path, shared_folder, mirror):
    """Shortened programs are cached apart, where no other test can pick them up."""
    environment = os.environ | {
        "BAYES_BARENTS_CACHE": str(shared_folder / "shortened"),
        "BAYES_BARENTS_MIRROR": str(mirror),
    }

    def ran(name, text):
        (tmp_path / name).write_text(text.replace("/media/stick/public", str(mirror)), "utf-8")
        line = [sys.executable, shortened.__file__, name]
        result = subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr

    return ran


def users_files(folder):
    autumn = shutil.copytree(ROOT / "docs" / "tutorial", folder / "autumn2031")
    (autumn / "dataset.toml").write_text('base = "example"')
    (autumn / "capelin_catch.csv").write_text("year,season,catch_kt\n2031,winter,55\n")
    (folder / "least").mkdir()
    (folder / "least" / "capelin_maturing.csv").write_text("year,biomass_kt\n2026,1450\n")
    (folder / "least" / "cod_immature.csv").write_text("year,biomass_kt\n2027,620\n")
    places = {
        "lat": ("lat", np.arange(64, 84.0), {"units": "degrees_north"}),
        "lon": ("lon", np.arange(0, 70.0), {"units": "degrees_east"}),
    }
    field = np.ones((20, 70)), {"standard_name": "sea_floor_depth_below_sea_surface", "units": "m"}
    for name, variable in (
        ("ocean", {"depth": (300 * field[0], field[1])}),
        ("survey", {"capelin": field[:1]}),
    ):
        file = xr.Dataset({k: (("lat", "lon"), *v) for k, v in variable.items()}, places)
        file.to_netcdf(folder / f"{name}.nc", engine="h5netcdf")


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", cases(p for p in PAGES if has_examples(p) and p.name not in ELSEWHERE)
)
def test_a_pages_examples_run(page, run, mirror, tmp_path):
    users_files(tmp_path)
    if page.name == "own-series.md":
        shutil.copy(next(mirror.rglob("Biological_zooplankton.xlsx")), tmp_path)
    run("page.md", page.read_text("utf-8"))


def test_the_scripts_use_the_public_interface_only():
    for script in (ROOT / "inference_runs").rglob("*.py"):
        text = script.read_text("utf-8")
        assert not re.search(r"bayes_barents\.|from bayes_barents", text), script.name
        assert {*re.findall(r"\bbb\.([a-zA-Z]\w*)", text)} <= {*bb.__all__}, script.name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_and_specification_on_a_page_is_well_formed(page):
    for arguments, _ in shortened.commands_in(page):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command, arguments = command.commands[arguments[0]], arguments[1:]
        command.make_context(page.name, arguments)
    for block in re.findall(r"```toml\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if "model" in (stated := tomllib.loads(block)):
            specify(stated)
