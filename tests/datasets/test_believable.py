"""Data that are well formed but wrong."""

from pathlib import Path

import pandas as pd
import pytest
import spoiling

import bayes_barents as bb
from bayes_barents.reporting.frame import alerts_of

SLIPS = Path(__file__).parents[1] / "fixtures" / "slips"
DOCS = Path(__file__).parents[2] / "docs" / "tutorial"
TUTORIAL = next(DOCS.rglob("SuperIndividualsData.txt"))
OCTOBER = {
    "dataset.toml": 'base = "example"',
    (SURVEY := TUTORIAL.relative_to(DOCS).as_posix()): TUTORIAL.read_text(),
    "capelin_catch.csv": "year,season,catch_kt\n2031,winter,55",
}
# What each folder's problems must say, and the maturing biomass of 2031 if it is to be read.
OUTCOMES = {
    "age3-lost": ("warning", "no fish at age 3, between ages 2 and 4"),
    "ages-from-0": ("warning", "411 billion fish at age 0", "12.9 cm at age 1"),
    "all-zero-survey-year": ("error", "(2031): is 0 at every age"),
    "catch-two-years-missing": ("warning", "capelin_catch lacks 2031–2032"),
    "cod-div10": ("warning", "150 kt of immature cod, after 1,560 kt"),
    "coverage-wrong-year": ("warning", "(2032): is not used, since that year has no survey"),
    "one-survey-table": (549, "states no unit"),
    "open-length-class": (549, "open class '20+'", "20.25 cm"),
    "revised-maturing-ignored": ("warning", "scale the fish above 14 cm to it"),
    "russian-biomass": (549,),
    "spawning-survey-x10": ("warning", "4,000 kt in the spawning survey, more than the 549 kt"),
    "stox2-by-sex": (549, "by sex that add up to 2.00 times"),
    "stox2-herring": ("error", "'sild', not capelin"),
    "stox2-one-stratum": (549, "only the stratum '1'"),
    "survey-unread-out": ("warning", "BESS2031.out: is not read"),
    "survey-unread-subfolder": ("warning", "survey/StoX_2031.txt, which is not read"),
    "total-as-maturing": ("warning", "2,250 kt above 14 cm, and the whole stock"),
    "year-transposed": ("warning", "replaces the base's 1,690 kt", "2031 has no survey"),
}


def said(problems):
    return " ".join(map(str, problems))


@pytest.mark.parametrize("name", OUTCOMES)
def test_a_slip_is_named(name):
    check, (verdict, *words) = bb.check_data(SLIPS / name), OUTCOMES[name]
    assert bool(check.errors) == (verdict == "error")
    assert [one for one in words if one not in said(check.errors or check.warnings)] == []
    if isinstance(verdict, int):
        last = check.readable["capelin_maturing"].iloc[-1]
        assert (last.year, round(last.biomass_kt)) == (2031, verdict)


def test_settings_in_capitals_are_not_passed_over():
    folder = SLIPS / "toml-upper-case"
    if (folder / "dataset.toml").exists():
        pytest.skip("this file system takes no notice of capitals")
    with pytest.raises(bb.InputError, match=r"rename it dataset\.toml"):
        bb.check_data(folder)


def test_the_tutorials_data_have_only_the_warning_that_it_tells_of(checked):
    check = checked(OCTOBER)
    assert "the data have no cod for 2032" in str(*check.problems)
    assert check.advice_year == 2032
    assert [one[:4] for one in check.files] == [
        (SURVEY, "capelin_survey", (2031,), ()),
        ("capelin_catch.csv", "capelin_catch", (2031,), ()),
    ]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (
            "capelin_at_age",
            "year,1,2,3,4\n2019,900,93,24,1\n2031,2200,93,24,1",
            "no earlier survey has more than 975",
        ),
        ("planned_catch", "year,catch_kt\n2032,600", "more than the 549 kt"),
        ("planned_catch", "year,catch_kt\n2030,60", "has a record of that winter"),
        ("planned_catch", "year,catch_kt\n2033,60", "not used in the advice, which is for 2032"),
        ("capelin_spawning_survey", "year,biomass_kt\n2031,43", "under a tenth of the 974 kt"),
        ("capelin_maturing", "year,biomass_kt,cv\n2031,549,0.02", "a CV of 0.02"),
        ("capelin_maturing", "year,biomass_kt,cv\n2031,549,1.5", "a CV of 1.5"),
        (
            "capelin_age_correlation",
            "year,age,other_age,correlation\n2031,2,3,.5",
            "no survey with CVs",
        ),
        (
            "capelin_age_correlation",
            "year,age,other_age,correlation\n2030,1,2,0.9\n2030,2,3,0.9\n2030,1,3,-0.9",
            "cannot all hold",
        ),
        ("cod_at_age", "year,N3,N4,W3,W4,Mat3,Mat4\n2032,0,400,.3,.8,0,.6", "no cod at age 3"),
    ],
)
def test_a_table_is_held_against_the_others(checked, name, text, words):
    assert words in said(checked(OCTOBER | {f"{name}.csv": text}).problems)


