import jax
import multspec_by_loops
import numpy as np
import pandas as pd
import pytest
from recovery import assert_recovered, short_fit
from scipy import special, stats

import bayes_barents as bb
from bayes_barents.checks.survival import check_survival
from bayes_barents.equations.feeding import group_overlap
from bayes_barents.equations.predation import cod_length_at_age
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.models.common.catches import catch_parts
from bayes_barents.models.consumption.ages import cod_ages
from bayes_barents.models.consumption.data import stomach_cells, winters
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.resolving import specify

OPTIONS = specify("consumption").options


def equation_3(cod, temperature, ratio, days, half_life=283):
    return (
        cod * np.log(2) * np.exp(0.11 * temperature) * ratio * 24 * days / (half_life * ratio**0.54)
    )


def test_the_papers_values_lie_inside_the_intervals(consumption):
    rows = consumption.summary().query("variable == 'consumption'").set_index("year")
    for year, printed in {1991: 723, 1992: 543, 1993: 628}.items():
        assert rows.q05[year] < printed < rows.q95[year]


def test_the_forecast_is_the_widest(consumption):
    for name in ("consumption", "overlap_days"):
        rows = consumption.summary().query(f"variable == {name!r}").set_index("year")
        assert (rows.q95 - rows.q05).idxmax() == 1993


def test_every_draw_obeys_the_papers_equations(consumption):
    posterior = consumption.group("posterior")
    for year, catch in {1991: 681, 1992: 1087, 1993: 717}.items():
        d = posterior.sel(year=year, feeding_year=year, survey_year=year - 1)
        eaten = equation_3(d.cod_biomass, d.temperature, d.stomach_ratio, d.overlap_days)
        left = d.maturing_biomass * np.exp(-3 * d.autumn_mortality) - eaten - catch
        np.testing.assert_allclose(d.consumption, eaten)
        np.testing.assert_allclose(d.spawning_biomass, np.maximum(left, 0), atol=1e-6)


def test_only_past_years_are_known_to_have_spawned(consumption):
    finished = (consumption.group("posterior").spawning_biomass == 0).mean(("chain", "draw"))
    assert finished.sel(year=[1991, 1992]).max() == 0
    assert finished.sel(year=1993) > 0.1


def test_the_forecast_keeps_its_priors(consumption):
    then = consumption.group("posterior").sel(year=1993, survey_year=1992)
    assert float(then.maturing_biomass.mean()) == pytest.approx(2201, rel=0.02)
    assert float(then.maturing_biomass.std()) == pytest.approx(0.2 * 2201, rel=0.1)
    assert float(then.cod_biomass.std()) == pytest.approx(0.3 * 857, rel=0.1)
    np.testing.assert_allclose(
        np.quantile(then.autumn_mortality, [0.05, 0.95]), [0.03, 0.16], rtol=0.1
    )


def test_the_overlap_prior_is_the_plain_hierarchy(consumption):
    """Undo each reparameterisation: what is left must be independent standard normals."""
    prior = consumption.group("prior")
    for year, stock, log_sd in [(1991, 2620, 0), (1986, prior.unsurveyed_stock, 1.1)]:
        d = prior.sel(feeding_year=year, stomach_year=year)
        expected = d.overlap_intercept + d.overlap_stock_slope * np.log(stock / 1000)
        season = (d.overlap_logit - expected) / np.hypot(
            d.overlap_sd, d.overlap_stock_slope * log_sd
        )
        in_samples = d.sampled_capelin_index - np.log(100 * d.stomach_ratio)
        samples = (in_samples - d.overlap_logit - d.sampling_bias) / d.sampling_sd
        ratio = np.log(d.stomach_ratio / d.typical_stomach_ratio) / d.stomach_ratio_sd
        deviates = np.concatenate([season, samples, ratio])
        assert min(stats.kstest(row, "norm").pvalue for row in deviates) > 1e-3
        np.testing.assert_allclose(np.corrcoef(deviates), np.eye(3), atol=0.08)


def test_traces_and_zeros_are_censored_at_their_own_limits():
    everything = OPTIONS.model_copy(update={"min_cod_length_cm": 0})
    cells = stomach_cells(bb.load_data(), everything)
    censored = cells[cells.capelin <= cells.capelin_limit]
    assert len(cells) == 126
    assert censored.capelin_limit.value_counts().to_dict() == {0.1: 7, 0.05: 11}
    assert len(stomach_cells(bb.load_data(), OPTIONS)) == 108


def test_a_censored_cell_counts_by_its_probability(consumption):
    cell = "1987 west 55 cm"
    replicates = consumption.group("posterior_predictive").capelin_percent.sel(cell=cell)
    probability = np.exp(consumption.group("log_likelihood").capelin_percent.sel(cell=cell))
    assert replicates.min() == 0.1
    assert float((replicates == 0.1).mean()) == pytest.approx(float(probability.mean()), abs=0.03)


