"""The assessment's winter, against a test case of today's practice and against itself."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bayes_barents as bb
from bayes_barents.advice.projection import projection_of
from bayes_barents.advice.rule import largest_catch
from bayes_barents.advice.standard_graphs import Submission, standard_graphs
from bayes_barents.equations.maturation import proportion_mature
from bayes_barents.equations.winter import Predation, predation_ability
from bayes_barents.models.common import winter as forecast
from bayes_barents.models.common.winter import Outlook
from bayes_barents.reporting.sections.advice import options_table


@pytest.fixture(scope="module")
def case(public, mirror):
    """Maturing kt by capelin age in 2009, and the ability by cod age in 2010."""
    survey = public["capelin_survey"].query("year == 2009")
    mature = np.asarray(proportion_mature(survey.length_cm.to_numpy(), 3.5, 13.9))
    kt = (survey.number_billions * survey.weight_g * mature).groupby(survey.age).sum()
    cod = bb.check_data(next(mirror.rglob("consumptionData.rda"))).readable["cod_at_age"]
    cod = cod.query("year == 2010 and age >= 3")
    billions = cod.number_millions / 1000 * (1 - cod.mature_fraction) * (1 - cod.svalbard_fraction)
    return kt.to_numpy(), np.asarray(
        predation_ability(billions.to_numpy(), cod.weight_kg.to_numpy())
    )


def projected(kt, ability):
    predation = Predation(150 * ability, 500.0)
    outlook = Outlook(kt, 0.0, 0.08, 1.0, predation, np.array([0, 0.3, 0.7]))
    return forecast.projection_of(2010, outlook, {})


def with_posterior(fit, posterior):
    groups = {"posterior": posterior, "sample_stats": fit.group("sample_stats")}
    other = bb.Fit(xr.DataTree.from_dict(groups), fit.spec, fit.data)
    other.require_converged = lambda consequence: None
    return other


def test_the_five_deterministic_values(case):
    kt, ability = (part.sum() for part in case)
    assert ability == pytest.approx(1.481814, abs=1e-6)
    expected = [2351.773, 1849.970, 1676.521, 1418.282, 1050.116]
    months = projected(kt, ability).by_month(300)
    np.testing.assert_allclose(months[[0, 3, 4, 5, 6]], expected, atol=0.01)
    np.testing.assert_allclose(months[:4], kt * np.exp(-0.08 * np.arange(4)))


def test_the_quantiles_and_the_775_kt(case):
    """The reference is itself a Monte Carlo result, so 5 kt allows for the errors of both."""
    (kt, ability), rng, count = case, np.random.default_rng(0), 400_000
    sd = np.sqrt(np.log(1 + 0.3**2))
    projection = projected(
        rng.normal(1, 0.2, (count, len(kt))) @ kt,
        rng.lognormal(-(sd**2) / 2, sd, (count, len(ability))) @ ability,
    )
    quantiles = np.quantile(projection.spawning_biomass(300), [0.05, 0.5, 0.95])
    np.testing.assert_allclose(quantiles, [635, 1051, 1484], atol=5)
    assert largest_catch(projection, 200, 0.05) == pytest.approx(775, abs=5)


def test_fresh_winters_agree_with_the_samplers_forecast(assessment):
    sampled = assessment.group("posterior").spawning_biomass.sel(year=2031)
    unfished = bb.advise(assessment).table.iloc[1]
    for column, share in (("ssb_q05", 0.05), ("ssb_q50", 0.5), ("ssb_q95", 0.95)):
        error = np.sqrt(share * (1 - share) / 1500)
        assert float((sampled < unfished[column]).mean()) == pytest.approx(share, abs=3 * error)
    winters = projection_of(assessment).spawning_biomass(0)
    assert (winters.std(axis=-1) > 0).all()


def test_advice_never_rises_with_the_escapement_or_the_cod(assessment):
    def advised(fit, escapement):
        return bb.advise(fit, escapement, 0.3, [], projections=10_000).catch_kt

    catches = [advised(assessment, kt) for kt in (0, 100, 150, 200, 400, 2000)]
    assert catches == sorted(catches, reverse=True)
    assert (catches[3] > 0, catches[-1]) == (True, 0)

    def with_cod(factor):
        cod = assessment.data["cod_immature"]
        cod.loc[cod.year == 2031, "biomass_kt"] *= factor
        data = bb.Dataset("more cod", {**assessment.data, "cod_immature": cod}, {})
        return advised(bb.Fit(assessment.idata, assessment.spec, data), 200)

    assert with_cod(0.5) > catches[3] > with_cod(1.2) >= with_cod(3)


def test_the_chance_of_falling_below_b_lim_is_that_of_missing_such_an_escapement(assessment):
    usual, at_limit = (bb.advise(assessment, kt, catches=[300]).table for kt in (200, 68))
    below = usual.p_below_blim.iloc[-1]
    assert below == pytest.approx(1 - at_limit.p_above_escapement.iloc[-1])
    assert 0 < below < 1 - usual.p_above_escapement.iloc[-1]


def test_a_winter_that_is_observed_is_projected_as_it_was_fitted(unrounded):
    """Fit and projection share their equations, so each draw must give the same SSB in both."""
    survey = pd.DataFrame({"year": [2031], "biomass_kt": 500.0})
    data = bb.load_data({"capelin_spawning_survey": survey}, base="example")
    projection = projection_of(bb.Fit(unrounded.idata, unrounded.spec, data), count=1)
    fitted = unrounded.group("posterior").spawning_biomass.sel(year=2031)
    np.testing.assert_allclose(projection.spawning_biomass(0)[..., 0], fitted, rtol=1e-9)


def test_the_escapement_scales_with_the_survey(assessment):
    posterior = assessment.group("posterior")
    doubled = with_posterior(
        assessment, posterior.assign(acoustic_scaling=2 * posterior.acoustic_scaling)
    )
    advice = bb.advise(doubled, 100, 0.3)
    assert advice.catch_kt == bb.advise(assessment, 200, 0.3).catch_kt > 0
    assert advice.survey_scale == 2
    assert "Chance of ≥ 100 kt on the survey's scale" in options_table(advice).headers


def test_an_early_catch_spares_fish_from_the_cod(assessment):
    """Fish that are caught in January are not there to be eaten, so each tonne costs less."""
    early, late = (bb.advise(assessment, risk=0.3, split=split) for split in ([1, 0, 0], [0, 0, 1]))
    assert early.catch_kt > late.catch_kt
    months = late.months.set_index(["basis", "month"]).q50
    assert months["rule", "March"] == months["no_fishing", "March"]
    assert months["rule", "April"] == pytest.approx(late.table.ssb_q50[0])
    with pytest.raises(bb.InputError, match="add up to 1"):
        bb.advise(assessment, split=[1, 1, 1])


@pytest.mark.slow
@pytest.mark.thorough
def test_another_seed_gives_the_same_risk_within_the_stated_error(assessment):
    advice = bb.advise(assessment, escapement=100)
    assert advice.catch_kt > 0
    again = bb.fit("assessment", "example", seed=2)
    other = bb.advise(again, escapement=100, catches=[advice.catch_kt])
    error = np.hypot(advice.chance_error, other.chance_error)
    assert error < 0.005
    assert other.table.p_above_escapement.iloc[-1] == pytest.approx(0.95, abs=3 * error)


def test_the_xml_has_the_elements_and_units_of_standard_graphs(assessment):
    advice, contact = bb.advise(assessment, risk=0.3), "Åse <a@example.org> & co"
    root = ElementTree.fromstring(standard_graphs(assessment, advice, Submission(contact)))
    assert list(root.attrib.values()) == ["ICES_Standard_Graphs.xsd"]
    assert " ".join(dict.fromkeys(child.tag for child in root)) == (
        "StockCode AssessmentYear StockCategory MSYBesc Blim CatchesLandingsUnits "
        "ConfidenceIntervalDefinition RecruitmentAge RecruitmentDescription RecruitmentUnits "
        "StockSizeDescription StockSizeUnits ContactPerson Purpose ModelType ModelName Fish_Data"
    )
    head = [root.findtext(name) for name in ("AssessmentYear", "MSYBesc", "Blim", "ContactPerson")]
    assert head == ["2030", "200000", "68000", contact]
    rows = pd.DataFrame([{e.tag: e.text or "" for e in year} for year in root.iter("Fish_Data")])
    assert rows.map(lambda text: text == "" or text.replace(".", "", 1).isdigit()).all(axis=None)
    rows, summary = rows.set_index("Year"), assessment.summary().set_index(["variable", "year"])
    written = [rows.Recruitment["2020"], rows.High_StockSize["2020"], rows.StockSize["2031"]]
    expected = [summary.q50["recruitment", 2018] * 1e3, summary.q95["spawning_biomass", 2020]]
    expected = 1e3 * np.array([*expected, advice.table.ssb_q50[0]])
    np.testing.assert_allclose(np.array(written, float), expected, atol=1e-3, rtol=0)
    caught = assessment.data["capelin_catch"].set_index("year").catch_kt
    assert int(rows.Catches["2016"]) == caught[2016] * 1000 > 0
    assert (rows.Catches["2031"], rows.StockSize["2001"]) == ("", "")
    real = replace(advice, is_simulated=False)
    real = ElementTree.fromstring(standard_graphs(assessment, real, Submission()))
    assert [of.findtext("StockCode") for of in (root, real)] == ["SIMULATED", "cap.27.1-2"]
    with pytest.raises(bb.InputError, match="control character"):
        standard_graphs(assessment, advice, Submission("a\x00b"))


def test_the_projection_that_a_user_gets_is_the_one_that_the_advice_is_made_from(
    assessment, consumption
):
    for fit, months in ((assessment, 7), (consumption, 1)):
        stock, advice = bb.project(fit, 50), bb.advise(fit, catches=[50])
        assert (stock.sizes["month"], stock.year) == (months, advice.year)
        chance = (stock.sel(month="April") >= 200).mean()
        assert chance == pytest.approx(advice.table.p_above_escapement.iloc[-1])


def test_a_variable_that_is_given_is_known_in_every_draw(assessment):
    october = bb.project(assessment, given={"maturing_biomass": "median"}, projections=1)[0]
    fitted = assessment.group("posterior").maturing_biomass.isel(survey_year=-1)
    np.testing.assert_allclose(october, fitted.median())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"given": {"predation_s": 0}}, "predation_sd"),
        ({"given": {"predation_sd": "mean"}}, "give a number"),
        ({"given": {"max_recruitment": 1}}, "changes nothing"),
        ({"given": {"natural_mortality": 0.05}}, "may draw its own"),
        ({"given": ["predation_sd"]}, "values by name"),
        ({"catch": -1}, "give 0 to"),
    ],
)
def test_a_projection_refuses_what_it_cannot_use(assessment, arguments, cause):
    with pytest.raises(bb.InputError, match=cause):
        bb.project(assessment, projections=1, **arguments)
