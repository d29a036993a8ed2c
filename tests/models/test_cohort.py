import jax
import numpy as np
import pandas as pd
import pytest
import stock_by_loops as loops
from hypothesis import given
from hypothesis import strategies as st
from recovery import assert_recovered, short_fit
from scipy import optimize, special, stats

import bayes_barents as bb
from bayes_barents.equations.survival import mortality_in_a_year, survivors
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.models.cohort.dynamics import Winter, given_spawning
from bayes_barents.models.common.catches import tonnages_after
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify

PAPERS_WAY = {"likelihood": "least_squares", "first_year": 1973, "last_year": 1980}
KNIFE_EDGE = {"maturation": "knife_edge", "mortality": "constant"}
NO_CATCH = {"capelin_catch": {"year": [2000, 2001], "season": "all", "catch_kt": 0}}


def fixed(**values):
    return {name: {"dist": "DiracDelta", "c": value} for name, value in values.items()}


def flat_model(data, options, **values):
    with without_compiler():
        none_return = {"returning_share": 0} if options != PAPERS_WAY else {}
        priors = fixed(**none_return | values)
        return FlatModel(bb.build("cohort", data, options=options, priors=priors))


def at_start(data, options, **values):
    flat = flat_model(data, options, **values)
    return jax.device_get(flat.describe(flat.start, flat.data))


def three_ages(**tables):
    """Each age has half of its fish in each of two classes. No fishery, unless one is given."""
    survey = pd.DataFrame(
        {
            "year": 2000,
            "age": [2, 2, 3, 3, 4, 4],
            "length_cm": [12.25, 14.25, 13.75, 15.25, 14.25, 16.25],
            "number_billions": [100.0, 100, 40, 40, 10, 10],
            "weight_g": 10.0,
        }
    )
    later = {"year": 2001, "age": [3, 4, 5], "number_billions": [60, 20, 1], "weight_g": 20}
    stated = {
        "capelin_survey": survey,
        "capelin_at_age": later | {"mean_length_cm": 15},
        "capelin_catch": {"year": [2001], "season": "winter", "catch_kt": 0},
        **tables,
    }
    return bb.load_data({name: pd.DataFrame(t) for name, t in stated.items()})


def test_least_squares_on_the_revised_surveys_is_least_at_the_known_values(public):
    flat = flat_model(public, PAPERS_WAY, ratio_sd=0.3)
    names = ("maturing_length", "natural_mortality")

    def draw(values):
        position = flat.start.copy()
        position[[flat.slices[name].start for name in names]] += values
        return flat.describe(position, flat.data)

    found = optimize.minimize(
        lambda values: -float(draw(values)["log_likelihood"]["survivors"].sum()),
        [0.01, 0.1],
        method="Nelder-Mead",
        tol=1e-7,
    )
    best = draw(found.x)["posterior"]
    assert len(flat.model.coords["cohort"]) == 14
    assert best["maturing_length"] == pytest.approx(13.83, abs=0.005)
    assert best["natural_mortality"] == pytest.approx(0.054, abs=0.0005)


def test_the_papers_yearly_lengths_give_its_mortalities_by_age(public):
    flat = flat_model(public, PAPERS_WAY, ratio_sd=0.3)
    at, found = flat.slices["maturing_length"].start, []
    lengths = bb.paper_table("published/1982_maturing_length").maturing_length_cm
    for year, length in enumerate(lengths):
        position = flat.start.copy()
        position[at] = length
        draw = flat.describe(position, flat.data)["posterior"]
        assert draw["maturing_length"] == pytest.approx(length)
        found += [*draw["cohort_mortality"][2 * year : 2 * year + 2]]
    printed = bb.paper_table("published/1982_natural_mortality").mortality_per_month
    # The survey has been revised since 1982, so they cannot be the same.
    misses = np.sort(np.abs(np.array(found) - printed.to_numpy()))
    assert misses[-2] < 0.005
    assert misses[-1] < 0.01


@pytest.mark.parametrize(
    ("values", "expected"),
    [((0.12113703, 15.51104442, 0.06633732, 2.33799694), 148.5777), ((0.6, 14, 0.05, 3), 153.5438)],
)
def test_the_gamma_likelihood_is_that_of_bifrost(public, values, expected):
    names = ("maturation_intensity", "maturing_length", "natural_mortality", "gamma_shape")
    options = {"ages": [2], "last_year": 2010, "mortality": "constant"}
    draw = at_start(public, options, early_survey_scale=1, **dict(zip(names, values, strict=True)))
    assert -draw["log_likelihood"]["survivors"].sum() == pytest.approx(expected, abs=5e-5)


def test_the_last_early_cohort_is_carried_over_to_the_later_scale(public):
    """None of it was caught, so its mean is s μ, and its log density c − shape × ln s − k / s."""
    options = {"ages": [2], "first_year": 1986, "last_year": 1990}
    one, two, four = (
        at_start(public, options, early_survey_scale=s, gamma_shape=3)["log_likelihood"][
            "survivors"
        ]
        for s in (1, 2, 4)
    )
    assert (2 * four - 3 * two + one)[0] == pytest.approx(-3 * np.log(2), rel=0.01)
    np.testing.assert_allclose(four[1:], one[1:])