def test_herring_is_eaten_more_slowly():
    def eaten(**options):
        model = bb.build("consumption", options=options)
        point = {rv: np.full(rv.type.shape, 0.3) for rv in model.free_RVs}
        return model["consumption"].eval(point, on_unused_input="ignore", mode="FAST_COMPILE")

    *past, forecast = eaten(half_life_hours=452) / eaten()
    assert forecast == pytest.approx(283 / 452)
    # In a past winter, slower eating also leaves room for more cod and more overlap.
    assert all(283 / 452 < ratio < 1 for ratio in past)


def test_only_catch_after_the_survey_comes_off_the_stock(papers_with):
    rows = [
        (1990, "summer", 999),
        (1990, "autumn", 50),
        (1991, "winter", 600),
        (1992, "winter", 0),
        (1992, "autumn", 30),
    ]
    catch = pd.DataFrame(rows, columns=["year", "season", "catch_kt"])
    assessed = winters(papers_with(capelin_catch=catch), OPTIONS)
    assert assessed.table.known_kt.to_dict() == {1991: 650, 1992: 0, 1993: 30}
    assert assessed.forecast_year == 1993


@pytest.mark.parametrize(
    ("year", "before", "own", "parts"),
    [
        (1980, {"autumn": 50}, {"winter": 600}, [650, 0, 0, 0]),
        (1980, {"all": 900}, {"autumn+winter": 700, "all": 800}, [700, 0, 0, 0]),
        (1980, {"summer+autumn": 300}, {"winter": 600}, [600, 0, 300, 0]),
        (1980, {"summer+autumn": 300, "summer": 200}, {"winter": 600}, [700, 0, 0, 0]),
        (1980, {"all": 900, "winter": 500}, {"all": 800, "summer+autumn": 100}, [700, 0, 400, 0]),
        (1980, {"all": 900}, {"all": 800}, [0, 800, 0, 900]),
        (1980, {"all": 900, "autumn": 100}, {"all": 800, "summer": 50}, [100, 750, 0, 0]),
        (1980, {"all": 0}, {"all": 0}, [0, 0, 0, 0]),
        (2010, {"all": 300}, {"all": 320}, [320, 0, 0, 0]),
        (2010, {"all": 300, "autumn": 10}, {"all": 320}, [330, 0, 0, 0]),
    ],
)
def test_no_record_of_catch_is_lost(year, before, own, parts):
    rows = [
        (y, *item) for y, seasons in [(year - 1, before), (year, own)] for item in seasons.items()
    ]
    table = pd.DataFrame(rows, columns=["year", "season", "catch_kt"])
    assert catch_parts(table, pd.Index([year]), 1998).loc[year].tolist()[:6] == [*parts, True, True]


def test_the_groups_mean_overlap_is_the_years():
    by_year, weights = np.ones((4, 1)), np.array([[0.2, 0.15, 0.35, 0.3]])
    for share in (0.08, 0.4, 0.8):
        logits = group_overlap(
            special.logit([share]), np.array([1.2, 0.6, -0.4, -1]), by_year, weights
        )
        assert weights @ special.expit(logits) == pytest.approx(share, rel=0.06)


@pytest.mark.thorough
@pytest.mark.slow
def test_contradictory_inputs_are_flagged_and_an_unsplit_catch_is_shared_out(
    consumption, papers_with, tmp_path
):
    catch = {"year": [1990, 1991, 1992], "season": "all", "catch_kt": [0, 929, 1123]}
    surveys = {"year": [1990, 1991, 1992], "biomass_kt": [2620, 500, 2201]}
    fit = bb.fit("consumption", papers_with(capelin_catch=catch, capelin_maturing=surveys))
    assert check_survival(consumption).passed
    assert (check_survival(fit).table.chance < 0.05).tolist() == [False, True]
    page = bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert page.index("should have finished the stock in 1992") < page.index("The advice for 1993")
    then = fit.group("posterior").sel(year=1993)
    after_winter = 1123 * (1 - float(then.winter_catch_share.sel(catch_year=1992).mean()))
    assert float(then["catch"].mean()) == pytest.approx(after_winter / 3, rel=0.05)
    option = bb.advise(fit, catches=[717]).table.iloc[-1]
    assert float((then.spawning_biomass >= 200).mean()) == pytest.approx(
        option.p_above_escapement, abs=0.025
    )


def test_a_missing_catch_is_not_taken_for_none(papers_with):
    catch = {"year": [1991], "season": ["winter"], "catch_kt": [681]}
    assessed = winters(papers_with(capelin_catch=catch), OPTIONS)
    assert list(assessed.table.index) == [1991, 1993]
    assert assessed.left_out["winter catch"][-1] == 1992


def test_a_missing_table_is_described(papers_with):
    with pytest.raises(bb.InputError, match=r"cod_stomachs\.csv with the columns: year, area"):
        bb.build("consumption", papers_with(cod_stomachs=None))


