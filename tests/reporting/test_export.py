"""The workbook and the chapter, opened again and held against the fit."""

import io
import json
import shutil
from dataclasses import replace
from types import SimpleNamespace

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from filelock import FileLock
from PIL import Image

import bayes_barents as bb
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.saved import saved_checks
from bayes_barents.datasets.dataset import Notes
from bayes_barents.reporting.document import Block, Section, Table
from bayes_barents.reporting.documents import chapter as of_chapter
from bayes_barents.reporting.documents import sheets
from bayes_barents.reporting.documents.word import as_docx


def a_check(fit):
    table = pd.DataFrame({"operating_model": ["Reference"], "realised_risk": [0.0567]})
    return Evaluation("True risk", False, "It is 6%.", table, "risk", fit, fit.summary(), {})


@pytest.fixture(scope="module")
def exported(assessment, assessment_folder, shared_folder, command):
    folder = shared_folder / "exported"
    with FileLock(shared_folder / "exported.lock"):
        if not folder.exists():
            folder.mkdir()
            shutil.copy(assessment_folder / "posterior.nc", folder)
            a_check(assessment).save(folder / "risk")
            (folder / "advice.csv").write_text("catch_kt\n50\n")
            result = command("export", folder)
            assert "not those of the advice sheet" in " ".join(result.stdout.split())
            assert "The chapter includes these checks: risk." in result.stdout, result.stderr
    return folder / "export"


def sheet_of(path, name):
    rows = [*openpyxl.load_workbook(path, read_only=True)[name].values]
    header = next(at for at, row in enumerate(rows) if not any(row)) + 1
    return pd.DataFrame([dict(zip(rows[header], row, strict=False)) for row in rows[header + 1 :]])


def points(draws):
    return np.quantile(draws, [0.5, 0.05, 0.95])


def test_the_workbook_has_the_fits_numbers_rounded(assessment, exported):
    path, posterior = exported / "tables.xlsx", assessment.group("posterior")
    stock = sheet_of(path, "Stock summary").set_index("Year")
    for words, draws, decimals in (
        ("SSB", posterior.spawning_biomass.sel(year=2020), 0),
        ("Maturing", posterior.maturing_biomass.sel(survey_year=2020), 0),
        ("Recruitment", posterior.recruitment.sel(class_year=2018), 1),
        ("Natural", posterior.natural_mortality.sel(survey_year=2020), 3),
    ):
        assert stock.filter(like=words).loc[2020].tolist() == points(draws).round(decimals).tolist()
    assert stock.loc[2020].filter(like="atch").tolist()[-1] == "recorded"
    ages = sheet_of(path, "Numbers at age").set_index("Year").filter(like="Age 3").loc[2030]
    age_3 = posterior.numbers_at_age.sel(survey_year=2030, age="age 3")
    assert ages.tolist() == points(age_3).round(2).tolist()
    eaten = sheet_of(path, "Consumption by cod").set_index("Year")
    assert eaten.index.tolist() == posterior.year.to_numpy().tolist()
    assert eaten.loc[2015].tolist() == points(posterior.consumption.sel(year=2015)).round().tolist()
    options, advice = sheet_of(path, "Catch options"), bb.advise(assessment).table
    assert options["Catch (kt)"].tolist() == advice.catch_kt.tolist()
    assert options["SSB, median (kt)"].tolist() == advice.ssb_q50.round().tolist()
    # One quantity has one value: the fit takes no catch in the coming winter.
    assert stock["SSB on 1 April, median (kt)"][2031] == options["SSB, median (kt)"][1]
    length = sheet_of(path, "Parameters").set_index("Name in the model").Median["maturing_length"]
    assert length == round(float(posterior.maturing_length.median()), 1)
    caught = sheet_of(path, "capelin_catch")
    pd.testing.assert_frame_equal(caught, assessment.data["capelin_catch"], check_dtype=False)
    for name in ("capelin_at_age", "cod_at_age"):
        given = assessment.data[name].dropna(axis=1, how="all")
        pd.testing.assert_frame_equal(sheet_of(path, name), given, check_dtype=False, rtol=1e-3)
    assert sheet_of(path, "Check, risk").realised_risk.tolist() == [0.0567]
    assert "pooled trend" in sheet_of(path, "Check, residuals").test.tolist()
    book = openpyxl.load_workbook(path, read_only=True)
    assert all(sheet["A2"].value.startswith("SIMULATED") for sheet in book)


