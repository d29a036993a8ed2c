"""AGGMULT's simulator."""

from functools import cache

import aggmult_by_loops as loops
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayes_barents as bb
from bayes_barents.models.multispecies import dynamics as model
from bayes_barents.models.multispecies.form import Form, ungrazed_feeding_level
from bayes_barents.models.multispecies.groups import AGE, CAPELIN, COD, FISH, HERRING, QUARTERS
from bayes_barents.models.multispecies.printed import yearly_table
from bayes_barents.specification.resolving import specify

NUMBERS = np.array(
    [
        1.5,
        1,
        0.7,
        0.6,
        0.4,
        0.25,
        0.12,
        0.06,
        0.03,
        0.01,
        0.02,
        1500,
        400,
        200,
        60,
        5,
        0.5,
        20,
        30,
        5,
        0,
    ]
)
F_AT_AGE = np.linspace(0, 1, 11) * (np.arange(11) >= 3)


def table_6(response=0.0, **options):
    spec = specify("multispecies", {"options": options})
    form = Form("appendix", spec.options)
    fixed = {n: np.array(p.parameters["c"]) for n, p in spec.priors.items() if p.is_fixed}
    return form, form.completed({**fixed, "growth_response": response})


@pytest.mark.parametrize(
    ("scaling", "oldest", "response", "winter_quota", "season", "power"),
    [(2.0, "die", 0, 0.3, "all_year", 0.6), (5.0, "live_on", 0.2, 50, "autumn", 0.0)],
)
def test_a_year_agrees_with_plain_loops(scaling, oldest, response, winter_quota, season, power):
    form, v = table_6(
        response, plankton_scaling=scaling, oldest_cod=oldest, mature_cod_eat_forage=season
    )
    v, table = {**v, "half_value_power": power}, loops.table_6(scaling)
    table["all_year"], table["capelin"]["power"] = season == "all_year", power
    sea = form.state_with(v, jnp.array(NUMBERS))._replace(mature=0.6 * (AGE >= 6))
    columns = (sea.number * (1 - sea.mature), sea.number * sea.mature, *np.exp(sea[1:3]))
    groups = [
        dict(zip((*loops.PARTS, "length", "weight"), row, strict=True))
        for row in np.array(columns).T
    ]
    plain = {name: groups[ages] for name, ages in zip(FISH, (COD, CAPELIN, HERRING), strict=True)}
    plain["plankton"] = np.array(sea.plankton)
    quotas, conditions = np.array([0.2, winter_quota, 0.4]), form.usual_conditions(v)
    fishing = model.Fishing(np.tile(F_AT_AGE, (4, 1)), quotas)

    with jax.numpy_rank_promotion("raise"):
        year = jax.jit(model.year)
        for herring in (12.0, 0.0):
            these = conditions._replace(herring_recruits=herring)
            sea, outcome = year(sea, form.parameters(v), these, fishing)
            plain, spawners, cod_catch, eaten = loops.one_year(
                plain,
                table,
                scaling,
                F_AT_AGE,
                quotas,
                herring,
                oldest != "die",
                response,
            )
            groups = [group for name in FISH for group in plain[name]]
            theirs = np.array(
                [[g[key] for key in (*loops.PARTS, "length", "weight")] for g in groups]
            )
            ours = np.array(
                [sea.number * (1 - sea.mature), sea.number * sea.mature, *np.exp(sea[1:3])]
            ).T
            alive = theirs[:, :2].sum(axis=1) > 0
            np.testing.assert_allclose(ours[:, :2], theirs[:, :2], rtol=1e-6, atol=1e-9)
            np.testing.assert_allclose(ours[alive, 2:], theirs[alive, 2:], rtol=1e-6)
            np.testing.assert_allclose(sea.plankton, plain["plankton"], rtol=1e-6)
            np.testing.assert_allclose(outcome.ssb, spawners, rtol=1e-6)
            assert outcome.flows.cod_catch.sum() == pytest.approx(cod_catch, rel=1e-6)
            assert outcome.flows.eaten[:, 0, CAPELIN].sum() == pytest.approx(eaten, rel=1e-6)
    assert (outcome.ssb[1] == 0) == (winter_quota == 50)


@cache
def quarters():
    form, v = table_6()
    p, conditions = form.parameters(v), form.usual_conditions(v)

    def each(number, mature):
        sea = form.state_with(v, number)._replace(mature=mature)
        return sea, [model.quarter(sea, p, conditions, season, F_AT_AGE) for season in QUARTERS]

    return p, jax.jit(each)


