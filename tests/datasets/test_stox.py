"""What StoX writes: real files where they are at hand, and invented ones of the same shape."""

import h5py
import numpy as np
import pandas as pd
import pytest
import stox_files as stox

import bayes_barents as bb
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.readers.stox import bootstrap

FISH = stox.individuals()
NAME = "SuperIndividualsData.txt"
BY = ["IndividualAge", "IndividualTotalLength"]
NUMBERS = stox.report(FISH, "Abundance", ["Stratum", *BY], "10^3 individuals", 1e3)
BIOMASS = stox.report(FISH, "Biomass", BY, "ton", 1e6)
ABOVE_14_CM = FISH.Biomass[FISH.IndividualTotalLength >= 14].sum() / 1e9


def said(check):
    return " ".join(map(str, check.problems))


def assert_is_the_survey(check):
    data = check.dataset()
    assert {*data["capelin_at_age"].year} == {2031}
    np.testing.assert_allclose(data["capelin_at_age"].number_billions, stox.BILLIONS)
    np.testing.assert_allclose(data["capelin_maturing"].biomass_kt, [ABOVE_14_CM])


def test_real_super_individuals_give_the_totals_of_their_survey(others_files):
    check = bb.check_data(others_files / "stox" / "capelin_2021")
    ages = check.dataset()["capelin_at_age"]
    assert (check.problems, check.advice_year) == ([], 2022)
    np.testing.assert_allclose(ages.number_billions, [9.1625, 2.3702, 0.0701], atol=5e-5)
    assert ages.number_billions @ ages.weight_g == pytest.approx(52.145, abs=5e-4)
    assert check.readable["capelin_maturing"].biomass_kt[0] == pytest.approx(4.545, abs=5e-4)


def test_a_real_survey_of_herring_is_read_and_refused(others_files):
    folder = others_files / "stox" / "herring_2019"
    sums, count = bootstrap.read_replicates(folder / "BootstrapData.nc", Entry())
    millions = sums.groupby("replicate").fish.sum().reindex(range(count), fill_value=0) / 1e6
    np.testing.assert_allclose(millions, [691.6, 371.9, 601.5, 0], atol=0.05)
    errors = bb.check_data(folder).errors
    assert [error.message.endswith("not capelin.") for error in errors] == [True] * 3


def test_super_individuals_have_lower_edges_and_their_own_year(checked):
    empty = pd.DataFrame({"Stratum": ["No fish here"]})
    check = checked({NAME: stox.as_text(pd.concat([FISH, empty]))})
    assert_is_the_survey(check)
    assert not check.problems
    assert {*check.readable["capelin_survey"].length_cm} == {*FISH.IndividualTotalLength + 0.25}


def test_a_table_that_excel_has_saved_again_reads_alike(checked):
    assert_is_the_survey(checked({"survey.csv": FISH.to_csv(sep=";", decimal=",", index=False)}))


def test_two_reports_give_the_same_survey(checked):
    files = {
        "ReportSuperIndividualsData_numbers_2031.txt": stox.as_text(NUMBERS),
        "ReportSuperIndividualsData_biomass_2031.txt": stox.as_text(BIOMASS),
    }
    assert_is_the_survey(checked(files))
    numbers, biomass = files
    joined = stox.report(FISH.assign(IndividualAge=FISH.IndividualAge.clip(upper=2)), "Biomass", BY)
    assert "same plus group" in said(checked(files | {biomass: stox.as_text(joined)}))
    undated = {numbers: files[numbers], "ReportSuperIndividualsData.txt": files[biomass]}
    assert "does not say its year" in said(checked(undated))
    stated = {biomass: files[biomass], "capelin_maturing.csv": "year,biomass_kt\n2031,1400"}
    assert "Keep one of them" in str(*checked(stated).errors)


def test_a_report_by_age_gives_its_cvs_and_one_by_length_the_maturing_biomass(checked):
    numbers = stox.report(FISH, "Abundance", BY[0]).add_suffix("_mean")
    numbers = numbers.rename(columns={f"{BY[0]}_mean": BY[0]}).assign(Abundance_sum_cv=stox.CV)
    biomass = stox.report(FISH, "Biomass", BY[1]).rename(
        columns={"Biomass_sum": "Biomass_sum_mean"}
    )
    check = checked(
        {
            "dataset.toml": '[[files]]\npath = "BESS"\nyear = 2031',
            "BESS/output/report/A/ReportBootstrapData.txt": stox.as_text(numbers),
            "BESS/output/report/B/ReportBootstrapData.txt": stox.as_text(biomass),
        }
    )
    assert_is_the_survey(check)
    np.testing.assert_allclose(check.readable["capelin_at_age"].cv, stox.CV)


