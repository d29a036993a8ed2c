import os
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.formatting import interval, number, percent, signed, year_ranges
from bayes_barents.reporting.sections.advice import advice_sentence
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.reporting.summary import summary
from bayes_barents.runtime.files import write_csv

MARKUP = '<img src=x onerror="document.title=1"><b>bold</b> & $x^$'


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if not program and not os.environ.get("BAYES_BARENTS_REQUIRE_BROWSER"):
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )


def opened(browser, path, width=1280):
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    faults = []
    page.on("request", lambda r: r.url.startswith(("data:", path.as_uri())) or faults.append(r.url))
    page.on("console", lambda message: faults.append(message.text))
    page.goto(path.as_uri())
    assert faults == []
    return page


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.parametrize("name", ["report.html", "consumption/advice.html"])
def test_the_page_opens_offline_and_fits_the_screen(browser, run_folder, name, width):
    page = opened(browser, run_folder / name, width)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    images = page.evaluate("[...document.images].map(i => [i.naturalWidth, i.width, i.alt])")
    assert images
    assert all(natural > 0 and shown > 0.7 * natural and alt for natural, shown, alt in images)
    advice = page.locator("li").first
    assert advice.inner_text().startswith("The advice for 1993")
    assert advice.bounding_box()["y"] < 400


def test_the_advice_sheet_is_one_page_and_says_that_its_data_are_simulated(
    browser, assessment_folder
):
    page = opened(browser, assessment_folder / "advice.html", 360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("img").count() == 4
    assert page.locator(".alert").first.inner_text().startswith("SIMULATED DATA")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1


def test_a_sheet_with_many_options_and_warnings_is_still_one_page(browser, assessment, tmp_path):
    warnings = [f"a.csv, row 1 ({year}): is far off{', and more' * 20}." for year in (2029, 2030)]
    notes = assessment.data.notes._replace(warnings=warnings)
    data = bb.Dataset("example", assessment.data, assessment.data.sources, notes)
    fit = bb.Fit(assessment.idata, assessment.spec, data, assessment.summary())
    advice = bb.advise(fit, [200, 100, 150, 400], catches=range(25, 400, 25), projections=5000)
    page = opened(browser, bb.write_advice(fit, advice, tmp_path))
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1


def test_an_assessment_leads_a_report_with_the_only_advice(assessment, consumption, recruitment):
    sentences = summary(
        [fit_section(assessment), fit_section(consumption), fit_section(recruitment)]
    )
    assert sentences[:-1] == fit_section(assessment).summary
    assert sentences[-1].startswith("Recruitment: Recruitment levels off")
    assert [s[:19] for s in sentences if "The advice for" in s] == ["The advice for 2031"]


def test_later_models_are_named_beside_the_first(consumption, recruitment):
    sentences = summary([fit_section(consumption), fit_section(recruitment)])
    assert sentences[0].startswith("The advice for 1993")
    assert sentences[-1].startswith("Recruitment: ")


def test_the_assessment_marks_assumed_catches_and_a_flat_ogive(assessment):
    def told(fit):
        advice = bb.advise(assessment, projections=3200)
        section = fit_section(fit, advice)
        sheet = [*section.basis(advice), section.sheet_figure(advice).caption]
        return " ".join(sheet), section.findings()[0].contents[1].rows

    idata = assessment.idata.copy(deep=True)
    idata["posterior"]["winter_catch"].values[..., -2] += np.arange(4)[:, None]
    idata["posterior"]["maturation_intensity"].values[:] = np.log(81) / 4 / 7
    sheet, rows = told(bb.Fit(idata, assessment.spec, assessment.data, assessment.summary()))
    assert "Hollow bars are assumed" in sheet
    assert "flat: it takes 7.00 cm" in sheet
    assert [row[0] for row in rows if "assumed" in row[3]] == ["2030"]
    assert not re.search("Hollow|flat", told(assessment)[0])


def test_each_fit_has_every_part_and_the_page_prints(browser, run_folder):
    page = opened(browser, run_folder / "report.html")
    headings = page.locator("h3").all_inner_texts()
    for part in (
        "Acceptance checklist",
        "Prior against posterior",
        "Posterior predictive checks",
        "Sampler diagnostics",
        "Leave-one-out cross-validation",
        "Prior sensitivity",
    ):
        assert headings.count(part) == 11, part
    assert headings.count("Assumptions") == headings.count("Provenance") == 14  # with 3 simulations
    assert "Recruitment: comparison by LOO" in page.locator("h2").all_inner_texts()
    assert page.locator(".lead .alert").count() == 0
    assert page.locator(".alert").count() == 2
    lead = re.sub(r"\n+", "\n", page.locator(".lead").inner_text())
    assert "\nHarvest strategies\nThese capelin catches are not realistic" in lead
    assert "idealised sea\nIDEALISED" in lead
    assert lead.index("The advice") < lead.index("Catch options") < lead.index("\nRecruitment\n")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4, less its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_multspecs_report_has_its_own_parts(browser, run_folder):
    page = opened(browser, run_folder / "predation" / "report.html")
    assert {
        "The paper's three runs",
        "What the data barely inform",
        "Where the capelin went",
        "Observed against predicted stomachs",
        "Scaling against half value",
        "Sensitivity to the migration",
        "Forecast for 1993, whose migration is unknown",
    } <= {*page.locator("h3").all_inner_texts()}
    assert page.locator("img[alt*='flows between the eight areas']").count() == 5
    assert "nor the scaling are independent of that paper" in page.locator("li").nth(1).inner_text()
    assert page.locator("tr", has_text="x1 = +0.5").inner_text().endswith("284")


def test_a_users_text_stays_text(browser, consumption, tmp_path):
    priors = {**consumption.spec.priors}
    priors["temperature"] = replace(priors["temperature"], why=MARKUP)
    idata = consumption.idata.map_over_datasets(
        lambda group: (
            group.assign_coords(area=["=1+1", MARKUP]) if "area" in group.coords else group
        )
    )
    data = bb.Dataset(MARKUP, consumption.data, consumption.data.sources)
    fit = bb.Fit(idata, replace(consumption.spec, priors=priors), data)
    page = opened(browser, bb.report(fit, tmp_path / "report.html"))
    assert page.locator("body").inner_text().count(MARKUP) >= 4
    assert page.locator("b, img[src=x]").count() == 0
    summary = pd.read_csv(fit.save(tmp_path) / "summary.csv").query("variable == 'other_food'")
    assert summary.group.tolist() == ["'=1+1", MARKUP]


def test_negative_numbers_stay_numbers_in_csv(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"text": ["-x", "@y", "+z", "a,b"], "value": -1.5}))
    assert (
        tmp_path / "t.csv"
    ).read_text() == "text,value\n'-x,-1.5\n'@y,-1.5\n'+z,-1.5\n\"a,b\",-1.5\n"


