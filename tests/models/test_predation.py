import jax
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayes_barents as bb
from bayes_barents.checks.predictive import check_predictive
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.models.predation.data.covariates import total_contents
from bayes_barents.models.predation.data.stomachs import stomach_means
from bayes_barents.models.predation.data.winters import winters_of
from bayes_barents.models.predation.replay import Replay
from bayes_barents.reporting.figures.drawing import house_style
from bayes_barents.reporting.sections.models.predation.migration import against_temperature
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.resolving import specify

PAST = [1984, 1985, 1986, 1987, 1988]


@pytest.fixture(scope="module")
def with_t(run_folder):
    return bb.load_fit(run_folder / "predation_t")


def test_the_default_likelihood_is_the_one_that_passes_its_predictive_check(predation, with_t):
    assert with_t.converged
    assert "stomach" not in check_predictive(predation).sentence
    assert "stomach" in check_predictive(with_t).sentence
    with pytest.raises(bb.InputError, match="LOO"):
        bb.compare({"scatter": predation, "t": with_t})


def test_the_t_likelihood_has_the_papers_form(with_t):
    draw, inputs = with_t.group("posterior").isel(chain=0, draw=0), with_t.group("constant_data")
    observed, n = with_t.group("observed_data").stomach_mean.values, inputs.n_stomachs.values
    content, has_capelin = draw.stomach_content.values, observed > 0
    se = np.sqrt((10 * observed + (draw.stomach_cv.item() * observed) ** 2) / n)
    expected = -n / 10 * content / 2
    expected[has_capelin] = stats.t.logpdf(
        *(v[has_capelin] for v in (observed, n - 1, content, se))
    )
    stored = with_t.group("log_likelihood").stomach_mean.isel(chain=0, draw=0)
    np.testing.assert_allclose(stored, expected, rtol=1e-5)
    assert stored.cell[~has_capelin].values.tolist() == ["1987-03 area 2"]


def test_every_past_winter_lasts_and_its_budget_closes(predation):
    past = predation.group("posterior").sel(year=PAST)
    assert past.spawning_biomass.min() > 0
    ends = past.spawning_biomass + past.consumption + past.winter_catch
    np.testing.assert_allclose(ends, past.january_biomass, rtol=1e-6)
    survival = (past.spawning_biomass / past.january_biomass).values
    np.testing.assert_allclose(np.exp(-3 * past.total_mortality), survival)
    unfished = past.total_mortality.values >= past.natural_mortality.values - 1e-9
    assert unfished.all()


def test_a_forecast_does_not_assume_that_the_stock_lasts(predation):
    prior = predation.group("prior").sel(year=1993)
    assert 0.05 < (prior.spawning_biomass == 0).mean() < 0.95
    assert predation.group("observed_data").past_year.values.tolist() == PAST
    deviates = predation.group("posterior").survey_deviate.sel(year=1993)
    assert abs(deviates.mean()) < 0.1
    assert deviates.std() == pytest.approx(1, abs=0.1)


def test_a_forecasts_migration_is_drawn_from_the_spread_between_years(predation):
    posterior = predation.group("posterior").sel(year=1993, migration="x2")
    logit = 2 * np.arctanh(posterior.x2 / 0.5)
    deviates = ((logit - posterior.typical_migration) / posterior.migration_sd).values.ravel()
    assert stats.kstest(deviates[::4], "norm").pvalue > 0.001


def test_a_winter_run_again_is_the_one_that_was_fitted(predation):
    replay = Replay(predation.group("posterior"), predation.group("constant_data"))
    fitted = predation.group("posterior").spawning_biomass.sel(year=1985).values.ravel()
    np.testing.assert_allclose(
        replay.spawning_biomass(1985, replay.migration_of(1985)), fitted, 1e-9, 1e-9
    )
    assert not np.allclose(replay.spawning_biomass(1985, {"x1": 1.0}), fitted)
    np.testing.assert_allclose(replay.flows(1985)[:, 0].sum(axis=(1, 2)), 1)


def test_a_replay_takes_a_number_or_another_winters_draws(predation, consumption):
    posterior = predation.group("posterior")
    own = posterior[["x1", "x2", "x3"]].sel(year=1985)
    fitted = posterior.spawning_biomass.sel(year=1985)
    np.testing.assert_allclose(bb.replay(predation, 1985, **own), fitted, 1e-9, 1e-9)
    at_zero = bb.replay(predation, 1985, x2=0)
    np.testing.assert_allclose(at_zero, bb.replay(predation, 1985, x2=0 * own.x2))
    assert not np.allclose(at_zero, fitted)
    for fit, year, migration, cause in (
        (consumption, 1985, {}, "a fit of predation"),
        (predation, 1885, {}, "no winter 1885"),
        (predation, 1985, {"x2": 0.6}, "x2 must be"),
        (predation, 1985, {"x1": [0, 0.1]}, "x1 must be"),
        (predation, 1985, {"x1": "north"}, "x1 must be"),
    ):
        with pytest.raises(bb.InputError, match=cause):
            bb.replay(fit, year, **migration)


def test_x1_is_set_against_the_autumn_before(predation, public):
    data = bb.Dataset(
        "public", {**predation.data, "kola_temperature": public["kola_temperature"]}, public.sources
    )
    fit = bb.Fit(predation.idata, predation.spec, data)
    replay = Replay(fit.group("posterior"), fit.group("constant_data"))
    autumns = public["kola_temperature"].query("1983 <= year <= 1987 and month >= 9")
    warmth = autumns.groupby("year").temperature_c.max()
    x1 = fit.group("posterior").x1.sel(year=PAST).values.reshape(-1, 5)
    expected = np.median(stats.pearsonr(x1, warmth.to_numpy()[None], axis=1).statistic)
    with house_style():
        sentence = against_temperature(fit, replay, PAST).contents[0]
    assert f"is {expected:.2f} (" in sentence


