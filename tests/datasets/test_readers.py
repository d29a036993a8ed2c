import gzip
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.datasets.readers.grid import MAX_BYTES
from bayes_barents.datasets.readers.numbers import class_midpoints

MATURING = "capelin_maturing.csv"
SURVEY = "year,length_cm,1,2,weight_g\n2031,14.25,3,4,13\n"


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def entry(path, **keys):
    return "\n".join([f'[[files]]\npath = "{path}"', *(f"{k} = {v}" for k, v in keys.items()), ""])


def test_the_three_samples_read_alike(samples, folder_of):
    stox = (samples / "survey_stox.txt").read_bytes()
    sources = [
        samples / "survey_tidy.csv",
        samples / "survey_excel_norwegian.csv",
        folder_of({"report.txt": stox, "dataset.toml": entry("report.txt", year=2031)}),
        folder_of({"capelin_survey_2031.txt": stox}),
    ]
    expected = pd.read_csv(sources[0]).sort_values(["age", "length_cm"], ignore_index=True)
    for source in sources:
        check = bb.check_data(source)
        assert not check.problems
        survey = check.readable["capelin_survey"]
        pd.testing.assert_frame_equal(survey[expected.columns], expected, check_exact=True)
        assert check.readable["capelin_maturing"].biomass_kt.tolist() == [873.05]


@pytest.mark.parametrize("delimiter", [b"\t", b"; ", b" ;"])
def test_spaces_in_headings_do_not_pass_for_the_delimiter(samples, checked, delimiter):
    content = (samples / "survey_excel_norwegian.csv").read_bytes().replace(b";", delimiter)
    data = checked({"capelin_survey.csv": content}).dataset()
    assert data["capelin_maturing"].biomass_kt.tolist() == [873.05]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("", "", "no column for year"),
        ("TSN(1000)", "", "cut short"),
        ("Variable: Abundance", "Variable: Biomass", "'Variable: Abundance'"),
        ("162035", "161722", "not capelin"),
        ("2250000         -", "2250000          ", "fewer values"),
        ("2         3     Number", "2   Unknown     Number", "no age for 25%"),
    ],
)
def test_a_stox_report_that_would_mislead_is_refused(samples, checked, old, new, cause):
    text = (samples / "survey_stox.txt").read_text().replace(old, new)
    name = "capelin_survey_2031.txt" if old else "capelin_survey.txt"
    assert any(cause in str(error) for error in checked({name: text}).errors)


def test_stox_units_are_those_that_it_states(samples, checked):
    text = (samples / "survey_stox.txt").read_text().replace("(1E3) ", "(1E6) ")
    assert "thousand times too large" in str(checked({"capelin_survey_2031.txt": text}).errors[0])


@pytest.mark.parametrize(
    ("ranges", "midpoints"),
    [
        (["14.0-14.5", "14.0-14.4", "14,5 – 14,9", "14-14.4"], [14.25, 14.25, 14.75, 14.25]),
        (["13-14", "14.0-14.9", "14.00-14.49"], [13.5, 14.5, 14.25]),
        (["30-39", "40-44", "140-144"], [35, 42.5, 142.5]),
        (["10-14", "14-16"], [12, 15]),
    ],
)
def test_length_ranges_give_midpoints(ranges, midpoints):
    assert [*map(class_midpoints(ranges).get, ranges)] == midpoints


