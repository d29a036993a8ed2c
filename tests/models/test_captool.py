"""The working group's method, against bifrost's results and a plain NumPy version."""

import captool_case as case
import numpy as np
import pandas as pd
import pymc as pm
import pytest
import xarray as xr

import bayes_barents as bb
from bayes_barents.models.captool import DEFINITION
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.specification.resolving import specify

POINTS = [0.05, 0.5, 0.95]
OPTIONS = specify("captool").options


def points(fit, catch, month="April"):
    return np.quantile(bb.project(fit, catch).sel(month=month), POINTS)


def inputs(data, **options):
    return inputs_of(bb.check_data(data).dataset(), OPTIONS.model_copy(update=options))


def least(**tables):
    """A maturing biomass and the coming cod."""
    maturing = pd.DataFrame({"year": [2030], "biomass_kt": 1500})
    return {"capelin_maturing": maturing, "cod_at_age": case.COD.assign(year=2031), **tables}


def test_it_reproduces_a_run_of_bifrost(public):
    """Each run's points have a standard error of up to 3 kt, so 12 kt is three of the gap's."""
    tables = {
        "capelin_survey": public["capelin_survey"].query("year == 2009"),
        **case.settings(2009),
    }
    fit = bb.fit("captool", tables)
    expected = {
        (0, "October"): [1650, 2328, 3001],
        (0, "January"): [1217, 1862, 2599],
        (0, "April"): [474, 1165, 1945],
        (300, "April"): [204, 866, 1645],
        (450, "April"): [98, 718, 1495],
    }
    for when, kt in expected.items():
        np.testing.assert_allclose(points(fit, *when), kt, atol=12)
    assert not fit.approximation


@pytest.mark.parametrize("ratios", [(1,), (1.2, 1.9)])
def test_it_agrees_with_plain_loops(own_captool, on_other_data, ratios):
    table = pd.DataFrame({"year": case.YEAR, "label": range(len(ratios)), "ratio": ratios})
    fit = on_other_data(own_captool, captool_area_ratios=table)
    ssb = case.by_loops(250, 400_000, np.random.default_rng(0), ratios)
    np.testing.assert_allclose(points(fit, 250), np.quantile(ssb, POINTS), rtol=0.01, atol=5)


def test_the_posterior_is_the_unfished_projection(own_captool):
    rows = own_captool.summary().set_index("variable")
    assert rows.year.to_dict() == {
        "spawning_biomass": 2031,
        "consumption": 2031,
        "maturing_biomass": 2030,
    }
    found = rows.loc["spawning_biomass", ["q05", "q50", "q95"]].to_numpy(float)
    np.testing.assert_allclose(found, points(own_captool, 0), atol=35)


def test_the_public_surveys_give_the_working_groups_list_of_mortalities(public):
    values = inputs_of(public, OPTIONS).mortalities.values.ravel()
    assert (len(values), (values < 0).sum()) == (31, 4)
    assert np.median(values) == pytest.approx(0.054, abs=5e-4)
    assert values.mean() == pytest.approx(OPTIONS.mortality_mean, abs=5e-4)
    assert values.std(ddof=1) == pytest.approx(OPTIONS.mortality_sd, abs=5e-4)


def test_the_calibration_follows_the_published_medians(captool):
    fitted = captool.summary().query("variable == 'fitted_median'")
    np.testing.assert_allclose(fitted.q50, [296, 590, 74, 29], rtol=0.07)
    before, after = (captool.group(of).max_consumption.std() for of in ("prior", "posterior"))
    assert after < before / 5


def test_every_output_of_an_approximation_says_so(captool, captool_folder, tmp_path):
    for name in ("APPROXIMATE.txt", "printed.txt", "report.html", "advice.html"):
        text = (captool_folder / name).read_text("utf-8")
        assert "APPROXIMATION" in text
        assert "2024 and 2026" in text
        assert "no test" in text
    with xr.open_datatree(captool_folder / "posterior.nc") as saved:
        assert saved.attrs["approximation"] == captool.approximation
    advice = bb.advise(captool, projections=5000)
    for shown in (captool, advice):
        assert "approximation" in repr(shown)
        assert "APPROXIMATION" in shown._repr_html_()
    assert (advice.save(tmp_path).parent / "APPROXIMATE.txt").exists()
    assert pd.read_csv(captool_folder / "advice.csv").year[0] == 2031


def test_a_fit_with_replicates_is_saved_and_reported_with_no_such_mark(
    own_captool, captool, tmp_path
):
    again = bb.load_fit(own_captool.save(captool.save(tmp_path)))
    advice = bb.advise(again)
    assert advice.catch_kt == bb.advise(own_captool).catch_kt > 0
    pages = (
        bb.report(again, tmp_path / "r.html", advice=advice),
        bb.write_advice(again, advice, tmp_path),
    )
    assert all("3 replicates" in page.read_text("utf-8") for page in pages)
    assert not any("APPROXIMAT" in page.read_text("utf-8") for page in pages)
    assert not (tmp_path / "APPROXIMATE.txt").exists()