def test_a_chosen_forecast_year_leaves_its_stomachs_out():
    options = specify("predation", {"options": {"forecast_year": 1985}}).options
    winters = winters_of(bb.load_data(), options)
    assert winters.past_years == [1984, 1986, 1987, 1988]
    assert 1985 not in winters.stomachs.cells.year.to_numpy()


def single_stomachs(grams, **box):
    return {
        **box,
        "stomach": [*map(str, range(len(grams)))],
        "cod_length_cm": 45,
        "capelin_g": grams,
    }


@pytest.mark.parametrize("repeats", [1, 10])
def test_single_stomachs_replace_a_mean_of_fewer_and_give_its_spread(papers_with, repeats):
    grams = [0, 0, 4, 10, 0, 22] * repeats
    singles = single_stomachs(grams, year=1984, month=2, area=2)
    means = stomach_means(papers_with(cod_single_stomachs=singles))
    assert len(means) == 29
    expected = [60, 6, np.std(grams, ddof=1)] if repeats == 10 else [50, 1.42, np.nan]
    np.testing.assert_allclose(
        means[["n_stomachs", "capelin_g", "sd_g"]].astype(float).iloc[0], expected
    )


def test_stomachs_too_few_to_use_do_not_end_the_forecast(papers_with):
    data = papers_with(cod_single_stomachs=single_stomachs([0, 5], year=1993, month=2, area=4))
    assert winters_of(data, specify("predation").options).forecast_year == 1993


def test_aprils_catch_is_not_lost(papers_with):
    catch = {"year": 1984, "month": [1, 2, 3, 4], "catch_kt": [10, 20, 30, 50]}
    winters = winters_of(papers_with(capelin_monthly_catch=catch), specify("predation").options)
    assert winters.catch_by_month.loc[1984].tolist() == [10, 20, 80]
    assert winters.table.known_kt[1984] == 110


@pytest.mark.parametrize(
    ("priors", "ogive", "message"),
    [
        ({"length_at_maturity": {"mu": 13}}, "otolith", "fixes the ogive"),
        ({"length_at_maturity": {"mu": 140}}, "estimated", "Check its unit"),
        ({"area_size": {"dist": "DiracDelta", "c": [20, 30, 45, 70]}}, "otolith", "not thousands"),
    ],
)
def test_a_prior_that_cannot_be_meant_is_refused(priors, ogive, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("predation", priors=priors, options={"maturation": ogive})


@pytest.mark.thorough
def test_total_contents_bound_the_maximum_consumption_and_give_the_other_food(papers_with):
    box = {"year": [1985], "month": 2, "area": 4}
    cell = {"n_stomachs": 50, "capelin_g": 40, "total_g": 50, "cod_weight_kg": 1}
    data = papers_with(cod_stomach_means=box | cell, area_temperature=box | {"temperature_c": 4})
    kg_a_month = 0.72 * (40 * (0.0077 + 0.0072 * 4) + 10 * (0.0090 + 0.0075 * 4))
    bound = kg_a_month / np.exp(0.104 * 4 - 0.000112 * 4**3 - 1.5)
    spec = specify("predation", {"options": {"maturation": "working_group"}})
    totals = total_contents(data, spec, winters_of(data, spec.options))
    assert totals.lower_bound == pytest.approx(bound)

    with without_compiler():
        flat = FlatModel(bb.build(spec, data))
    draw = jax.jit(flat.describe)(flat.start - 1, flat.data)["posterior"]
    level = bound / draw["max_consumption"]
    assert level < 1
    food = draw["half_value"] * level / (1 - level)
    assert draw["other_food"][2] == pytest.approx(food * 10 / 50)
    assert draw["length_at_maturity"].tolist() == [13.94, 13.94]


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ({}, {"forecast_year": 1970}, "no capelin stock for that winter"),
        ({}, {"maturation": "table 3"}, "working_group"),
        ({"assumed_capelin": None}, {}, "needs a capelin survey from the autumn before"),
        (
            {"cod_by_area": {"year": 1984, "age": 3, "area": [1, 2, 3, 4], "abundance": 1}},
            {"maturation": "otolith"},
            "no cod in area 5 in 1984",
        ),
        (
            {"cod_by_area": {"year": 1984, "age": 7, "area": [2, 3, 4, 5], "abundance": 1}},
            {"maturation": "otolith"},
            "add rows for age 3",
        ),
        ({"cod_stomachs": None}, {}, "Fill in cod_weight_kg"),
        (
            {"capelin_monthly_catch": {"year": 1984, "month": [1, 2], "catch_kt": [10, 20]}},
            {},
            "Add month 3",
        ),
        (
            {"area_temperature": {"year": [1984], "month": 2, "area": 5, "temperature_c": -1.2}},
            {"maturation": "otolith"},
            "evacuation rates hold only above",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(papers_with, tables, options, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("predation", papers_with(**tables), options=options)


@pytest.mark.slow
def test_on_the_public_data_the_surveyed_stock_and_catch_replace_their_priors(public):
    model = bb.build("predation", public)
    assumed = {"assumed_stock_cv", "unrecorded_catch_ratio", "unrecorded_cod", "cod_weight"}
    assert not assumed & {*model.named_vars}
    surveyed = public["capelin_maturing"].set_index("year").biomass_kt
    autumns = pd.Index(model.coords["year"]) - 1
    np.testing.assert_allclose(model["stock_kt"].get_value(), surveyed[autumns])