@pytest.mark.parametrize(
    "text",
    [
        "year,biomass_t\n2031,1591000",
        "Year;Biomass (1000 tonnes)\n2031;1 591",
        "Year\tBiomass [million tonnes]\n2031\t1.591",
        "year,biomass\n,(t)\n2031,1.591e6",
        'year,biomass_kt,cv\n2031,"1,591",0.2',
        "year,biomass_kt\n-,kt\n2031,1591",
        "year;biomass_kt;cv\n2031;1.591,0;20 %",
        '"year" "biomass_kt"\n"1" 2031 1591',
        ",year,biomass_kt\n0,2031,1591",
        "sep=;\nyear;biomass_kt;comment\n2031;1591;final\n2032;NA;cancelled\nMean;1591;",
        "# made in 2031\nyear | biomass_kt\n2031 | 1591\n\nSource: IMR, 2031\n1) final figures",
    ],
)
def test_units_and_habits_give_the_same_figure(checked, text):
    check = checked({MATURING: text})
    assert not check.problems
    assert check.readable["capelin_maturing"].iloc[:, :2].to_numpy().tolist() == [[2031, 1591]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (MATURING, "year;biomass_kt\n2031;1,591", "row 2, column biomass_kt: '1,591' could"),
        (MATURING, "year;biomass_kt\n2030;9,5\n2031;1.591", "row 3, column biomass_kt: '1.591'"),
        (MATURING, "year,biomass_kt\n2031,873,05", "row 2: has a value under no heading"),
        (MATURING, "year,biomass_kt\n2031,873¹", "'873¹' is not a number"),
        (MATURING, "year,biomass_kt\n2031,87 3", "'87 3' is not a number"),
        (MATURING, "year,biomass_kt\n2031,inf", "'inf' is not a number"),
        (MATURING, "year,biomass_kt\n2030,5\n2O31,873", "row 3, column year: '2O31'"),
        (MATURING, "year,biomass_kt\n2030,5\n2031;873", "row 3, column year"),
        (MATURING, "year,biomass_kt\n2030,5\n,873", "row 3, column year: is empty"),
        (MATURING, "year,biomass_kt\n2031,-999", "If that means missing"),
        (MATURING, "year,biomass_lb\n2031,873", "has no values"),
        (MATURING, "year,biomass_kt,biomass_t\n2031,8,8000", "more than one column for biomass"),
        (MATURING, 'year,biomass_kt,note\n2030,9,"a\n2031,8,b', "row 2: has a quotation mark"),
        (MATURING, "2030,900\nyear,biomass_kt\n2031,873", "row 1: stands above the header"),
        (MATURING, "year,biomass_kt\n2030,9\nyear,biomass_t\n2031,873", "starts a second table"),
        (MATURING, "2030,900\n2031,873", "has no header"),
        (MATURING, "year,biomass_kt\n#REF!,900\n2031,873", "row 2, column year: '#REF!'"),
        (MATURING, "year,biomass_kt\n2030,9\n* 2031,873", "row 3: '* 2031 873' seems to be data"),
        (MATURING, "year biomass_kt\n2030 9\n2031 873 # from AFWG", "seems to be data"),
        ("capelin_catch.csv", "year;season;catch_kt\n2030;all;9\n2031  all  8", "seems to be data"),
        ("capelin_catch.csv", "Catch in tonnes\nyear,winter\n2030,53", "speaks of tonnes"),
        ("capelin_survey.csv", SURVEY.replace(",2,", ",>1,"), "column >1: is not read"),
        (
            "capelin_survey.csv",
            "year,length_cm,1,2,weight_g,total\n2031,14.25,,,13,25",
            "none at any age",
        ),
        (MATURING, "", "is empty"),
        (MATURING, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "is not text"),
        (MATURING, "year,biomass_kt\n2031,873".encode("utf-16")[:-1], "not whole utf-16"),
        ("capelin_maturing.xls", b"\xd0\xcf\x11\xe0....", "is damaged, has a password"),
        ("capelin_maturing.xlsx", workbook(a=[["year"]])[:900], "is damaged"),
        ("capelin_maturing.rda", gzip.compress(b"year,biomass_kt"), "is damaged"),
        ("capelin_survey.csv", SURVEY.replace(",4,", ",NA,"), "row 2, column 2 (2031): is empty"),
        ("capelin_survey.csv", SURVEY.replace(",2,", ",2x,"), "column 2x: is not read"),
        ("capelin_survey.csv", SURVEY.replace("14.25", "14+"), "holds too many lengths"),
        ("capelin_survey.csv", SURVEY.replace(",13", ","), "column weight_g (2031): is empty"),
        ("capelin_survey.txt", "year length_cm 1 2 weight_g\n2031 14.25 4 13", "fewer values"),
        ("capelin_at_age.csv", "year,1,2,weight_g\n2031,3,4,13", "cannot hold for every age"),
        ("capelin_catch.csv", "year,season,catch_kt\n2031,spring,5", "must be one of winter"),
        ("cod_at_age.csv", "year,3,4\n2031,300,400", "no column for weight_kg and mature"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "bytes",
)
def test_what_could_be_misread_is_refused_by_name(folder_of, name, content, message):
    with pytest.raises(bb.InputError) as raised:
        bb.load_data(folder_of({name: content}))
    assert f"- {name}" in str(raised.value)
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (MATURING, "year,biomass_kt,vc\n2031,873,0.3", "column vc: is not read"),
        (MATURING, "year,biomass\n2031,873", "states no unit"),
        (MATURING, "year,biomass_kt,note\n2031,873,5", "decimal comma split"),
        ("capelin_at_age.csv", "Mean weight (g)\nyear,1,2\n2031,3,9", "speaks of g"),
        (MATURING, "year,biomass_kt\n2030,9\nno survey\n2032,8", "'no survey' is not read"),
        ("capelin_catch.csv", "year,winter\n2030,50\n2031,-", "If there was none, write 0"),
        ("capelin_catch.csv", "year,winter\n2030,50\n2031,70\nSum,150", "gives a total of 150"),
        ("capelin_survey_2032.csv", SURVEY, "ends before 2032"),
        ("capelin_survey.csv", SURVEY.replace("14.25", "14"), "lower ends of classes"),
    ],
)
def test_what_is_passed_over_or_assumed_is_told(folder_of, name, content, message):
    with pytest.warns(bb.DataWarning, match=message):
        bb.load_data(folder_of({name: content}))


