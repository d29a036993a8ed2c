import pandas as pd
import pytest

import bayes_barents as bb

ON_PAPERS = {"dataset.toml": 'base = "papers"'}
CATCH_AT_AGE = "year,month,age,number_billions,fish\n"
MATURING = "year,biomass_kt\n"


def test_a_folder_extends_its_base_and_replaces_the_same_years(folder_of, samples):
    stox = (samples / "survey_stox.txt").read_bytes()
    files = {"capelin_survey_1992.txt": stox, "Capelin Maturing.CSV": MATURING + "1993,330"}
    data = bb.load_data(folder_of(files | ON_PAPERS))
    by_year = data["capelin_maturing"].set_index("year").biomass_kt.to_dict()
    assert by_year == {
        1980: pytest.approx(3867, abs=1),
        1990: 2620,
        1991: 2117,
        1992: 873.05,
        1993: 330,
    }
    assert data.sources["capelin_maturing"].endswith("1992.txt, in place of 1992")
    pd.testing.assert_frame_equal(data["cod_stomachs"], bb.load_data()["cod_stomachs"])


def test_a_base_may_be_a_folder_and_dataframes_may_have_one(folder_of):
    first = folder_of({"capelin_maturing.csv": MATURING + "1993,330"} | ON_PAPERS)
    second = folder_of({"dataset.toml": f'base = "../{first.name}"'})
    frame = pd.DataFrame({"biomass_t": [94_000]}, index=pd.Index([1994], name="year"))
    data = bb.load_data({"capelin_maturing": frame}, base=second)
    assert data["capelin_maturing"].biomass_kt.tolist()[1:] == [2620, 2117, 2201, 330, 94]


def test_a_new_year_is_checked_against_the_base(checked):
    check = checked({"capelin_maturing.csv": MATURING + "1993,2201"} | ON_PAPERS)
    planned, repeat, no_cod = check.problems
    assert "stands in for the catch of 1993" in planned.message
    assert str(repeat).startswith("capelin_maturing.csv, row 2, column biomass_kt (1993): repeats")
    assert "no cod for 1994" in no_cod.message


def test_one_row_in_place_of_a_whole_year_is_told(checked):
    row = "year,area,length_cm,n_stomachs,total_percent,capelin_percent\n1991,east,35,9,2,1"
    (warning,) = checked({"cod_stomachs.csv": row} | ON_PAPERS).problems
    assert "has 1 row in place of the base's 14" in warning.message


def test_tables_in_a_subfolder_are_mentioned(folder_of):
    folder = folder_of(ON_PAPERS)
    (folder / "2031").mkdir()
    (folder / "2031" / "capelin_catch.csv").touch()
    assert [warning.file for warning in bb.check_data(folder).warnings] == ["2031/"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"capelin_survy_2031.csv": "x"} | ON_PAPERS, "Did you mean capelin_survey_2031.csv"),
        ({"capelin_catch - Copy.csv": "x"} | ON_PAPERS, "Did you mean capelin_catch.csv"),
        ({"dataset.toml.txt": 'base = "papers"'}, "rename it dataset.toml"),
        ({"dataset.toml": 'base = "paper"'}, "Unknown base"),
        ({"dataset.toml": 'base = "."'}, "its own base"),
        ({"dataset.toml": 'bse = "papers"'}, "Did you mean 'base'"),
        ({"dataset.toml": '[files]\npath = "a"'}, "double brackets"),
        ({"dataset.toml": '[[files]]\npath = "a"\nbase = "papers"'}, "move `base` to the top"),
        ({"dataset.toml": '[[files]]\npath = "a"\nyear = "x"'}, "`year` should be a valid"),
        ({"dataset.toml": '[[files]]\npath = "a"\ntable = "cod"'}, "Valid names: capelin_survey"),
        ({"dataset.toml": '[[files]]\npath = "a.csv"'}, "a.csv: is not there"),
        ({}, "has no table"),
        (
            {
                "capelin_maturing.csv": MATURING + "2030,9",
                "capelin_maturing.txt": MATURING + "2030,8",
            },
            "differs from capelin_maturing.csv",
        ),
        (
            {
                f"capelin_catch_at_age.{ending}": f"{CATCH_AT_AGE}2030,10,2,1.5,{fish}"
                for ending, fish in {"csv": "all", "txt": "immature"}.items()
            },
            "fish.*differs from capelin_catch_at_age.csv",
        ),
    ],
)
def test_a_mistake_in_a_folder_is_named(folder_of, files, message):
    with pytest.raises(bb.InputError, match=message):
        bb.load_data(folder_of(files))


def test_other_files_are_mentioned_unless_ignored(checked):
    files = dict.fromkeys(["plan.csv", "old.csv", "README.txt", "~$cod_at_age.xlsx", "a.pdf"], "x")
    files |= {"dataset.toml": 'base = "papers"\nignore = ["old*"]'}
    check = checked(files | {"capelin_maturing.csv": MATURING + "1992,2200"})
    assert [(p.severity, p.file) for p in check.problems] == [("warning", "plan.csv")]
    assert {one.file: one.reason or one.replaced for one in check.files} == {
        "capelin_maturing.csv": (1992,),
        "README.txt": "is not a table",
        "a.pdf": "is not a table",
        "old.csv": "is listed under `ignore` in dataset.toml",
        "plan.csv": "is not known by its name",
    }
    (error,) = checked(files).errors
    assert "has no file that is read, so a.pdf and plan.csv would change nothing" in error.message


def test_an_export_reads_back_exactly_and_replaces_nothing(tmp_path):
    tables = dict(bb.load_data())
    tables["cod_stomachs"]["area"] = "=" + tables["cod_stomachs"].area
    data = bb.load_data(tables)
    for _ in range(2):
        bb.export_data(data, tmp_path)
    assert ",'=east," in (tmp_path / "cod_stomachs.csv").read_text()
    for name, table in bb.load_data(tmp_path).items():
        pd.testing.assert_frame_equal(table, data[name], check_exact=True)
    (tmp_path / "capelin_catch.csv").write_text("edited")
    with pytest.raises(bb.InputError, match=r"already has capelin_catch\.csv"):
        bb.export_data(data, tmp_path)
    assert (tmp_path / "capelin_catch.csv").read_text() == "edited"