def test_a_maturing_biomass_and_the_cod_are_enough(captool):
    fit = bb.Fit(captool.idata, captool.spec, bb.load_data(least()), captool.summary())
    np.testing.assert_allclose(points(fit, 0, "October"), 1500 + 493.5 * np.arange(-1, 2), atol=8)
    assert "assumed to be normal" in " ".join(DEFINITION.assumptions(fit.data, fit.spec))


def test_a_survey_without_lengths_is_shared_out_by_its_numbers():
    counted = pd.DataFrame({"year": 2031, "age": [2, 3], "number_billions": [220, 180]})
    maturing = pd.DataFrame({"year": [2031], "biomass_kt": 900})
    found = inputs(case.tables() | {"capelin_at_age": counted, "capelin_maturing": maturing})
    kt = (case.GRAMS * (case.LENGTHS > 14)) @ case.NUMBERS * [0, 1, 2, 0, 0]
    np.testing.assert_allclose(found.survey.above_14_cm, 900 * kt / kt.sum(), rtol=1e-3)
    said = " ".join(DEFINITION.cautions(found.data, specify("captool")))
    assert "ogives are not used" in said
    assert "no cod for 2032, so those of 2031 stand in" in said


def test_each_ages_cv_is_the_mean_of_the_last_five_surveys():
    rows = [(year, age, 50, 0.01 * (year - 2020)) for year in range(2022, 2031) for age in (2, 3)]
    at_age = pd.DataFrame(rows, columns=["year", "age", "number_billions", "cv"])
    survey = case.tables()["capelin_survey"].assign(year=2000)
    found = inputs(least(capelin_at_age=at_age, capelin_survey=survey)).survey
    np.testing.assert_allclose(found.cv, [0.2, 0.08, 0.08, 0.2, 0.2])


@pytest.mark.parametrize(
    ("coverage", "bounds"),
    [
        ({"covered_fraction": 0.5}, (2, 2)),
        ({"low_fraction": 0.5, "high_fraction": 0.8}, (1.25, 2)),
        ({"covered_fraction": np.nan}, (1, 1)),
    ],
)
def test_a_stated_coverage_stands_in_for_the_ratios(coverage, bounds):
    found = inputs(least(survey_coverage=pd.DataFrame({"year": [2030], **coverage}))).area_ratios
    np.testing.assert_allclose((found.values.min(), found.values.max()), bounds, rtol=0.01)
    assert "missed an area" in found.source


def test_settings_hold_from_their_year_on_but_ratios_for_their_own_survey_only():
    lists = pd.DataFrame(
        {"year": [2020, 2020, 2029, 2035], "label": [*"abaa"], "mortality": [0, 0.1, 0.2, 0.3]}
    )
    ratios = pd.DataFrame({"year": [2029], "label": "a", "ratio": 2})
    found = inputs(least(captool_mortality=lists, captool_area_ratios=ratios))
    assert (found.mortalities.values.item(), found.area_ratios.values.item()) == (0.2, 1)
    later = inputs(least(captool_mortality=lists[3:]), last_year=2030)
    assert later.mortalities.values.item() == 0.3


def test_young_cod_feed_only_if_they_are_suitable_and_then_have_no_error():
    young = pd.DataFrame(
        {"age": [2], "number_millions": 1000, "weight_kg": 1, "mature_fraction": 0}
    )
    tables = least(cod_at_age=pd.concat([young, case.COD]).assign(year=2031))
    suitable = pd.DataFrame({"year": [2030], "age": 2, "suitability": 0.25})
    without, found = inputs(tables).lists, inputs(tables | {"captool_suitability": suitable}).lists
    assert found.ability.sum() - without.ability.sum() == pytest.approx(0.25)
    assert found.cod_cv.tolist() == [0, *[0.3] * 6]


def test_a_replicate_can_have_its_own_mortalities(own_captool, on_other_data):
    own = pd.DataFrame(
        {"year": 2030, "label": "a", "replicate": [*"312"], "mortality": [0.3, 0, 0]}
    )
    assert inputs(case.tables() | {"captool_mortality": own}).lists.mortalities.tolist() == [
        [0],
        [0],
        [0.3],
    ]
    with pytest.raises(bb.InputError, match="Only one of the two has 2"):
        bb.advise(on_other_data(own_captool, captool_mortality=own[:2]))


def test_what_a_user_gives_or_adds_reaches_the_advice(own_captool):
    october = bb.project(own_captool, given={"maturing_biomass": 1234}).sel(month="October")
    assert (october == 1234).all()
    model = bb.build("captool", case.tables())
    with model:
        pm.Normal("other_survey", model["maturing_biomass"], 100, observed=[900])
    assert points(bb.fit(model), 0, "October")[2] < points(own_captool, 0, "October")[1]