@given(
    st.lists(st.sampled_from([0, 1e-3, 0.3, 1, 4, 50]), min_size=len(AGE), max_size=len(AGE)),
    st.floats(0, 1),
)
def test_biomass_eaten_is_biomass_lost(factors, ripe):
    p, each = quarters()
    before, results = jax.device_get(each(NUMBERS * factors, ripe * (AGE > 2)))
    for season, (after, flows) in enumerate(results):
        lost = (before.number - after.number) * np.exp(before.log_weight)
        eaten = flows.eaten.sum(axis=0)
        gone = eaten[: len(AGE)] + flows.other_deaths
        np.testing.assert_allclose(lost[COD.stop :], gone[COD.stop :], rtol=1e-4, atol=1e-12)
        assert lost.sum() == pytest.approx(gone.sum() + flows.cod_catch, rel=1e-6)
        # What grew, less what was eaten, is the change. The mean biomass is eaten / grazing.
        production, most = np.array(p.plankton_production[season]), np.array(p.max_plankton[season])
        mean = most - (after.plankton - before.plankton + eaten[len(AGE) :]) / production
        assert (mean <= before.plankton + 1e-9).all()
        assert (mean >= after.plankton - 1e-9).all()
        appetite = before.number * np.array(p.max_consumption) * np.exp(0.8 * before.log_weight)
        most_eaten = [appetite[ages].sum() for ages in (COD, CAPELIN, HERRING)]
        assert (flows.eaten.sum(axis=1) <= most_eaten).all()
        assert min(map(np.min, (after.number, after.plankton, *flows))) >= 0


def test_a_rare_predator_eats_what_equation_8_says():
    p, each = quarters()
    before, results = each(1e-6 * (np.arange(len(AGE)) == 4), np.zeros(len(AGE)))
    level = (0.002 + 0.5 * 60 / 250) / (0.009 + 0.002 + 0.5 * 60 / 250)
    from_plankton = 0.12 / 0.122
    expected = 1e-6 * 1.63 * level * np.exp(0.8 * before.log_weight[4]) * from_plankton
    assert results[0][1].eaten.sum() == pytest.approx(expected, rel=1e-5)
    assert ungrazed_feeding_level(p)[4] == pytest.approx(level)


def test_mature_cod_eat_capelin_only_in_the_autumn():
    adults = NUMBERS * ((AGE > 5) | (np.arange(len(AGE)) >= COD.stop))
    _, results = quarters()[1](adults, 1.0 * (AGE > 5))
    assert [bool(flows.eaten[0, CAPELIN].sum() > 0) for _, flows in results] == [1, 0, 0, 0]


@pytest.mark.parametrize(("species", "group"), [("cod", 4), ("capelin", CAPELIN.start + 2)])
def test_the_assumed_area_gives_the_feeding_levels_that_the_appendix_implies(species, group):
    """The paper fitted the same growth at both scalings, so its factors go as 1 / feeding level."""
    implied = (
        yearly_table(2, species).length_growth / yearly_table(5, species).length_growth
    ).median()
    forms = (table_6(plankton_scaling=scaling) for scaling in (2.0, 5.0))
    poor, rich = (ungrazed_feeding_level(form.parameters(v))[group] for form, v in forms)
    assert rich / poor == pytest.approx(implied, abs=0.01)


def test_table_6_gives_young_capelin_the_sizes_of_the_1980_survey():
    form, v = table_6()
    sea = form.state_with(v, jnp.array(NUMBERS))
    np.testing.assert_allclose(np.exp(sea.log_length[CAPELIN][1:4]), [10.6, 12.9, 15.3], rtol=0.13)
    np.testing.assert_allclose(1000 * np.exp(sea.log_weight[CAPELIN][1:3]), [4.5, 9.4], rtol=0.25)


def test_the_share_of_immature_cod_is_what_they_alone_would_add_to_the_deaths():
    form, v = table_6(mature_cod_eat_forage="all_year")
    p, usual = form.parameters(v), form.usual_conditions(v)
    sea = model.new_year(form.state_with(v, jnp.array(NUMBERS)), p)
    sea = sea._replace(mature=0.6 * (AGE >= 6))

    def predation(appetite):
        own = p._replace(max_consumption=p.max_consumption * appetite)
        after = model.quarter(sea, own, usual, 1, 0 * F_AT_AGE)[0]
        return np.log(sea.number / after.number)[CAPELIN][2] - usual.mortality[1]

    with np.errstate(invalid="ignore"):
        immature = predation((1 - sea.mature) * (AGE >= 3)) / predation(1)
    assert 0.3 < immature < 0.9
    assert model.share_of_immature_cod(sea, p) == pytest.approx(float(immature), rel=1e-6)


@pytest.mark.slow
def test_the_mean_mortality_sustains_no_capelin_if_mature_cod_eat_all_year():
    """The paper says so of its own deterministic run, and that Table 6's mortality does."""
    options = {"mature_cod_eat_forage": "all_year"}
    mean = yearly_table(2.0, "capelin").mortality_per_quarter.mean()
    assert bb.standard_run(options, capelin_mortality=mean).capelin_ssb_kt.iloc[-1] < 10
    assert bb.standard_run(options).capelin_ssb_kt.iloc[-1] > 1000


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"options": {"first_year": 1980}}, "first_year would have no effect"),
        ({"years": 2.5}, "years is 2.5"),
        ({"capelin_mortality": -1}, "capelin_mortality is -1"),
    ],
)
def test_a_standard_run_refuses_what_it_cannot_use(arguments, words):
    with pytest.raises(bb.InputError, match=words):
        bb.standard_run(**arguments)