def test_a_survey_after_a_gap_is_held_against_the_last_one_and_the_record(checked):
    files = {"dataset.toml": 'base = "example"', "maturing.csv": "year,biomass_kt\n2033,5490"}
    found = said(checked(files).problems)
    assert "the data have none of 2031–2032" in found
    assert "5,490 kt above 14 cm, after 974 kt in 2030" in found
    files["maturing.csv"] += "\n2032,2000"
    assert "more than any earlier survey" in said(checked(files).problems)


def test_a_low_coverage_explains_a_low_survey(checked):
    files = {"dataset.toml": 'base = "example"', "survey.csv": "year,1,2,3,4\n2031,80,12,4,0.3"}
    assert "That is 7% of them" in said(checked(files).problems)
    covered = files | {"coverage.csv": "year,covered_fraction\n2031,0.4"}
    assert "of them" not in said(checked(covered).problems)


@pytest.mark.parametrize("factor", [10, 0.1])
@pytest.mark.parametrize("year", [2019, 2023])
def test_a_real_survey_that_is_ten_times_off_is_caught(public, year, factor):
    """2019 is the last survey by length, and 2023 the last of all."""
    columns = {"capelin_at_age": "number_billions", "capelin_maturing": "biomass_kt"}
    columns = {"capelin_survey": "number_billions"} if year == 2019 else columns
    tables = {name: public[name].query(f"year <= {year}") for name in columns}
    for name, column in columns.items():
        tables[name].loc[tables[name].year == year, column] *= factor
    if year == 2023:
        tables["survey_coverage"] = public["survey_coverage"]
    problems = [p for p in bb.check_data(tables).problems if p.years == (year,)]
    assert "% of them, where" in said(problems)


def test_the_check_leads_with_the_users_files_and_ends_with_the_base(
    public, folder_of, command, tmp_path
):
    files = {
        "dataset.toml": 'base = "public"',
        "survey.csv": "Year,1,2,3,4,Maturing (kt)\n2024,580,190,130,110,5340",
        "catch.csv": "Year,Catch (kt)\n2023,61\n2024,189",
        "figure.png": "",
    }
    result = command("data", "check", folder_of(files), "--out", tmp_path / "out")
    order = [
        "catch.csv   capelin_catch     2024  2023",
        "Not read: figure.png",
        "The last survey is of 2024, with 5,340 kt above 14 cm, so the advice will be for 2025.",
        "Warning: survey.csv",
        "Older warnings, from the base",
        "Warning: cap.dat",
    ]
    places = [result.stdout.index(words) for words in order]
    assert (result.returncode, places) == (0, sorted(places))


def test_data_that_are_hard_to_believe_head_the_report_and_the_sheet(
    captool, on_other_data, tmp_path
):
    survey = captool.data["capelin_survey"]
    survey.loc[survey.year == 2030, "number_billions"] *= 5
    fit = on_other_data(captool, capelin_survey=survey)
    assert "UNUSUAL" not in said(alerts_of(captool))
    assert alerts_of(fit)[0].startswith("UNUSUAL DATA. The survey of 2030 has 4,870 kt above 14 cm")
    sheet = bb.write_advice(fit, bb.advise(fit), tmp_path).read_text(encoding="utf-8")
    assert sheet.count("and 465 billion fish of age 2") == 1
    assert sheet.index("UNUSUAL DATA") < sheet.index("Stock development and outlook")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("year-transposed", "The data have figures for later years than the last survey, of 2030"),
        ("survey-unread-out", "An input file was not read"),
    ],
)
def test_a_survey_that_may_be_missing_heads_the_report(captool, name, words):
    fit = bb.Fit(
        captool.idata, captool.spec, bb.check_data(SLIPS / name).dataset(), captool.summary()
    )
    assert words in alerts_of(fit)[1]


def cannot_be_caught(trials):
    """As docs/data.md lists it."""
    is_threefold = trials.slip.str.fullmatch(r"(number_billions|cv) × (3|0.333)")
    of_the_whole = trials.table.isin(["capelin_survey", "capelin_maturing"])
    is_small = (trials.advice_kt - trials.right_kt).abs() < 0.05 * trials.maturing_kt
    return of_the_whole & is_threefold.where(trials.kind == "factor", is_small)


@pytest.mark.slow
@pytest.mark.parametrize("share", [0.3, pytest.param(1, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("form", spoiling.FORMS)
def test_a_spoilt_input_is_caught_or_barely_moves_the_advice(captool, form, share):
    trials, clean = spoiling.trials(captool.data, 2021, form, captool, seed=0, share=share)
    assert not clean.problems
    assert trials.right_kt[0] > 100
    pd.testing.assert_frame_equal(trials[trials.is_missed & ~cannot_be_caught(trials)], trials[:0])


@pytest.mark.parametrize("name", ["survey_indices", "covariates"])
@pytest.mark.parametrize(("last", "count"), [(9, 0), (90, 1)])
def test_a_wild_last_value_of_a_users_series_is_named(name, last, count):
    table = pd.DataFrame(
        {"year": range(2024, 2031), "series": "a", "value": [3, 5, 2, 8, 6, 4, last]}
    )
    assert len(bb.check_data({name: table}).warnings) == count