def test_the_chapter_has_the_fits_numbers_in_the_order_of_a_report(assessment, exported):
    chapter = docx.Document(exported / "chapter.docx")
    headings = [p.text for p in chapter.paragraphs if p.style.name == "Heading 1"]
    assert [text.split()[1] for text in headings[:5]] == [
        *("Catches", "Surveys", "Assessment", "Diagnostics", "Advice")
    ]
    tables = [[[cell.text for cell in row.cells] for row in table.rows] for table in chapter.tables]
    by_heading = {table[0][1]: {row[0]: row[1:] for row in table} for table in tables}
    ssb = assessment.group("posterior").spawning_biomass.sel(year=2020)
    assert by_heading["Maturing stock, the October before"]["2020"][:3:2] == [
        bb.estimate(assessment.group("posterior").maturing_biomass.sel(survey_year=2019)),
        bb.estimate(ssb),
    ]
    assert by_heading["Age 1"]["2030"] == ["128.7", "65.2", "22.1", "5.7", "974"]
    assert by_heading["Catch"]["2030"] == ["132"]
    chance = bb.advise(assessment).table.p_above_escapement[1]
    assert by_heading["Catch (kt)"]["No fishing"][1] == f"{chance:.1%}"
    text = " ".join(paragraph.text for paragraph in chapter.paragraphs)
    assert "SIMULATED DATA" in text
    past = assessment.group("posterior").spawning_biomass.to_numpy()[..., :-1]
    assert f"is estimated at {np.median((past < 68).sum(axis=-1)):.0f} (" in text
    assert "This chapter lacks the retrospective analysis, the hindcast" in text
    assert "Not passed. It is 6%." in text
    assert "`" not in text
    numbers = chapter.element.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Table')]//w:t/text()")
    assert numbers == [str(number + 1) for number in range(len(tables))]
    described = chapter.element.xpath("//wp:docPr/@descr")
    figures = pd.read_csv(exported / "figures" / "captions.csv")
    assert described == figures.alt_text.tolist()
    assert {"spawning_biomass", "risk", "surveyed_numbers_residuals"} <= {*figures.name}
    for name in figures.name:
        assert (exported / "figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        with Image.open(exported / "figures" / f"{name}.png") as picture:
            assert np.asarray(picture.convert("L")).std() > 10


def test_a_checks_sheet_rounds_each_row_by_its_own_size(assessment):
    table = pd.DataFrame(
        [
            ("spawning_biomass", 195.4, 512.3, 1030.8),
            ("natural_mortality", 0.00301, 0.027, 0.07494),
        ],
        columns=["variable", "q05", "q50", "q95"],
    )
    sheet = sheets._check(replace(a_check(assessment), table=table))
    assert (sheet.table.unit.tolist(), sheet.decimals["q50"]) == (["kt", "per month"], [0, 4])


def test_a_check_of_another_rule_gives_that_rule_unrounded(monkeypatch):
    monkeypatch.setattr(of_chapter, "sentences_of", lambda result: ["It holds."])
    own, usual = (SimpleNamespace(escapement=200, risk=risk) for risk in (0.025, 0.05))
    check = SimpleNamespace(name="Sensitivity", kind="sensitivity", figures={"advice": own})
    (sentence,) = of_chapter._check(check, usual).contents
    assert sentence.endswith("an escapement of 200 kt, at a risk of 2.5%.")


def test_a_table_without_rows_is_left_out_as_on_the_page():
    tables = [Table(["Quantity"], "l", [], "Empty."), Table(["Quantity"], "l", [["SSB"]], "Full.")]
    chapter = docx.Document(io.BytesIO(as_docx("", [Section("", [Block("", tables)])], {})))
    assert [len(table.rows) for table in chapter.tables] == [2]
    assert "Table 1. Full." in "".join(chapter.element.xpath("//w:t/text()"))


def test_a_users_text_stays_text_and_an_edited_chapter_is_kept(recruitment, tmp_path):
    odd = '=HYPERLINK("x") <b>\x07'
    data = bb.Dataset(odd, recruitment.data, recruitment.data.sources, Notes(credits=[odd]))
    fit = bb.Fit(recruitment.idata, recruitment.spec, data, recruitment.summary())
    (tmp_path / "chapter.docx").write_text("my edits")
    chapter = docx.Document(bb.export(fit, tmp_path))
    assert (tmp_path / "superseded" / "1" / "chapter.docx").read_text() == "my edits"
    assert odd[:-1] in " ".join(chapter.element.xpath("//w:t/text()"))
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "tables.xlsx")["Contents"]]
    assert [c.data_type for c in cells if str(c.value).startswith(odd[:-1])] == ["s"]


def test_a_check_of_another_fit_or_an_unconverged_fit_is_refused(
    recruitment, consumption, unconverged, tmp_path
):
    with pytest.raises(bb.NotConvergedError):
        bb.export(unconverged, tmp_path)
    with pytest.raises(bb.InputError, match="another fit"):
        bb.export(recruitment, tmp_path, checks=[a_check(consumption)])
    replace(a_check(consumption), figures={"level": 0.5}).save(tmp_path / "risk")
    (saved,) = saved_checks(tmp_path, consumption)
    assert (saved.passed, saved.sentence, saved.figures) == (False, "It is 6%.", {"level": 0.5})
    with pytest.raises(bb.InputError, match="another fit"):
        saved_checks(tmp_path, recruitment)
    (tmp_path / "risk" / "check.json").write_text(json.dumps([1]))
    with pytest.raises(bb.InputError, match="Run `check risk` again"):
        saved_checks(tmp_path, consumption)