def test_a_bootstrap_gives_its_means_cvs_and_correlations(tmp_path, monkeypatch):
    monkeypatch.setattr(bootstrap, "_BLOCK_ROWS", 7001)  # so that a block ends within a replicate
    factors = stox.age_factors(60)
    data = bb.load_data(stox.write_bootstrap(tmp_path / "BootstrapData.nc", FISH, factors))
    ages, pairs = data["capelin_at_age"], data["capelin_age_correlation"]
    np.testing.assert_allclose(ages.number_billions, stox.BILLIONS * factors.mean(axis=0))
    np.testing.assert_allclose(ages.cv, factors.std(axis=0, ddof=1) / factors.mean(axis=0), 1e-6)
    expected = np.corrcoef(factors.T)[pairs.age - 1, pairs.other_age - 1]
    np.testing.assert_allclose(pairs.correlation, expected)
    assert len(pairs) == 6
    large = FISH.Biomass.where(FISH.IndividualTotalLength >= 14, 0)
    kt = factors @ large.groupby(FISH.IndividualAge).sum().to_numpy() / 1e9
    maturing = data["capelin_maturing"].iloc[0]
    assert (maturing.biomass_kt, maturing.cv) == pytest.approx(
        (kt.mean(), kt.std(ddof=1) / kt.mean())
    )


def project(tmp_path, factors):
    unimputed = FISH.assign(IndividualAge=FISH.IndividualAge.mask(FISH.index >= 100))
    files = {
        "BESS/process/project.json": "{}",
        "BESS/input/biotic/cruise.xml": "<missions/>",
        "BESS/output/baseline/Density/DensityData.txt": "a\tb\n1\t2",
        f"BESS/output/baseline/SuperIndividuals/{NAME}": stox.as_text(unimputed),
        f"BESS/output/baseline/ImputeSuperIndividuals/{NAME}": stox.as_text(FISH),
        "BESS/output/report/Numbers/ReportSuperIndividualsData.txt": stox.as_text(NUMBERS),
        "BESS/output/report/Means/ReportSuperIndividualsData.txt": "IndividualAge\tmean\n1\t9",
    }
    if factors is not None:
        content = stox.write_bootstrap(tmp_path / "a.nc", FISH, factors).read_bytes()
        files["BESS/output/analysis/Bootstrap/BootstrapData.nc"] = content
    return files


def test_a_project_counts_its_fish_once_and_accounts_for_every_file(checked, tmp_path):
    check = checked(project(tmp_path, None))
    assert_is_the_survey(check)
    assert not check.problems
    assert ["ImputeSuper" in one.file for one in check.files if one.table] == [True]
    assert len(check.files) == 5
    assert "with 3 more files" in next(one.reason for one in check.files if one.file == "BESS/")

    check = checked(project(tmp_path, stox.age_factors(60)))
    assert not check.problems
    assert {one.file[-3:] for one in check.files if one.table} == {".nc"}
    assert "earlier run" in said(checked(project(tmp_path, 2 * stox.age_factors(60))))


def test_a_stated_maturing_biomass_overrules_the_bootstraps(checked, tmp_path):
    files = project(tmp_path, stox.age_factors(60))
    check = checked(files | {"capelin_maturing.csv": "year,biomass_kt\n2031,700"})
    assert check.dataset()["capelin_maturing"].biomass_kt.tolist() == [700]
    assert "This file's figure is used" in said(check)


def test_a_few_fish_without_age_are_shared_out_by_length(checked):
    fish = FISH[:5].assign(
        IndividualAge=[2, 3, 1, np.nan, np.nan],
        IndividualTotalLength=[14, 14, 9, 14, 9.5],
        Abundance=np.multiply([30, 10, 50, 4, 2], 1e9),
    )
    fish["Biomass"] = fish.Abundance * [12, 12, 3, 12, 3.5]
    check = checked({NAME: stox.as_text(fish)})
    np.testing.assert_allclose(check.readable["capelin_at_age"].number_billions, [52, 33, 11])
    assert "has no age for 8.0% of its fish or their biomass" in said(check)


def changed(column, value, rows=slice(None)):
    fish = FISH.copy()
    fish.loc[fish.index[rows], column] = value
    return fish


