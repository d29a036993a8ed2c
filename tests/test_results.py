"""The manual's result tables and figures are those that the present models gave."""

import json
import re

import numpy as np
import pytest
import results
from studies import manual, toolkit

results.find_studies()
STORED = sorted(path.stem for path in manual.STORE.glob("*.json"))


def test_every_study_has_a_result_and_every_result_a_study():
    assert sorted(toolkit.STUDIES) == STORED


@pytest.mark.parametrize("name", STORED)
def test_no_result_is_older_than_its_models(name):
    assert not manual.is_outdated(name), "run python inference_runs/results.py --outdated"


def test_the_pages_have_the_stored_results_and_every_one_of_them():
    text = ""
    for page in manual.PAGES:
        assert manual.with_results(page) == page.read_text("utf-8"), "run make docs"
        text += page.read_text("utf-8")
    records = {name: manual.stored(name) for name in STORED}
    included = {found[1:3] for found in manual.INCLUSION.findall(text)}
    assert included == {(name, part) for name in STORED for part in records[name]["texts"]}
    figures = {file for record in records.values() for file in record["figures"].values()}
    assert figures == {*re.findall(r"results/([\w.]+\.png)", text)}
    assert figures == {path.name for path in manual.STORE.glob("*.png")}


def numbers_in(text):
    return [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["consumption_against_paper", "multispecies_standard_run"])
def test_a_quick_study_still_gives_the_manuals_figures(name, tmp_path, monkeypatch):
    """Another machine draws differently, and the lower end of an SSB has few draws near it."""
    monkeypatch.setattr(toolkit, "WORK", tmp_path)
    made = toolkit.STUDIES[name].run()
    for part, lines in manual.stored(name)["texts"].items():
        found, shown = numbers_in(made[part]), numbers_in("\n".join(lines))
        assert np.median(np.abs(np.log1p(found) - np.log1p(shown))) < 0.02
        assert found == pytest.approx(shown, rel=0.4)


@pytest.fixture
def small_manual(tmp_path, monkeypatch):
    """Two studies and a page. The second study fails until it is mended."""
    calls, state = [], {"is_broken": True}

    def first():
        calls.append("first")
        return {"sum": toolkit.table(["Term", "kt"], [("Catch", toolkit.figure(-1234.2))])}

    def second():
        calls.append(toolkit.kept("slow", lambda: calls.append("slow") or "second"))
        if state["is_broken"]:
            raise KeyboardInterrupt
        return {"words": "Done."}

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["results.py", *arguments])
        results.main()

    page = tmp_path / "page.md"
    page.write_text("Before\n\n<!-- result first.sum -->\nstale\n<!-- end -->\n\nAfter\n")
    studies = {
        "first": toolkit.Study(first, ("cohort",)),
        "second": toolkit.Study(second, ("cohort", "movement")),
    }
    for module in (results, manual):
        monkeypatch.setattr(module, "STUDIES", studies)
    monkeypatch.setattr(manual, "STORE", tmp_path)
    monkeypatch.setattr(manual, "PAGES", [page])
    monkeypatch.setattr(toolkit, "WORK", tmp_path / "work")
    return run, calls, state, page


def test_a_stopped_run_goes_on_where_it_was(small_manual):
    run, calls, state, page = small_manual
    with pytest.raises(KeyboardInterrupt):
        run()
    assert page.read_text("utf-8") == (
        "Before\n\n<!-- result first.sum -->\n\n| Term | kt |\n|---|--:|\n| Catch | −1,234 |\n\n"
        "<!-- end -->\n\nAfter\n"
    )
    state["is_broken"] = False
    run()
    run()
    assert calls == ["first", "slow", "second", "second"]


def test_a_new_revision_outdates_the_studies_of_that_model_alone(small_manual, monkeypatch):
    run, calls, state, page = small_manual
    state["is_broken"] = False
    run("movement", "first")
    assert [*map(manual.is_outdated, ("first", "second"))] == [False, False]
    revision_of = manual.revision_of
    monkeypatch.setattr(manual, "revision_of", lambda m: revision_of(m) + (m == "movement"))
    monkeypatch.setattr(results, "package_checksum", lambda: "other code")
    assert [*map(manual.is_outdated, ("first", "second"))] == [False, True]
    calls.clear()
    run("--outdated")
    assert calls == ["second"]
    record = json.loads(page.with_name("second.json").read_text())
    assert record["revisions"]["movement"] == revision_of("movement") + 1
    with pytest.raises(SystemExit, match="No model or study is named capelin"):
        run("capelin")
