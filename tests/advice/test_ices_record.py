"""What ICES's checks ask of advice.xml, beyond the series."""

import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.advice.standard_graphs import Submission, standard_graphs
from bayes_barents.checks.retrospective import AGE_1, saved_retro_record
from bayes_barents.cli.commands import app


def save_retro(folder, fit, off=1):
    """Three peels, of which the last has not converged."""
    medians = fit.summary().query("group in ('', 'age 1')").set_index(["variable", "year"]).q50
    rows = [
        (last, name, last, off * medians[source, last], last > 2027, revision)
        for name, source, revisions in (
            ("spawning_biomass", "spawning_biomass", (0.1, 0.2, 9)),
            (AGE_1, "numbers_at_age", (-0.3, 0.1, 9)),
        )
        for last, revision in zip((2029, 2028, 2027), revisions, strict=True)
    ]
    (folder / "retro").mkdir(exist_ok=True)
    columns = ["last_year", "variable", "year", "final", "converged", "revision"]
    pd.DataFrame(rows, columns=columns).to_csv(folder / "retro" / "retro.csv", index=False)


def test_advise_takes_the_record_of_the_retrospective(assessment, assessment_folder, tmp_path):
    shutil.copy(assessment_folder / "posterior.nc", tmp_path)
    save_retro(tmp_path, assessment)
    result = CliRunner().invoke(app, ["advise", str(tmp_path), "--recruitment-age", "1"])
    assert "--model-name" in result.stdout
    assert "check retro" not in result.stdout
    root = ElementTree.parse(tmp_path / "advice.xml").getroot()
    assert root[-1].tag == "Assessment_retro-bias"
    assert [(child.tag, child.text) for child in root[-1]] == [
        *(("TerminalYear", "2030"), ("RetroAssessment", "2"), ("Fbarrho", None)),
        *(("SSBrhoYear", "N"), ("SSBrho", "0.15")),
        *(("RecruitmentrhoYear", "N"), ("Recruitmentrho", "-0.1")),
    ]
    recruits = {
        year.findtext("Year"): year.findtext("Recruitment") for year in root.iter("Fish_Data")
    }
    age_1 = assessment.group("posterior").numbers_at_age.sel(survey_year=2030, age="age 1")
    assert float(recruits["2030"]) == pytest.approx(1e6 * float(age_1.median()))
    assert (root.findtext("RecruitmentAge"), recruits["2031"]) == ("1", "")


def test_a_record_of_another_fit_or_age_is_not_used(assessment, tmp_path):
    assert saved_retro_record(tmp_path, assessment, 1) is None
    save_retro(tmp_path, assessment)
    assert saved_retro_record(tmp_path, assessment, 2) is None
    save_retro(tmp_path, assessment, off=1.01)
    with pytest.raises(bb.InputError, match="of another fit"):
        saved_retro_record(tmp_path, assessment, 1)
    (tmp_path / "retro" / "retro.csv").write_text("a,b\n1,2")
    with pytest.raises(bb.InputError, match="cannot be read"):
        saved_retro_record(tmp_path, assessment, 1)


def test_the_user_names_the_model_and_the_age(assessment):
    advice = bb.advise(assessment)
    root = ElementTree.fromstring(standard_graphs(assessment, advice, Submission("", "A & B")))
    assert root.findtext("ModelName") == "A & B"
    with pytest.raises(bb.InputError, match="Give 1 or 2"):
        standard_graphs(assessment, advice, Submission(recruitment_age=3))