@pytest.mark.parametrize(
    ("fish", "cause"),
    [
        (changed("SpeciesCategory", "sild/161722/126417"), "not capelin"),
        (changed("IndividualAge", np.nan, slice(200)), "after imputation"),
        (changed("Biomass", np.nan, slice(200)), "imputation of weights"),
        (changed("IndividualTotalLength", np.nan, slice(40)), "has no length for"),
        (changed("Frequency", 18000, slice(200)), "where = { Frequency"),
        (changed("Survey", "Pilot", slice(200)), "where = { Survey"),
        (changed("DateTime", "2031-03-02T10:00:00Z"), "capelin_spawning_survey"),
        (changed("DateTime", "2030-09-02T10:00:00Z", slice(9)), "not one autumn's"),
        (changed("LengthResolution", 1, slice(200)), "one width"),
        (changed("Abundance", -4, slice(1)), "negative"),
        (changed("Biomass", 1e200, slice(1)), "absurdly large"),
        (changed("Abundance", 0).assign(Biomass=0), "has no fish"),
        (FISH.drop(columns="DateTime"), "does not say its year"),
        (FISH.drop(columns="Biomass"), "Biomass"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_what_would_mislead_is_refused_from_a_table_and_a_bootstrap(checked, tmp_path, fish, cause):
    assert cause in str(*checked({NAME: stox.as_text(fish)}).errors)
    path = stox.write_bootstrap(tmp_path / "BootstrapData.nc", fish, np.ones((2, 4)))
    assert cause in str(*bb.check_data(path).errors)


def test_other_species_and_frequencies_can_be_left_out(checked, tmp_path):
    fish = pd.concat([FISH, changed("SpeciesCategory", "Polartorsk"), changed("Frequency", 18000)])
    content = stox.write_bootstrap(tmp_path / "a.nc", fish, np.ones((2, 4))).read_bytes()
    for name, own in (("a.txt", stox.as_text(fish)), ("a.nc", content)):
        settings = f'[[files]]\npath = "{name}"\nwhere = {{ Frequency = 38000 }}'
        check = checked({name: own, "dataset.toml": settings})
        assert_is_the_survey(check)
        assert "also has the species 'Polartorsk'" in said(check)


def test_files_that_contradict_their_name_or_each_other_are_refused(checked):
    text = stox.as_text(FISH)
    assert "but its name or dataset.toml says 2032" in said(checked({"survey_2032.txt": text}))
    other = stox.as_text(FISH.assign(Abundance=1.2 * FISH.Abundance))
    assert "of the same year" in str(*checked({NAME: text, f"New{NAME}": other}).errors)
    assert "in another folder" in str(*checked({NAME: text, f"old/{NAME}": text}).errors)
    coarse = "year,age,length_cm,number_billions,weight_g\n2031,2,14.5,40,13"
    assert "same survey" in str(*checked({NAME: text, "capelin_survey.csv": coarse}).errors)
    beams = FISH.assign(Beam=np.resize(["38000/1", "38000/2"], len(FISH)))
    assert "which are added up" in said(checked({NAME: stox.as_text(beams)}))
    assert "cut short" in str(*checked({NAME: text[:-40]}).errors)


def test_a_bootstrap_beyond_the_limit_is_refused_unread(tmp_path):
    path = stox.write_bootstrap(tmp_path / "BootstrapData.nc", FISH, np.ones((2, 4)))
    with h5py.File(path, "a") as file:
        del file[stox.GROUP]["Abundance"]
        file[stox.GROUP].create_dataset("Abundance", (10**10,), float, chunks=(1000,))
    assert "over the limit" in str(*bb.check_data(path).errors)


def blocks(samples, *settings):
    text = (samples / "survey_stox.txt").read_text()
    own = "EstLayer: 1\nStratum: TOTAL\nspecies: 162035"
    return "".join(text.replace(own, one.replace(", ", "\n")) for one in settings)


@pytest.mark.parametrize(
    ("settings", "outcome"),
    [
        (["Stratum: TOTAL, SpecCat: lodde"], ""),
        (["Stratum: 4, SpecCat: lodde"], "only the stratum '4'"),
        (["Stratum: TOTAL, EstLayer: 1", "EstLayer: 2", "EstLayer: TOTAL"], "add up to 2.00"),
        (["Stratum: TOTAL, SpecCat: sild", "SpecCat: lodde", "SpecCat: TOTAL"], ""),
        (["Stratum: 1", "Stratum: 2"], "none for their TOTAL"),
        (["Stratum: TOTAL, sex: 1", "sex: 2"], "none for their TOTAL"),
        (["Stratum: TOTAL", "Stratum: TOTAL"], "2 StoX matrices"),
    ],
)
def test_stox_2_is_read_once_or_refused(samples, checked, settings, outcome):
    check = checked(
        {"2_EstimateByPopulation_Reports_Abundance_2031.txt": blocks(samples, *settings)}
    )
    assert outcome in said(check)
    assert bool(outcome) == bool(check.problems)
    if "TOTAL" in outcome or "StoX" in outcome:
        assert check.errors
    else:
        assert check.dataset()["capelin_maturing"].biomass_kt.tolist() == [873.05]


def test_a_matrix_shares_out_its_column_of_unknown_age(checked):
    text = "length_cm,1,2,Unknown,weight_g\n11.25,30,10,2,5.4\n11.75,-,-,1,6\n14.25,-,20,-,13"
    check = checked({"capelin_survey_2031.csv": text})
    np.testing.assert_allclose(check.dataset()["capelin_at_age"].number_billions, [32.25, 30.75])
    assert "shared out" in said(check)
