import shutil

import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.datasets.public.manifest import public_files
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.reporting.checks.data import _PLOTS, write_check


@pytest.fixture(scope="module")
def raw(mirror):
    return {file.name: mirror / file.path for file in public_files()}


def test_every_file_of_the_mirror_is_listed(mirror, raw):
    unused = {"Biological_zooplankton.xlsx"}
    files = {path for path in mirror.glob("*/**/*") if path.is_file() and path.name not in unused}
    assert files == {*raw.values()}


def test_data_check_plots_every_table(public, tmp_path):
    assert _PLOTS.keys() == SCHEMAS.keys()
    page = write_check(bb.check_data("public"), tmp_path).read_text("utf-8")
    assert "Official advice, by year" in page


def test_the_recent_years_are_the_published_ones(public):
    maturing, revised = (
        public[name].set_index("year").biomass_kt.round()
        for name in ("capelin_maturing", "revised_maturing")
    )
    # ICES's figure for 2014, and the basis of the advice for 2024.
    assert (maturing[2014], maturing[2023], maturing.index[-1]) == (873, 1286, 2023)
    assert (revised.index[0], revised.index[-1], revised[2014]) == (2004, 2019, 785)
    assert public["capelin_at_age"].query("year == 2023").number_billions.sum() == 320
    assert 2022 not in {*public["capelin_catch"].year}
    assert public["planned_catch"].set_index("year").catch_kt[2022] == 70
    assert public["survey_coverage"].set_index("year").loc[2022].isna().all()
    cod = public["cod_at_age"].set_index(["year", "age"])
    assert (cod.number_millions[2026, 5], cod.weight_kg[2024, 8]) == (303.6, 3.995)
    earlier = cod.weight_kg.xs(10, level="age").loc[2018:2020].mean()
    assert cod.weight_kg[2025, 10] == pytest.approx(earlier, abs=1e-3)
    assert any("assumed to be the means" in repair[2] for repair in public.notes.repairs)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["consumption", "stock", "predation", "multispecies"])
def test_the_papers_models_take_the_surveys_that_have_no_lengths(public, model):
    years = bb.build(model, public).coords["survey_year"]
    assert max(years) == {"stock": 2018, "multispecies": 2019}.get(model, 2023)


@pytest.mark.thorough
def test_the_export_gives_the_known_maturing_biomasses(public, command, tmp_path):
    assert command("data", "export", "public", tmp_path).returncode == 0
    survey = pd.read_csv(tmp_path / "capelin_survey.csv").query("length_cm > 14")
    biomass = (survey.number_billions * survey.weight_g).groupby(survey.year).sum().round()
    assert biomass[[1980, 1982, 2018]].tolist() == [3913, 1591, 1055]
    assert "Fall, Ciannelli" in (tmp_path / "SOURCES.md").read_text("utf-8")
    again = bb.check_data(tmp_path).dataset()
    assert list(again) == list(public)
    for name, table in public.items():
        pd.testing.assert_frame_equal(again[name], table, check_exact=True)


@pytest.mark.parametrize(
    ("stem", "table"), [("cap", "capelin_survey"), ("catch", "capelin_catch_at_age")]
)
def test_dat_and_rda_read_alike(raw, stem, table):
    text, saved = (bb.check_data(raw[f"{stem}.{kind}"]) for kind in ("dat", "rda"))
    assert len(text.readable[table]) > 2000
    pd.testing.assert_frame_equal(text.readable[table], saved.readable[table], rtol=1e-12)
    assert [p.years for p in text.problems] == [p.years for p in saved.problems]