@given(st.floats(0.01, 500), st.floats(0, 0.3), st.floats(0, 3), st.integers(0, 99))
def test_survivors_are_those_of_twelve_monthly_steps(number, mortality, harvest, seed):
    catches = harvest * number * np.random.default_rng(seed).dirichlet(np.ones(12))
    left = survivors(np.array(number), catches, np.array(mortality))
    exact = loops.through_months(number, mortality, catches)
    if exact >= number * np.exp(-12 * mortality) / 3:
        assert left == pytest.approx(exact)
    else:
        assert max(exact, 0) <= left + 1e-9 <= number * np.exp(-12 * mortality) / 3 + 2e-9


@given(st.floats(0.001, 0.5), st.floats(-1, 1))
def test_a_years_mortality_is_positive_and_departs_no_further_than_asked(usual, departure):
    rate = mortality_in_a_year(usual, departure)
    assert rate > 0
    assert min(departure, 0) - 1e-12 <= rate - usual <= max(departure, 0) + 1e-12


def test_catch_at_age_comes_from_the_right_cohort_and_month():
    """November's catch is of both kinds, March's of spawners, and August's a year older."""
    catch = {"year": [2000, 2001, 2001], "month": [11, 3, 8], "age": [2, 3, 3]}
    data = three_ages(capelin_catch_at_age=catch | {"number_billions": [10, 30, 4]})
    options = {"maturation": "knife_edge", "mortality": "constant"}
    draw = at_start(data, options, maturing_length=14, natural_mortality=0.05)
    by_month = [0, 5, 0, 0, 0, 0, 0, 0, 0, 0, 4, 0]
    np.testing.assert_allclose(
        draw["posterior"]["expected_survivors"],
        [loops.through_months(100, 0.05, by_month), loops.through_months(40, 0.05, [0] * 12)],
    )


def test_returning_fish_are_counted_again_and_are_no_parents():
    known = {"maturing_length": 14, "natural_mortality": 0.05, "winter_growth": 1}
    none, some = (
        at_start(three_ages(**NO_CATCH), KNIFE_EDGE, **known, returning_share=share)["posterior"]
        for share in (0, 0.1)
    )
    np.testing.assert_allclose(some["expected_survivors"], np.array([110, 44]) * np.exp(-0.6))
    np.testing.assert_allclose(some["spawning_biomass"], 0.9 * none["spawning_biomass"])


def test_cod_take_their_functional_response_from_the_parents():
    known = {"maturing_length": 14, "natural_mortality": 0.05, "winter_growth": 1}
    cod = {"max_cod_ration": 0.5, "predation_half_biomass": 400, "other_predation": 0.02}
    data = three_ages(**NO_CATCH, cod_immature={"year": [2001], "biomass_kt": 800})
    without = at_start(data, KNIFE_EDGE | {"cod_predation": False}, **known)["posterior"]
    fed = at_start(data, KNIFE_EDGE, **known, **cod, predation_cv=0)["posterior"]
    # 1,600 kt are mature, so the cod take 0.5 × 800 / (400 + 1,600) = 0.2 of them a month.
    kept = np.exp(-3 * 0.2 - 4 * 0.02) / np.exp(-4 * 0.05)
    assert fed["spawning_biomass"] == pytest.approx(kept * without["spawning_biomass"], rel=1e-3)


def test_a_cohorts_own_mortality_takes_its_first_count_to_its_second():
    catch = {"year": [2000, 2001], "month": [11, 8], "age": [2, 3], "number_billions": [10, 4]}
    draw = at_start(three_ages(capelin_catch_at_age=catch), KNIFE_EDGE, maturing_length=14)
    young, old = draw["posterior"]["cohort_mortality"]
    assert loops.through_months(100, young, [0, 5, *[0] * 8, 4, 0]) == pytest.approx(60)
    assert old == pytest.approx(np.log(40 / 20) / 12)


def test_a_winters_catch_at_age_leaves_the_other_seasons_tonnage_in():
    tonnage = {"year": [2000, 2001, 2001], "season": ["autumn", "winter", "summer"], "catch_kt": 90}
    in_march = {"year": [2000, 2001], "month": 3, "age": 3, "number_billions": 5}
    survivors = [
        at_start(three_ages(capelin_catch=tonnage, **more), {})["posterior"]["expected_survivors"]
        for more in ({}, {"capelin_catch_at_age": in_march})
    ]
    np.testing.assert_allclose(*survivors)


def test_a_year_without_catch_at_age_after_april_was_fished_in_winter_alone(public):
    parts, _ = tonnages_after(public, np.array([1992, 1993]), 1998)
    assert parts.whole_year_kt[1993] == parts.whole_year_before_kt[1994] == 0
    assert parts.known_kt.tolist() == [586, 0]