@pytest.mark.slow
def test_known_values_are_recovered_from_single_stomachs(papers_with):
    """The stomachs are simulated cod by cod and then rounded, not drawn from the likelihood."""
    rng, years = np.random.default_rng(0), np.arange(2001, 2013)
    days = rng.permutation(np.linspace(8, 84, len(years)))
    ratio = rng.lognormal(np.log(0.025), 0.15, len(years))
    rows = []
    for year, share, full in zip(years, days / 90, ratio, strict=True):
        sampled = special.logit(share) + rng.normal(0, 0.3)
        for area, other_food in {"east": 0.012, "west": 0.007}.items():
            local = special.expit(sampled + rng.normal(0, 0.4))
            other_food *= rng.lognormal(0, 0.2)
            for length in (35, 45, 55, 65):
                among, fullness = rng.random(250) < local, rng.gamma(2, 0.5, 250)
                capelin = 100 * (among * full * fullness).mean()
                total = capelin + 100 * (~among * other_food * fullness).mean()
                rows.append((year, area, length, 250, round(total, 1), round(capelin, 1)))
    columns = ["year", "area", "length_cm", "n_stomachs", "total_percent", "capelin_percent"]
    data = papers_with(
        cod_stomachs=pd.DataFrame(rows, columns=columns),
        capelin_maturing={"year": years - 1, "biomass_kt": 4000},
        cod_immature={"year": years, "biomass_kt": 700},
        capelin_catch={"year": years, "season": "winter", "catch_kt": 100},
    )
    # These samples have no persistent bias, and the model is told so.
    priors = {
        "sampling_bias": {"dist": "DiracDelta", "c": 0},
        "sampling_sd": {"dist": "DiracDelta", "c": 0.3},
    }
    # The true cod and temperatures differ from the stated ones by as much as the model assumes.
    sd = np.sqrt(np.log1p(OPTIONS.cod_cv**2))
    cod, warmth = 700 * rng.lognormal(-(sd**2) / 2, sd, len(years)), rng.normal(3, 0.5, len(years))
    truth = {
        "stomach_ratio": pd.Series(ratio, years),
        "overlap_days": pd.Series(days, years),
        "consumption": pd.Series(equation_3(cod, warmth, ratio, days), years),
    }
    assert_recovered(short_fit("consumption", data, priors=priors), truth, learned=truth)


def test_cod_in_the_middle_of_a_length_group_have_that_groups_overlap(papers_with):
    # Three-year-olds of 45 cm: W = c (l³ + 3 l s²), with c = 0.008 and s = 5.
    kg = 0.008e-3 * (45**3 + 3 * 45 * 5**2)
    assert float(cod_length_at_age(kg, 3)) == pytest.approx(45)
    cod = pd.DataFrame({"age": [3, 4], "number_millions": [500, 300], "weight_kg": [kg, 2]})
    data = papers_with(cod_at_age=cod.assign(year=1991, mature_fraction=[0, 0.9]))
    sampled = stomach_cells(data, OPTIONS).groupby("length_cm").n_stomachs.sum()
    weights = cod_ages(data, OPTIONS, pd.Index([1991])).contrasts[0, 0] + sampled / sampled.sum()
    assert weights[45] == pytest.approx(1)  # the paper's group of 40–49 cm


def test_each_age_of_cod_eats_for_its_own_days(papers_with):
    cod = pd.DataFrame(
        {"age": [3, 4, 5], "number_millions": [500, 300, 100], "weight_kg": [0.365, 0.76, 2.5]}
    ).assign(year=1991, mature_fraction=[0, 0, 0.9])
    effects = [0.6, 0.2, 0, -0.4, -0.4, -0.4]
    with without_compiler():
        flat = FlatModel(bb.build("consumption", papers_with(cod_at_age=cod)))
    point = np.array(flat.start)
    point[flat.slices["length_effect"]] = effects
    draw = jax.device_get(flat.describe(point, flat.data))["posterior"]
    year = [*flat.model.coords["feeding_year"]].index(1991)
    sampled = stomach_cells(bb.load_data(), OPTIONS).groupby("length_cm").n_stomachs.sum()
    lengths = [*map(multspec_by_loops.cod_length, cod.weight_kg, cod.age)]
    own = np.interp(lengths, sampled.index, effects) - np.average(effects, weights=sampled)
    days = 90 * special.expit(special.logit(draw["overlap_days"][year] / 90) + own)
    np.testing.assert_allclose(draw["overlap_days_at_age"][0, :3], days)
    kt = cod.number_millions * cod.weight_kg * (1 - cod.mature_fraction)
    kt *= float(draw["cod_biomass"][0]) / kt.sum()
    conditions = (float(draw["temperature"][0]), float(draw["stomach_ratio"][year]))
    eaten = equation_3(kt.to_numpy(), *conditions, days)
    assert draw["consumption"][0] == pytest.approx(eaten.sum())
    # The other winters have no cod by age.
    plain = (draw["cod_biomass"][1], draw["temperature"][1], draw["stomach_ratio"][year + 1])
    assert draw["consumption"][1] == pytest.approx(
        equation_3(*plain, draw["overlap_days"][year + 1])
    )
