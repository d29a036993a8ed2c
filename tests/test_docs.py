import doctest
import inspect
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import typer
from recovery import assert_recovered

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.runtime.replacing import EQUATIONS
from bayes_barents.specification.registry import MODELS, USERS_MODELS
from bayes_barents.specification.resolving import specify

ROOT = Path(__file__).parents[1]


def test_generated_pages_are_current():
    for name, page in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text("utf-8").splitlines() == page(), "run make docs"


def test_links_lead_somewhere_and_the_index_lists_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
    listed = re.findall(
        r"^\| \[.*?\]\((.*?)\)", (ROOT / "docs" / "index.md").read_text("utf-8"), re.M
    )
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in pages)


@pytest.mark.parametrize("model", sorted({*MODELS} - {"captool", "multispecies"}))
def test_a_table_of_symbols_names_real_priors_and_options(model):
    sections = {"cohort": "Cohorts", "recruitment": "Recruitment", "stock": "Growth"}
    page = (ROOT / "docs" / f"{'stock' if model in sections else model}.md").read_text("utf-8")
    if model in sections:
        (page,) = (part for part in page.split("\n## ") if part.startswith(sections[model]))
    rows = "".join(re.findall(r"^\| Symbol \|.*\n((?:\|.*\n)+)", page, re.MULTILINE))
    named = {*re.findall(r"`(\w+)`", " ".join(re.findall(r"([^|]*)\|$", rows, re.MULTILINE)))}
    spec = specify(model)
    assert len(named) > 1
    assert {name for name in named - {*spec.priors} if not hasattr(spec.options, name)} == set()


def test_the_manual_has_every_flag_and_export_and_the_citation_the_version():
    commands, api = ((ROOT / "docs" / f"{page}.md").read_text("utf-8") for page in ("usage", "api"))
    top = typer.main.get_command(app).commands
    for command in [*top.values(), *top["data"].commands.values()]:
        for flag in (flag for one in command.params for flag in one.opts if flag[0] == "-"):
            assert re.search(rf"{flag}\b", commands), flag
    assert {*re.findall(r"^::: .*\.(\w+)$", api, re.MULTILINE)} == {*bb._HOMES}
    assert f"\nversion: {bb.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.thorough
def test_the_script_is_the_same_analysis_as_the_command(run_folder, tmp_path, monkeypatch):
    real_fit = bb.fit

    def fit(model, data, seed):
        """One model is fitted again, and the others must be asked for in the same way."""
        saved = bb.load_fit(run_folder / model)
        assert (specify(model, {"sampler": {"seed": seed}}), data.name) == (saved.spec, "papers")
        return real_fit(model, data, seed=seed) if model == "consumption" else saved

    monkeypatch.setattr(bb, "fit", fit)
    script = tmp_path / "reanalysis.py"
    script.write_bytes((ROOT / "inference_runs" / "reanalysis.py").read_bytes())
    runpy.run_path(str(script))
    for name in (
        "consumption/advice.csv",
        *(
            f"{of}/summary.csv"
            for of in ({*MODELS, "yield"} - {"assessment", "captool", "multispecies", "movement"})
        ),
    ):
        assert (tmp_path / "out" / name).read_bytes() == (run_folder / name).read_bytes()


@pytest.mark.slow
def test_the_tutorial_goes_from_the_survey_file_to_the_advice_sheet(assessment_folder, tmp_path):
    """Word for word, except that last year's fit is copied from the same command's earlier run."""
    if not shutil.which("sh"):
        pytest.skip("the tutorial's commands are for a POSIX shell")
    text = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    shutil.copytree(ROOT / "docs" / "tutorial", tmp_path / "docs" / "tutorial")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    last_years = "bayes-barents fit assessment --data example --out"
    script = script.replace(last_years, f"cp -R {shlex.quote(str(assessment_folder))}")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    result = subprocess.run(
        ["sh", "-ec", script],
        cwd=tmp_path,
        env={**os.environ, "PATH": path},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stderr
    assert "The data have no cod for 2032" in result.stdout
    folder = tmp_path / "out" / "2031"
    sheet, advice = (folder / "advice.html").read_text("utf-8"), pd.read_csv(folder / "advice.csv")
    assert "SIMULATED DATA" in sheet
    assert "The advice for 2032 is" in sheet
    assert advice.catch_kt[advice.basis == "option"].tolist() == [50, 100]
    assert (folder / "export" / "chapter.docx").is_file()
    assert (
        pd.read_csv(tmp_path / "out/comparison/bridge.csv").catch_kt.iloc[-1] == advice.catch_kt[0]
    )
    known = pd.read_csv(ROOT / "data" / "example" / "known_values.csv")
    true = known.query("variable == 'maturing_biomass'").set_index("year").value
    fit = bb.load_fit(folder)
    assert (fit.converged, true.index[-1]) == (True, 2031)
    assert_recovered(fit, {"maturing_biomass": true}, learned=["maturing_biomass"])


EXPORTS = sorted({*bb.__all__} - {"__version__"})


def test_every_export_and_equation_documents_its_arguments():
    with bb.replace_equations():  # which imports them all
        documented = [*EQUATIONS.values(), *(getattr(bb, name) for name in EXPORTS)]
    for function in filter(inspect.isfunction, documented):
        headings = re.findall(r"^(\S.*)\n    \S", inspect.getdoc(function), re.MULTILINE)
        named = {name.strip("*") for heading in headings for name in heading.split(", ")}
        assert named >= {*inspect.signature(function).parameters}, function.__name__
    assert all("Examples\n--------" in inspect.getdoc(getattr(bb, name)) for name in EXPORTS)


@pytest.mark.slow
@pytest.mark.thorough
@pytest.mark.parametrize("name", EXPORTS)
def test_an_exports_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(getattr(bb, name).__doc__, {}, name, None, None)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    USERS_MODELS.clear()
    assert (result.failed, result.attempted > 1) == (0, True)