def test_an_unconverged_fit_is_marked_before_any_number(unconverged, tmp_path):
    page = bb.report(unconverged, tmp_path / "report.html").read_text("utf-8")
    assert page.index("NOT CONVERGED") < page.index("Recruitment levels off")


def test_the_report_takes_another_rule_but_not_another_fits_advice(
    consumption, recruitment, tmp_path
):
    advice = bb.advise(consumption, escapement=400, risk=0.5)
    assert (
        f"at most {advice.catch_kt:.0f} kt. That is the largest that leaves a 50%"
        in advice_sentence(advice)
    )
    with pytest.raises(bb.InputError, match="not among"):
        bb.report(recruitment, tmp_path / "report.html", advice=advice)


def test_numbers_round_sensibly():
    values = (1234.5, 999.7, 35.84, 0.04736, -0.5, 0, float("nan"))
    assert [number(v) for v in values] == ["1,230", "1,000", "35.8", "0.0474", "−0.500", "0", "–"]
    assert [interval(35.8, 1017), interval(0.3, 500), interval(-1.9, -0.05)] == [
        "36–1,020",
        "0.3–500",
        "−1.90 to −0.05",
    ]
    assert [interval(3e-9, 13_700), signed(-0.001), signed(-0.01)] == [
        "≈0–13,700",
        "+0.00",
        "−0.01",
    ]
    assert [percent(p) for p in (0, 0.001, 0.5, 0.999, 1)] == ["0%", "<1%", "50%", ">99%", "100%"]
    assert year_ranges([1990, 1984, 1985, 1986]) == "1984–1986 and 1990"


def test_fits_that_could_be_confused_are_named(recruitment, unconverged, command, tmp_path):
    recruitment.save(tmp_path / "long")
    unconverged.save(tmp_path / "short")
    printed = command("report", tmp_path).stdout
    assert "short: NOT CONVERGED" in printed
    assert "long: Recruitment levels off at" in printed


@pytest.mark.parametrize(
    "call",
    [
        lambda fit: bb.advise("out/consumption"),
        lambda fit: bb.advise(fit, risk="5%"),
        lambda fit: bb.report("out/consumption", "report.html"),
        lambda fit: bb.compare([fit, fit]),
        lambda fit: bb.fit(fit),
    ],
)
def test_an_argument_of_the_wrong_kind_is_an_input_error(consumption, call):
    with pytest.raises(bb.InputError, match="not a"):
        call(consumption)
