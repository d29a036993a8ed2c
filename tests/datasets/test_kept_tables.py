"""Tables as a working group keeps them, against the tidy tables that they stand for."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text
from scipy import stats

import bayes_barents as bb
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.datasets.translations import TRANSLATIONS

AT_AGE = [[2030, 1, 128], [2030, 2, 65], [2031, 1, 410], [2031, 2, 95]]
MATURING = [[2030, 400], [2031, 549]]


def values(check, table, *columns):
    return check.dataset()[table][[*columns]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("survey.csv", "Year,Age1,Age2,MaturingBiomass (kt)\n2030,128,65,400\n2031,410,95,549"),
        (
            "capelin_at_age.csv",
            "Year,1,2,Sum,Total biomass (t),Maturing biomass (t)\n"
            "2030,128,65,193,9e5,4e5\n2031,410,95,505,2e6,549000",
        ),
        (
            "tokt.csv",
            "År;Alder 1 (mill);Alder 2 (mill);Modnende biomasse (1000 tonn)\n"
            "2030;128 000;65 000;400,0\n2031;410 000;95 000;549,0",
        ),
        (
            "Съёмка.csv",
            "Год;Численность, млрд экз.;;Созревающий запас, тыс. т\n;1;2;\n"
            "2030;128;65;400\n2031;410;95;549",
        ),
        ("survey.txt", "Age 2030 2031\n1 128 410\n2 65 95\nmaturing_kt 400 549"),
        (
            "survey.csv",
            "Table 2. Capelin\n,Unit,2031,2030\nAge 1,billions,410,128\n"
            "Age 2,millions,95000,65000\nMaturing biomass,kt,549,400\nSource: the survey's report",
        ),
        ("survey.csv", "Age,2030.0,2031.0,Note\n1,128,410,poor\n2,65,95,\nmaturing_kt,400,549,"),
        ("survey.txt", "year N1 N2 maturing_kt\n1 2030 128 65 400\n2 2031 410 95 549"),
    ],
)
def test_numbers_and_biomass_side_by_side(checked, name, text):
    check = checked({name: text})
    assert values(check, "capelin_at_age", "year", "age", "number_billions") == AT_AGE
    assert values(check, "capelin_maturing", "year", "biomass_kt") == MATURING
    assert not check.problems


@pytest.mark.parametrize(
    "text",
    [
        "year,age,number_billions,biomass_kt\n2031,1,400,1000\n2031,2,100,900",
        "year,N1,N2,B1,B2\n2031,400,100,1000,900",
        "year,Age1 number,Age1 weight (g),Age2 number,Age2 weight (g)\n2031,400,2.5,100,9",
        "Year,Numbers (10^9),,,Biomass (t),,\n,1,2,Total,1,2,Total\n2031,400,100,500,1e6,9e5,19e5",
    ],
)
def test_a_biomass_by_age_gives_the_weights(checked, text):
    check = checked({"survey.csv": text})
    assert values(check, "capelin_at_age", "number_billions", "weight_g") == [[400, 2.5], [100, 9]]
    assert not check.problems


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Year,Catch (t)\n2031,55000", {"all": 55}),
        ("Year,Norway,Russia,Others,Total\n2031,33,22,-,55", {"all": 55}),
        ("Год;Норвегия, т;Россия, т\n2031;33000;22000", {"all": 55}),
        ("year,country,catch_kt\n2031,Norway,33\n2031,EU,22\n2031,All countries,55", {"all": 55}),
        ("year,land,vinter,høst\n2031,Norge,33,1\n2031,Russland,22,0", {"winter": 55, "autumn": 1}),
        ("year,season,Norway,Russia\n2031,winter,33,22", {"winter": 55}),
        ("Year,2030,2031\nSeason,winter,autumn\nCatch (kt),20,55", {"winter": 20, "autumn": 55}),
        ("Autumn,2031\nNorway,33\nRussia,22", {"autumn": 55}),
        ("Capelin,2031\nyear,season,catch_t\n2031,winter,55000", {"winter": 55}),
        (
            "Year,Winter,,Summer,,\n,Norway,Russia,Norway,Russia,Total\n2031,33,22,0,0,55",
            {"winter": 55, "summer": 0, "all": 55},
        ),
        ("Catch (t),2031\nNorway,33000\nRussia,22000", {"all": 55}),
        ("season,country,2031\nwinter,Norway,33\nwinter,Russia,22", {"winter": 55}),
        (
            "Year,Winter,,,Summer-Autumn,,,Total\n,Norway,Russia,Total,Norway,Russia,Total,\n"
            "2031,33,22,55,4,1,5,60",
            {"winter": 55, "summer+autumn": 5, "all": 60},
        ),
    ],
)
def test_catch_by_country(checked, text, expected):
    check = checked({"catch.csv": text})
    assert dict(values(check, "capelin_catch", "season", "catch_kt")) == expected
    assert not [problem for problem in check.problems if problem.column != "value"]


@pytest.mark.parametrize(
    ("name", "text", "severity", "words"),
    [
        ("catch.csv", "Year,Norway,Russia,Total\n2031,33,12,55", "warning", "add up to 45"),
        ("catch.csv", "year,land,catch_kt\n2031,Norge,3\n2031,TAC,7", "warning", "'TAC', which"),
        (
            "catch.csv",
            "year,land,catch_kt\n2031,Norge,3\n2031,EU,2\n2031,Both,5",
            "error",
            "sum of",
        ),
        (
            "survey.csv",
            "Biomass,2030,2031\nAge 1,800,900\nAge 2,600,700",
            "error",
            "no column for age",
        ),
        ("catch.csv", "Year,Norway,Russia\n2031,33,", "warning", "counted as 0"),
        ("catch.csv", "Year,Norway,Russia,TAC\n2031,33,22,70", "error", "TAC: is not read"),
        ("catch.csv", "Year,Norway,Russia\n2031,33,-9", "error", "at least 0"),
        ("catch.csv", "year,country,catch_kt\n2031,Norway,3\n2031,Norge,3", "error", "twice"),
        ("catch.csv", "Catch in tonnes\nYear,Norway,Russia\n2031,330,220", "error", "speaks of"),
        ("survey.csv", "Year,1,2,Biomass\n2031,410,95,2252", "error", "whole stock"),
        ("survey.csv", "Year,Biomass (kt)\n2031,2252", "error", "Maturing biomass (kt)"),
        ("cod.csv", "Year,Biomass (kt)\n2031,2252", "error", "Immature biomass (kt)"),
        ("survey.csv", "Year,1,2,TSB,Maturing_kt\n2031,410,95,549,900", "error", "swapped"),
        ("maturing.csv", "Year,Biomass_kt,Low,High\n2031,549,600,800", "error", "outside"),
        ("maturing.csv", "Year,Biomass_kt,Low\n2031,549,400", "error", "only one"),
        ("survey.txt", "a\n1 2\n2030 2031\n1 2\n1\n5 6\n7 8", "error", "Lowestoft"),
        (
            "survey_2031.csv",
            "age,length_cm,number_billions,weight_g\n1,9,400,2.6\n2,12.9,95,8.5\n3,15.3,24,16",
            "warning",
            "If these are means",
        ),
    ],
)
def test_what_could_be_misread_is_named(checked, name, text, severity, words):
    problems = checked({name: text}).problems
    assert [p.severity for p in problems if words in str(p)] == [severity]


def test_one_cv_beside_the_ages_is_that_of_the_biomass(checked):
    data = checked({"survey.csv": "Year,1,2,Maturing (kt),CV\n2031,410,95,549,0.3"}).dataset()
    assert data["capelin_maturing"].cv.tolist() == [0.3]
    assert data["capelin_at_age"].cv.isna().all()


@pytest.mark.parametrize(
    "text",
    ["Revised,2032\nage,number_billions\n1,410\n2,95", ",Young,,Old\nYear,1,2,3\n2031,410,95,"],
)
def test_a_title_is_not_taken_for_headings(checked, text):
    check = checked({"capelin_at_age_2031.csv": text})
    assert values(check, "capelin_at_age", "year", "age", "number_billions") == AT_AGE[2:]


def test_bounds_give_the_cv_of_a_lognormal_with_that_interval(checked):
    error = stats.lognorm(0.3, scale=549_000)
    row = ",".join(f"{value:.1f}" for value in error.ppf([0.5, 0.05, 0.95]))
    text = f"Year,Biomass (t),Low,High\n2031,{row}"
    check = checked({"maturing.csv": text, "spawning_survey.csv": text.replace("2031", "2032")})
    assert check.dataset()["capelin_maturing"].cv[0] == pytest.approx(error.std() / error.mean())
    assert check.dataset()["capelin_spawning_survey"].low_kt[0] == pytest.approx(335.2, abs=0.1)
    assert not check.problems


@pytest.mark.parametrize(("lowest", "highest"), [("<6", "20+"), ("≤6,0", ">20"), ("<=6", "≥20 cm")])
def test_an_open_class_is_one_more_class(checked, lowest, highest):
    rows = f"{lowest};5;0,5\n6,0-6,5;9;0,7\n19,5-20,0;2;38\n{highest};1;40"
    check = checked({"survey_2031.csv": f"length_cm;2;weight_g\n{rows}"})
    assert check.dataset()["capelin_survey"].length_cm.tolist() == [5.75, 6.25, 19.75, 20.25]
    assert ["open class" in warning.message for warning in check.warnings] == [True, True]


def as_xlsx(sheets):
    book, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def as_xls(sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for at, value in enumerate(row):
                sheet.write(number, at, value)
    book.save(content)
    return content.getvalue()


def as_ods(sheets):
    book, content = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := odf_table.Table(name=name))
        for row in rows:
            sheet.addElement(line := odf_table.TableRow())
            for value in row:
                is_text = isinstance(value, str)
                kind = (
                    {"valuetype": "string"} if is_text else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := odf_table.TableCell(**kind))
                cell.addElement(odf_text.P(text=value if is_text else "as shown"))
            line.addElement(odf_table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(rest := odf_table.TableRow(numberrowsrepeated=1_048_000))
        rest.addElement(odf_table.TableCell(numbercolumnsrepeated=16_384))
    book.save(content)
    return content.getvalue()


WORKBOOKS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}
SHEETS = {
    "Notes": [["Updated in October", 2031], ["Year", "Age 1", "Age 2", "are in billions"]],
    "Numbers": [["Year", 1, 2], [2030, 128, 65], [2031, 410, 95]],
    "Biomass": [["Year", "Maturing biomass (kt)"], *MATURING],
}


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbook_may_start_with_notes(checked, kind):
    check = checked({f"survey.{kind}": WORKBOOKS[kind](SHEETS)})
    assert values(check, "capelin_at_age", "year", "age", "number_billions") == AT_AGE
    assert values(check, "capelin_maturing", "year", "biomass_kt") == MATURING
    assert not check.problems


def test_sheets_that_are_named_for_their_columns_make_one_table(checked):
    years = ["Alder", 2031, 2032]
    sheets = {
        "Antall (1000)": [years, [3, 6e5, 5e5], [4, 4e5, 4e5]],
        "Weights": [years, [3, 0.3, 0.4], [4, 0.8, 0.7]],
        "Modning": [years, [3, 0, 0], [4, 0.6, 0.7]],
    }
    check = checked({"torsk.ods": as_ods(sheets)})
    assert check.dataset()["cod_at_age"].iloc[-1, :5].tolist() == [2032, 4, 400, 0.7, 0.7]
    assert not check.problems


def test_an_xls_error_does_not_pass_for_its_code_nor_a_percentage_for_its_fraction(checked):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for at, value in enumerate(["year", "biomass_kt", "cv_percent"]):
        sheet.write(0, at, value)
    for number, year in enumerate([2030, 2031], start=1):
        sheet.write(number, 0, year)
    sheet.write(1, 1, 549)
    sheet.write(1, 2, 0.2, xlwt.easyxf(num_format_str="0%"))
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    book.save(content)
    check = checked({"maturing.xls": content.getvalue()})
    assert "'#DIV/0!' is not a number" in str(*check.errors)
    assert check.readable["capelin_maturing"].cv.tolist() == [0.2]


UNITS = {
    "kt": ("1000 tonn", "тыс. т"),
    "billions": ("mrd", "млрд экз."),
    "millions": ("millioner", "млн шт."),
    "cm": ("cm", "см"),
    "g": ("gram", "г"),
    "kg": ("kg", "кг"),
    "percent": ("prosent", "%"),
}
TRANSLATED = [
    *("capelin_survey", "capelin_at_age", "capelin_maturing", "capelin_spawning_survey"),
    *("survey_coverage", "capelin_catch", "capelin_catch_at_age", "planned_catch"),
    *("cod_at_age", "cod_immature", "cod_stomachs", "cod_consumption"),
]


@pytest.fixture(scope="module")
def example():
    planned = pd.DataFrame({"year": [2031], "catch_kt": 40})
    at_age = pd.DataFrame({"year": [2030], "month": 2, "age": 3, "number_billions": 4.5})
    return bb.load_data({"planned_catch": planned, "capelin_catch_at_age": at_age}, base="example")


@pytest.mark.parametrize("language", [0, 1], ids=["Norwegian", "Russian"])
@pytest.mark.parametrize("name", TRANSLATED)
def test_every_column_has_a_norwegian_and_a_russian_heading(checked, example, name, language):
    def heading(column):
        words = TRANSLATIONS[column.stem][language].split()[0].replace("_", " ").capitalize()
        return f"{words}, {UNITS[column.unit][language]}" if column.unit in UNITS else words

    table = example[name].query("year == year.max()").reset_index(drop=True)
    headed = table.set_axis([*map(heading, SCHEMAS[name].columns)], axis=1)
    text = headed.to_csv(sep="\t", index=False).encode(["cp1252", "cp1251"][language])
    check = checked({f"{name}.txt": text})
    pd.testing.assert_frame_equal(check.dataset()[name], table)
    assert not check.problems


def test_a_lowestoft_file_may_have_comments_and_a_fleet_of_biomass(checked):
    text = (
        "# Made by hand\nSurveys\n102\nEggs # from 2029\n2029 2031\n1 1 0 0\n-1 -1\n"
        "1 500 # 2029\n# none in 2030\n1 -1\n2 900\n"
        "Trawl #1\n2030 2031\n1 1 0.6 0.7\n1 2\n1 5 6\n1 7 8"
    )
    check = checked({"survey_indices.dat": text, "herring_survey.dat": text})
    expected = [[2029, "Eggs", 500], [2031, "Eggs", 450]]
    assert values(check, "survey_indices", "year", "series", "value") == expected
    assert {*check.readable["herring_survey"].fleet} == {"Trawl #1"}
    assert check.readable["herring_survey"]["index"].tolist() == [5, 6, 7, 8]
    assert ["which are not read" in one.message for one in check.problems] == [True, True]


def test_real_lowestoft_files(checked, others_files):
    weights, surveys = (
        (others_files / "lowestoft" / name).read_bytes()
        for name in ("bluewhiting_sw.dat", "mackerel_survey.dat")
    )
    settings = '[[files]]\npath = "sw.dat"\ntable = "herring_at_age"\ncolumn = "weight_kg"'
    files = {"survey_indices.dat": surveys, "herring_survey.dat": surveys}
    data = checked(files | {"sw.dat": weights, "dataset.toml": settings}).dataset()
    table = data["herring_at_age"]
    np.testing.assert_array_equal(table[["year", "age"]].iloc[[0, -1]], [[1981, 1], [2011, 10]])
    assert (len(table), table.weight_kg[0]) == (310, 0.052)
    assert data["survey_indices"].iloc[0, :3].tolist() == [1992, "SSB-egg-based-survey", 4936042]
    assert {*data["herring_survey"].fleet} == {"R-idx(sqrt transf)", "Swept-idx"}