@pytest.mark.parametrize(("area", "encoding"), [("Bjørnøya", "cp1252"), ("Восток", "cp1251")])
def test_a_guessed_code_page_is_right_and_told(checked, area, encoding):
    text = f"year;area;length_cm;n_stomachs;total_percent;capelin_percent\n2031;{area};35;9;2,5;1"
    check = checked({"cod_stomachs.csv": text.encode(encoding)})
    assert check.readable["cod_stomachs"].area.tolist() == [area]
    assert area in check.warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        "...1,year,2,3\n1,2031,50,20",
        '"2" "3"\n"2031" 50 20',
        '"year","2","3"\n"1",2031,50,20',
        "year,2,3\n,millions,millions\n2031,50000,20000",
        "year,Age 2,Age 3,Sum (10⁶)\n2031,50000,20000,70000\nTSB (10^3 t),400,300,700",
        "Год;Age 2 (x 1000);Age 3 (млрд)\n2031;5e7;20",
    ],
)
def test_wide_tables_as_r_and_reports_have_them(checked, text):
    check = checked({"capelin_at_age.csv": text})
    assert not check.problems
    table = check.readable["capelin_at_age"]
    assert table.iloc[:, :3].to_numpy().tolist() == [[2031, 2, 50], [2031, 3, 20]]


def test_numbers_in_a_sheet_that_is_not_read_are_told(checked):
    content = workbook(a=[["year", "biomass_kt"], [2030, 50]], more=[[2031, 60]])
    (warning,) = checked({"capelin_maturing.xlsx": content}).problems
    assert "also has numbers in 'more'" in warning.message


def test_dataset_toml_settles_what_a_file_leaves_open(checked):
    settings = entry(
        "f.csv",
        table='"capelin_catch"',
        decimal='","',
        columns='{ Mengde = "catch" }',
        units='{ catch = "million tonnes" }',
        where='{ Art = "lodde" }',
        constants='{ season = "winter" }',
    )
    text = "År;Art;Mengde\n2030;sild;1,500\n2030;lodde;1,123"
    check = checked({"f.csv": text, "dataset.toml": settings})
    assert not check.problems
    assert check.readable["capelin_catch"].to_numpy().tolist() == [[2030, "winter", 1123]]


@pytest.mark.parametrize(
    "text",
    [
        "year,age,number_billions,weight_g,biomass_kt\n2031,2,100,10,n.d.",
        "weight_g,year,age,number_billions,biomass_kt\n10,2031,2,100,n.d.",
    ],
)
def test_a_biomass_beside_the_weights_is_only_a_check_in_any_order(checked, text):
    check = checked({"capelin_at_age.csv": text})
    assert not check.errors
    assert check.readable["capelin_at_age"].weight_g.tolist() == [10]


def test_a_unit_stated_twice_must_agree(checked):
    settings = entry(MATURING, units='{ biomass = "t" }')
    check = checked({MATURING: "year,biomass_kt\n2031,8000", "dataset.toml": settings})
    assert "in kt by its name, and in t by dataset.toml" in check.errors[0].message


