import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb

CATCH = "year,season,catch_kt\n"
MATURING = "year,biomass_kt\n"
SURVEY = "year,age,length_cm,number_billions,weight_g\n"
STOMACHS = "year,area,length_cm,n_stomachs,total_percent,capelin_percent\n"
COD = "year,age,number_millions,weight_kg,mature_fraction\n"


def found(check):
    return [(p.severity, p.file.removesuffix(".csv"), p.rows, p.column) for p in check.problems]


@pytest.mark.parametrize(
    ("table", "text", "severity", "rows", "column", "words"),
    [
        ("capelin_maturing", MATURING + "2030,9\n2030,9", "error", (2, 3), "year", "same year"),
        ("capelin_maturing", MATURING + "2030,873000", "error", (2,), "biomass_kt", "too large"),
        ("capelin_maturing", MATURING + "2030,2.1\n2031,900", "error", (2,), "biomass_kt", "small"),
        ("capelin_maturing", MATURING + "2030,9\n2031,9", "warning", (3,), "biomass_kt", "repeats"),
        ("capelin_survey", SURVEY + "2030,2,142.5,9,13", "error", (2,), "length_cm", "at most 25"),
        (
            "capelin_survey",
            SURVEY + "2030,2,14.25,9,0.013",
            "error",
            (2,),
            "weight_g",
            "impossible",
        ),
        ("capelin_survey", SURVEY + "2030,2,14.25,9,40", "warning", (2,), "weight_g", "unlikely"),
        (
            "capelin_survey",
            SURVEY + "2030,2,14.25,9e3,9",
            "error",
            (2,),
            "number_billions",
            "large",
        ),
        (
            "capelin_catch",
            CATCH + "2030,all,90\n2030,winter,120",
            "error",
            (2, 3),
            "catch_kt",
            "all",
        ),
        ("capelin_catch", CATCH + "2030,all,0.3", "warning", (2,), "catch_kt", "too small"),
        (
            "capelin_catch",
            CATCH + "".join(f"203{n},all,1.{n}\n" for n in range(5)),
            "error",
            (2, 3, 4, 5, 6),
            "catch_kt",
            "too small",
        ),
        ("capelin_at_age", "year,2,3,sum\n2030,9,5,19", "warning", (2,), "sum", "not the sum"),
        ("capelin_at_age", "year,2,3,4\n2030,9,5,1\n2031,8,60,1", "warning", (3,), "3", "cohort"),
        (
            "capelin_at_age",
            "year,1,2,3\n2030,9,5,1\n2031,9,5,1",
            "warning",
            (3,),
            "1, 2 and 3",
            "repeats",
        ),
        ("cod_stomachs", STOMACHS + "2030,a,35,9,1,2", "error", (2,), "capelin_percent", "swapped"),
        (
            "cod_stomachs",
            STOMACHS + "2030,east,35,9,2,1\n2030,east,45,9,2,1\n2031,East,35,9,3,1",
            "warning",
            (4,),
            "area",
            "different areas",
        ),
        (
            "cod_stomach_means",
            "year,month,area,n,capelin_g\n"
            + "\n".join(f"2030,{2 + n // 4},{2 + n % 4},50,0.0{n + 1}" for n in range(8)),
            "warning",
            tuple(range(2, 10)),
            "capelin_g",
            "in kg",
        ),
        ("cod_at_age", COD + "2030,3,500,300,0.9", "error", (2,), "weight_kg", "too large"),
        ("cod_at_age", COD + "2030,3,500,1,90", "error", (2,), "mature_fraction", "at most 1"),
        (
            "cod_at_age",
            COD + "2030,3,500,1,0\n2030,5,50,4,1",
            "warning",
            (2, 3),
            "number_millions",
            "gives no cod_immature",
        ),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_fault_is_found_at_its_place(checked, table, text, severity, rows, column, words):
    check = checked({f"{table}.csv": text})
    assert found(check) == [(severity, table, rows, column)]
    assert words in check.problems[0].message


@pytest.mark.parametrize(("catch", "expected"), [(400, []), (600, ["warning"]), (3000, ["error"])])
def test_a_catch_is_held_against_the_survey_before_it(checked, catch, expected):
    files = {
        "capelin_maturing.csv": MATURING + "2030,500\n2031,1900",
        "capelin_catch.csv": f"{CATCH}2031,winter,{catch}",
    }
    assert [problem.severity for problem in checked(files).problems] == expected


def test_all_problems_come_at_once(checked):
    files = {
        "capelin_maturing.csv": MATURING + "2028,x\n2029,-5\n2030,9\n2031,9",
        "capelin_catch.csv": CATCH + "2030,vår,1\n20.5,winter,9",
        "cod_immature.csv": "",
    }
    assert found(checked(files)) == [
        ("error", "capelin_catch", (2,), "season"),
        ("error", "capelin_catch", (3,), "year"),
        ("error", "capelin_catch", (3,), "year"),
        ("error", "capelin_maturing", (2,), "biomass_kt"),
        ("error", "capelin_maturing", (3,), "biomass_kt"),
        ("error", "cod_immature", (), ""),
        ("warning", "capelin_maturing", (5,), "biomass_kt"),
    ]


def test_zeros_gaps_and_uneven_series_pass_unharmed(checked):
    files = {
        "capelin_catch.csv": CATCH + "2027,winter,0\n2028,winter,0\n2029,winter,\n2031,winter,70",
        "capelin_maturing.csv": MATURING + "2020,500\n2026,90",
        "capelin_survey.csv": SURVEY + "2031,2,14.25,9,13\n2031,3,14.25,0,",
        "stock_recruitment.csv": "year,spawning_biomass_kt,recruits_billions\n2020,30,0\n2024,90,5",
    }
    check = checked(files)
    assert not check.problems
    data = check.dataset()
    assert data["capelin_catch"].set_index("year").catch_kt.to_dict() == {
        2027: 0,
        2028: 0,
        2031: 70,
    }
    assert data["capelin_maturing"].biomass_kt.tolist() == [500, 90, 117]
    assert data["capelin_at_age"].number_billions.tolist() == [9, 0]
    assert data["stock_recruitment"].recruits_billions.tolist() == [0, 5]


def test_areas_and_sexes_add_up_but_not_with_their_total():
    rows = pd.DataFrame(
        {"sex": ["F", "male", "f"], "area": ["a", "a", "b"], "number_billions": [1, 2, 3]}
    ).assign(year=2030, age=2, length_cm=14.25, weight_g=[10, 13, 14], cv=0.3)
    data = bb.load_data({"capelin_survey": rows})
    assert data["capelin_maturing"].to_numpy().tolist() == [[2030, 78, 0.3]]
    assert data["capelin_at_age"].to_numpy().tolist() == [[2030, 2, 6, 13, 14.25, 0.3]]
    with pytest.raises(bb.InputError, match="would count twice"):
        bb.load_data({"capelin_survey": rows.assign(area=["a", "a", None])})


@pytest.mark.parametrize(("areas", "fish"), [("N S B", [10, 20, 30]), ("N All", [10, 30])])
def test_an_area_that_is_the_total_is_refused(areas, fish):
    rows = pd.DataFrame({"area": areas.split(), "number_billions": fish})
    with pytest.raises(bb.InputError, match="seems the total"):
        bb.load_data(
            {"capelin_survey": rows.assign(year=2030, age=2, length_cm=14.25, weight_g=13)}
        )


def test_a_year_that_stands_one_length_class_off_is_found():
    index = pd.MultiIndex.from_product([range(2020, 2026), [12.25, 13.25, 14.25]])
    rows = index.to_frame(index=False, name=["year", "length_cm"])
    true_length = rows.length_cm - 0.5 * (rows.year == 2023)
    rows = rows.assign(
        age=2, number_billions=rows.index + 1, weight_g=13 * (true_length / 14) ** 3.5
    )
    (warning,) = bb.check_data({"capelin_survey": rows}).problems
    assert (warning.years, warning.column) == ((2023,), "weight_g")


def test_a_summary_that_disagrees_with_its_detail_is_told(checked):
    files = {
        "capelin_survey.csv": SURVEY + "2030,2,14.25,9,13",
        "capelin_maturing.csv": MATURING + "2030,150",
    }
    check = checked(files)
    assert "capelin_survey adds up to 117" in check.warnings[0].message
    assert check.dataset()["capelin_maturing"].biomass_kt.tolist() == [150]


@pytest.mark.parametrize("shift", [0, 3, 9])
def test_months_in_the_wrong_columns_are_found(shift):
    rng = np.random.default_rng(0)
    months = 4 - np.cos((np.arange(12) - 2) * np.pi / 6) + rng.normal(0, 0.1, (8, 12))
    months += rng.normal(0, 0.5, (8, 1))
    months[4] = np.roll(months[4], -shift)
    table = pd.DataFrame(months, index=range(2020, 2028), columns=range(1, 13))
    problems = bb.check_data({"kola_temperature": table}).problems
    assert [(p.years, f"{shift} months on" in p.message) for p in problems] == [
        ((2024,), True)
    ] * bool(shift)