def test_parents_are_those_of_rejecting_the_stocks_that_did_not_last():
    rng, count = np.random.default_rng(0), 200_000
    sd = np.sqrt(np.log1p(0.3**2))
    mature = 1000 * rng.lognormal(-(sd**2) / 2, sd, count)
    at_new_year = (mature * np.exp(-1.5 * 0.05) - 200) * np.exp(-1.5 * 0.05) * 1.1
    plain = (at_new_year * np.exp(-2 * 0.1) - 500) * np.exp(-2 * 0.1)
    parents, least = jax.vmap(given_spawning, (None, None, None, 0, None))(
        Winter(1000.0, 200.0, 500.0, 0.05), 0.1, 1.1, rng.normal(size=count), 0.3
    )
    assert stats.norm.sf(least[0]) == pytest.approx((plain > 0).mean(), abs=0.005)
    assert stats.ks_2samp(parents, plain[plain > 0]).pvalue > 1e-3


@pytest.mark.parametrize(
    ("length", "spawners", "immature"),
    [(14.1, [80, 40, 18], [120, 40, 2]), (13.9, [100, 48, 20], [100, 32, 0])],
)
def test_the_likelihood_of_march_ages_is_the_papers_sum_of_squares(length, spawners, immature):
    in_march, in_autumn = [50, 40, 10], [60, 20, 1]
    data = three_ages(capelin_march_ages={"year": 2001, "age": [3, 4, 5], "abundance": in_march})
    draw = at_start(data, {}, yearly_maturing_length=length, composition_sd=0.1)
    shares = np.array([spawners, immature, in_march, in_autumn])
    shares = shares / shares.sum(axis=1, keepdims=True)
    squares = ((shares[:2] - shares[2:]) ** 2).sum()
    assert draw["log_likelihood"]["age_composition"].sum() == pytest.approx(
        4 * stats.norm.logpdf(0, scale=0.1) - squares / (2 * 0.1**2), abs=1e-4
    )


def test_a_year_that_lacks_one_march_age_is_left_out_with_a_caution():
    data = three_ages(capelin_march_ages={"year": 2001, "age": [3, 5], "abundance": [50, 10]})
    assert "age_composition" not in bb.build("cohort", data).named_vars
    (caution,) = definition_of("cohort").cautions(data, specify("cohort"))
    assert "March ages of 2001 are left out" in caution


def test_the_papers_tables_give_its_maturing_length_and_parents(run_folder):
    summary = bb.load_fit(run_folder / "cohort").summary().set_index("variable")
    assert summary.q05["maturing_length"] < 13.8 < summary.q95["maturing_length"]
    parents = summary.loc["spawning_biomass"].set_index("year").loc[1974:1979]
    printed = bb.load_data()["stock_recruitment"].spawning_biomass_kt.to_numpy()
    assert ((parents.q05 < printed) & (printed < parents.q95)).all()


@pytest.mark.slow
def test_known_values_are_recovered_from_simulated_surveys():
    """In the default form: mortality varies by year, and some large fish skip spawning."""
    length, intensity, returning, usual, sd, knee = 13.2, 0.5, 0.08, 0.045, 0.03, 0.04
    rng, years = np.random.default_rng(0), np.arange(2001, 2041)
    departures = rng.normal(0, sd, len(years))
    mortality = knee * np.log1p(np.expm1(usual / knee) * np.exp(departures / knee))
    ogive = (1 - returning) * special.expit(4 * intensity * (loops.LENGTHS - length))
    fit = short_fit("cohort", bb.load_data(loops.simulated_surveys(years, rng, mortality, ogive)))
    truth = {
        "maturing_length": length,
        "maturation_intensity": intensity,
        "returning_share": returning,
        "natural_mortality": usual,
        "mortality_sd": sd,
        "yearly_mortality": pd.Series(mortality, years)[:-1],
    }
    assert_recovered(fit, truth, learned=["maturing_length", "yearly_mortality"])


@pytest.mark.slow
@pytest.mark.thorough
def test_the_whole_public_series_converges_on_a_length_that_spawners_have(public):
    fit = bb.fit("cohort", public)
    length = fit.summary().set_index("variable").loc["maturing_length"]
    assert fit.converged
    assert fit.group("posterior").survey_year[[0, -1]].to_numpy().tolist() == [1972, 2018]
    assert 12 < length.q05 < length.q95 < 16


def test_least_squares_warns_beyond_the_papers_years():
    with pytest.warns(bb.DataWarning, match="this fit also has 2000–2001"):
        bb.fit(
            "cohort",
            three_ages(),
            options={"likelihood": "least_squares"},
            draws=10,
            tune=20,
            max_extensions=0,
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"first_year": 1990}, "needs two surveys in a row.*the options leave none"),
        ({"ages": []}, "options.ages"),
        ({"ages": [7]}, "options.ages"),
        ({"survey_scale": 0}, "options.survey_scale"),
        ({"likelihood": "normal"}, "gamma"),
    ],
)
def test_options_that_leave_nothing_to_fit_are_refused(options, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("cohort", options=options)


def test_a_missing_catch_is_not_taken_for_none(papers_with):
    with pytest.raises(bb.InputError, match="needs the catch between its surveys"):
        bb.build("cohort", papers_with(capelin_catch=None))