def test_cod_matrices_join_though_they_end_in_different_years(checked):
    files = {
        "n.csv": "Year,age3,age4,plusgroup,TOTAL\n2030,400000,200000,100000,700000\n",
        "w.csv": "Year,3,4,5+\n2030,0.5,1,3\n2031,0.6,1.1,3\n",
        "m.dat": "maturity\n1 6\n2030 2030\n3 5\n2\n0 0.25 0.9\n",
        "dataset.toml": "".join(
            entry(path, table='"cod_at_age"', column=f'"{column}"')
            for path, column in [
                ("n.csv", "number_thousands"),
                ("w.csv", "weight_kg"),
                ("m.dat", "mature_fraction"),
            ]
        ),
    }
    check = checked(files)
    assert [(p.file, p.years) for p in check.problems] == [("w.csv", (2031,))]
    assert check.readable["cod_at_age"].age.tolist() == [3, 4, 5]
    assert check.readable["cod_immature"].biomass_kt.tolist() == [200 + 150 + 30]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("1\n0.1 0.2\n-1 0.4", [0.1, 0.2, 0.4]),
        ("1\n0.1\n0.2\n0.3\tNA", [0.1, 0.2, 0.3]),
        ("2\n0,1 0,2", [0.1, 0.2, 0.1, 0.2]),
        ("3\n0.15", [0.15] * 4),
        ("5\n0.1\n0.3", [0.1, 0.1, 0.3, 0.3]),
        ("1\n0.1 0.2", "calls for 2 rows of values, and 1 follow"),
        ("1\n0.1 0.2\n0.1 0.2\n0.1 0.2", "and 3 follow"),
        ("1\n0.1 0.2 0.3\n0.4", "does not have the 2 values"),
        ("4\n0.1", "code 4"),
        ("3\n0.1\nMore\n2030 2031", "starts more data"),
    ],
)
def test_lowestoft_codes(checked, body, expected):
    text = f"\nof no interest\n2030 2031\n2 3\n{body}\n"
    settings = entry("nm.dat", table='"herring_at_age"', column='"m"')
    check = checked({"nm.dat": text, "dataset.toml": settings})
    if isinstance(expected, str):
        assert expected in check.errors[0].message
    else:
        assert check.dataset()["herring_at_age"].m.tolist() == expected


def test_a_lowestoft_survey_is_divided_by_effort(checked):
    fleets = "Bar\n2030 2031\n1 1 0.4 0.4\n2 2\n4 10\n1 NA\nMay 2\n2031 2031\n1 1 0 1\n3 4\n2 0 6\n"
    table = checked({"herring_survey.dat": f"title\n102\n{fleets}"}).dataset()["herring_survey"]
    assert table.to_numpy().tolist() == [
        [2030, "Bar", 2, 2.5],
        [2031, "May 2", 3, 0],
        [2031, "May 2", 4, 3],
    ]


def test_a_workbook_is_read_as_it_shows(checked):
    head = ["year", "area", "length_cm", "n_stomachs", "total_percent", "capelin_percent"]
    content = workbook(
        {"E2": "0.0%", "F2": '0.0"%"'},
        about=[["Made in 2031"]],
        data=[head, [2031, 4, 35, 9, 0.023, 1.5]],
    )
    table = checked({"cod_stomachs.xlsx": content}).dataset()["cod_stomachs"]
    assert table.iloc[0, :6].tolist() == [2031, "4", 35, 9, 2.3, 1.5]


def test_a_formula_without_its_result_is_not_an_empty_cell(checked):
    rows = [["year", "length_cm", 1, 2, "weight_g"], [2031, 14.25, 3, "=2*2", 13]]
    (error,) = checked({"capelin_survey.xlsx": workbook(a=rows)}).errors
    assert (error.rows, error.column) == ((2,), "2")
    assert "no saved result" in error.message


def test_one_of_several_sheets_must_be_named(checked):
    sheets = {name: [["year", "biomass_kt"], [2031, kt]] for name, kt in [("a", 50), ("b", 60)]}
    files = {"capelin_maturing.xlsx": workbook(**sheets)}
    assert "each of 'a' and 'b'" in checked(files).errors[0].message
    files["dataset.toml"] = entry("capelin_maturing.xlsx", sheet='"B"')
    assert checked(files).dataset()["capelin_maturing"].biomass_kt.tolist() == [60]


def test_a_file_past_the_limit_is_refused_also_when_packed(folder_of):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(MAX_BYTES + 1))
    folder = folder_of(
        {
            "cod_at_age.xlsx": packed.getvalue(),
            "capelin_catch.rda": gzip.compress(bytes(MAX_BYTES + 1), 1),
        }
    )
    with (folder / MATURING).open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    errors = bb.check_data(folder).errors
    assert ["over the limit of 50 MB" in error.message for error in errors] == [True] * 3