def test_the_series_agree_with_figures_from_elsewhere(public):
    def at(table, column, **where):
        rows = public[table].query(" and ".join(f"{k} == {v!r}" for k, v in where.items()))
        return rows[column].sum()

    # ICES's recruits at age 1 in 1990, and the catch of the 1982 paper's Table 1.
    assert at("capelin_at_age", "number_billions", year=1990, age=1) == pytest.approx(700.4, abs=1)
    assert at("capelin_catch", "catch_kt", year=1975) == pytest.approx(1417, rel=0.03)
    assert at("capelin_catch", "catch_kt", year=1987, season="all") == 0
    assert at("capelin_catch", "catch_kt", year=1986, season="summer+autumn") == 0
    assert at("capelin_catch", "catch_kt", year=1992, season="autumn+winter") == 1087
    assert at("official_spawning_biomass", "biomass_kt", year=1991) == 643
    assert at("capelin_catch_at_age", "number_billions", year=1972, age=3, month=8) == 7.41944
    assert at("cod_at_age", "number_millions", year=2020, age=15) == 9.803
    assert at("herring_survey", "index", year=1991, fleet="Bar") == 0.0052
    assert at("herring_recruits", "recruits_billions", year=1988) == 0.667
    assert at("kola_temperature", "temperature_c", year=2016, month=12) == 5.64
    assert (public["survey_stations"].month > 6).value_counts().to_dict() == {
        True: 2455,
        False: 3192,
    }
    # The 1994 paper had the surveys and an early cod assessment of the same years.
    for table, tolerance in (("capelin_maturing", 0.07), ("cod_immature", 0.9)):
        both = bb.load_data()[table].merge(public[table], on="year")
        np.testing.assert_allclose(both.biomass_kt_y, both.biomass_kt_x, rtol=tolerance)


def test_bifrosts_cod_give_its_own_predation_ability(raw):
    data = bb.check_data(raw["consumptionData.rda"]).readable
    cod = data["cod_at_age"].query("age >= 3")
    feeding = cod.number_millions * (1 - cod.mature_fraction)
    ability = feeding / 1000 * (1 - cod.svalbard_fraction) * cod.weight_kg**0.801
    assert ability[cod.year == 2010].sum() == pytest.approx(1.481814, abs=1e-6)
    eaten = cod.assign(feeding=feeding).merge(data["cod_consumption"])
    totals = (eaten.feeding * eaten.capelin_kg).groupby(eaten.year).sum().round()
    assert totals[[1991, 1992, 1993]].tolist() == [591, 337, 1692]


KNOWN_FAULTS = [
    ("cap.dat", {1982}, "length_cm must be at least"),
    ("cap.dat", {2012, 2013, 2014, 2015, 2016}, "has no length"),
    ("cap.dat", {2018}, "is not the sum"),
    ("catch.dat", {2003}, "shares"),
    ("consumptionData.rda [Cco]", {2010}, "more than once"),
    ("consumptionData.rda [Cco]", {1993}, "cod of 17.0 g eat 0.649 kg"),
    ("consumptionData.rda [SV]", {2005, 2010}, "repeats 2004"),
    ("data_Kola_temp_months.xlsx", {2016}, "moved 5 months on"),
]


@pytest.mark.slow
def test_general_rules_find_the_known_faults_and_the_repairs_remove_them(
    mirror, raw, public, tmp_path
):
    for path in raw.values():
        shutil.copyfile(path, tmp_path / path.name)
    for source in (mirror, tmp_path):
        problems = bb.check_data(source).problems
        for file, years, words in KNOWN_FAULTS:
            assert any(
                p.file == file and years <= {*p.years} and words in p.message for p in problems
            )
    left = " ".join(public.notes.warnings)
    assert not any(words in left for _, _, words in KNOWN_FAULTS if words != "is not the sum")
    assert "2018" not in left
    assert {file.partition(" ")[0] for file, _, _ in KNOWN_FAULTS} <= {
        repair[0] for repair in public.notes.repairs
    }


def test_a_users_copy_is_never_repaired(raw, tmp_path):
    shutil.copyfile(raw["cap.dat"], tmp_path / "capelin_survey.dat")
    biomass = bb.check_data(tmp_path).readable["capelin_maturing"].set_index("year").biomass_kt
    assert round(biomass[2018]) == 1249
    with pytest.raises(bb.InputError, match=r"meanlength\(cm\) \(1982\)"):
        bb.load_data(tmp_path)