@pytest.mark.parametrize(
    ("tables", "last_year", "message"),
    [
        (least(), 2031, "starts from the survey of 2031.*only for 2030"),
        ({"cod_at_age": case.COD.assign(year=2031)}, None, "needs the table 'capelin_maturing'"),
        (least(cod_at_age=case.COD.assign(year=2035)), None, "needs the cod of 2031"),
    ],
)
def test_what_the_data_lack_is_named(tables, last_year, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("captool", tables, last_year=last_year)


def test_an_option_that_the_data_overrule_is_named():
    with pytest.warns(bb.UnusedWarning, match=r"options.survey_cv.*priors.max_consumption"):
        bb.build(
            "captool",
            case.tables(),
            options={"survey_cv": 0.1},
            priors={"max_consumption": {"mu": 5}},
        )


def said(tables):
    data, spec = bb.check_data(tables).dataset(), specify("captool")
    return " ".join([*DEFINITION.cautions(data, spec), *DEFINITION.assumptions(data, spec)])


def test_replicates_alone_are_not_passed_off_as_the_groups_own_result():
    alone = least(captool_replicates=case.REPLICATES.assign(year=2030))
    assert "but not its list of autumn mortalities and survey CVs" in said(alone)
    assert "but not its" not in said(case.tables())


def test_a_stated_biomass_of_cod_and_its_cv_are_used_and_told():
    stated = least(cod_immature=pd.DataFrame({"year": [2031], "biomass_kt": 3778.5, "cv": 0.6}))
    ours, by_age = inputs(stated).lists, inputs(least()).lists
    assert ours.ability.sum() == pytest.approx(2 * by_age.ability.sum(), rel=0.01)
    assert ours.cod_cv.tolist() == [0.6]
    assert "scaled to the stated biomass of 3,778 kt" in said(stated)


def test_a_surveys_own_cv_comes_before_earlier_ones_and_assumed_cvs_are_named():
    earlier = case.tables()["capelin_survey"].assign(year=2028, cv=0.1)
    own = pd.DataFrame({"year": [2030], "biomass_kt": 1500, "cv": 0.4})
    assert inputs(least(capelin_survey=earlier, capelin_maturing=own)).survey.cv.tolist() == [0.4]
    some = case.tables() | {"captool_survey_cv": case.settings()["captool_survey_cv"][1:4]}
    assert "For age 1 and 5 that is assumed" in said(some)


def test_cod_without_ages_get_usual_ones_so_that_one_ages_suitability_is_not_that_of_all():
    tables = least(cod_immature=pd.DataFrame({"year": [2031], "biomass_kt": 620}))
    del tables["cod_at_age"]
    young = pd.DataFrame({"year": [2030], "age": 3, "suitability": 0.0})
    whole, older = (
        inputs(t).lists.ability.sum() for t in (tables, tables | {"captool_suitability": young})
    )
    assert whole == pytest.approx(0.62, rel=0.1)  # immature cod weigh about 1 kg
    assert 0.75 < older / whole < 0.9


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"year": [2005, 2006, 2007], "label": [2005, 2006, 2007], "m": 0.05}, "one label in each"),
        ({"year": [2005, 2006, 2007], "m": 0.05}, "year is that of the survey to advise from"),
        ({"year": 2030, "label": [1, 2, 3], "m": [0.5, 0.7, 0.9]}, "Is it per year"),
    ],
)
def test_a_list_of_mortalities_that_would_mislead_is_refused(columns, message):
    with pytest.raises(bb.InputError, match=message):
        bb.load_data(least(captool_mortality=pd.DataFrame(columns)))


def test_a_fit_with_no_observations_opens_in_arviz_and_has_no_calibration(own_captool):
    with pytest.warns(UserWarning, match="no true density"):
        assert "spawning_biomass" in own_captool.to_arviz().posterior
    with pytest.raises(bb.InputError, match="has no observations"):
        bb.check("calibration", own_captool)


def test_the_surveys_correlations_widen_the_maturing_biomass(captool, on_other_data):
    cv, survey = np.array([0.3, 0.15, 0.2, 0.25]), captool.data["capelin_survey"]
    survey["cv"] = np.where(survey.year == 2030, cv[survey.age - 1], np.nan)
    pairs = pd.DataFrame({"year": 2030, "age": [2, 2, 3], "other_age": [3, 4, 4]})
    large = survey.query("year == 2030 and length_cm > 14").eval("kt = number_billions * weight_g")
    sd = cv[1:] * large.groupby("age").kt.sum().loc[2:].to_numpy()
    for r in (0, 0.8, -0.4):
        table = pairs.assign(correlation=r)
        fit = on_other_data(captool, capelin_survey=survey, capelin_age_correlation=table)
        expected = np.sqrt(sd @ np.where(np.eye(3), 1, r) @ sd)
        assert bb.project(fit, 0).sel(month="October").std() == pytest.approx(expected, rel=0.02)
