import re
import runpy
from pathlib import Path

import pytest

import bayes_barents as bb
from bayes_barents.models.registry import MODELS
from bayes_barents.models.specification import specify

ROOT = Path(__file__).parents[1]


def test_generated_pages_are_current():
    for name, page in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert (ROOT / "docs" / name).read_text("utf-8").splitlines() == page(), "run make docs"


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    for page in [ROOT / "README.md", *pages]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
    assert all(f"docs/{page.name}" in (ROOT / "README.md").read_text("utf-8") for page in pages)


@pytest.mark.slow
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
    for name in ("consumption/advice.csv", *(f"{of}/summary.csv" for of in (*MODELS, "yield"))):
        assert (tmp_path / "out" / name).read_bytes() == (run_folder / name).read_bytes()
