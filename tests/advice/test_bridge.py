"""The bridge and the costs of uncertainty, against analytic answers and as properties."""

from itertools import permutations

import captool_case as case
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import bayes_barents as bb
from bayes_barents.advice.bridge import STEPS, steps_between
from bayes_barents.advice.rule import largest_catch
from bayes_barents.advice.uncertainty import costs_of
from bayes_barents.specification.definition import Drivers, Projection

FEW = {"projections": 10_000}
Z = stats.norm.ppf((np.arange(4001) + 0.5) / 4001).reshape(1, -1, 1)
Z_05 = stats.norm.ppf(0.05)


def linear(october, survival, cod, ration, cv):
    """Winters in which each cod eats a fixed ration, and only the October stock is uncertain."""
    return winters(october * (1 + cv * Z), np.full(Z.shape, survival), cod + 0 * Z, ration)


def winters(october, survival, cod, ration):
    def winter(january, cod, ration, catch):
        return january - cod * ration - catch

    def eaten(january, cod, ration, catch):
        return cod * ration

    def ssb(catch):
        return np.maximum(winter(october * survival, cod, ration, catch), 0)

    drivers = Drivers(october, october, survival, cod, ration, winter, eaten)
    return Projection(2030, ssb, drivers=drivers)


def allowed(october, survival, cod, ration, cv):
    return max(october * (1 + cv * Z_05) * survival - cod * ration, 0) - 200


INPUTS = st.tuples(
    st.floats(100, 3000),
    st.floats(0.5, 1),
    st.floats(0.3, 2),
    st.floats(50, 400),
    st.floats(0, 0.25),
)


@settings(max_examples=20)
@given(INPUTS, INPUTS)
def test_the_steps_are_the_means_over_all_orders_and_add_up(first, second):
    ends = linear(*first), linear(*second)
    table = steps_between(*ends, 200, 0.05)
    assert table.catch_kt.iloc[[0, -1]].tolist() == [largest_catch(e, 200, 0.05) for e in ends]
    np.testing.assert_allclose(table.catch_kt.diff()[1:], table.change_kt[1:], atol=1e-9)
    expected = np.zeros(5)
    for order in permutations(range(5)):
        now = [*first]
        for step in order:
            before, now[step] = allowed(*now), second[step]
            expected[step] += (allowed(*now) - before) / 120
    steps = table.set_index("step").change_kt[[*STEPS]]
    np.testing.assert_allclose(steps, expected, atol=2.5)
    back = steps_between(*ends[::-1], 200, 0.05).set_index("step").change_kt[[*STEPS]]
    np.testing.assert_allclose(back, -steps, atol=0.21)


def test_between_two_closures_the_steps_are_of_the_shortfall():
    table = steps_between(linear(400, 1, 1, 250, 0), linear(400, 1, 1, 230, 0), 200, 0.05)
    moved = table.set_index("step").change_kt.loc[lambda kt: kt != 0].to_dict()
    assert moved == {"Shortfall of the first": -50, "Predation": 20, "Shortfall of the second": 30}


@pytest.mark.parametrize("name", ["assessment", "captool", "consumption"])
def test_a_fit_against_itself_gives_zeros(request, name):
    fit = request.getfixturevalue(name)
    found = bb.bridge(fit, fit, **FEW)
    assert (found.steps == 0).all()
    assert found.table.catch_kt.iloc[-1] == bb.advise(fit, **FEW).catch_kt
    assert "no step moves it" in found.sentence


def test_between_models_it_ends_at_their_advice(assessment, captool, consumption, tmp_path):
    for first, second in ((captool, assessment), (consumption, captool)):
        found = bb.bridge(first, second, 150, 0.1, labels=("old", "new"), **FEW)
        table = pd.read_csv(found.save(tmp_path))
        catches = [bb.advise(fit, 150, 0.1, **FEW).catch_kt for fit in (first, second)]
        assert table.catch_kt.iloc[[0, -1]].tolist() == catches
        assert table.change_kt.sum() == pytest.approx(catches[1] - catches[0])
        assert "APPROXIMATION" in repr(found)
        assert f"{catches[1]:,.0f} kt" in found.sentence.partition(" to ")[2]
    assert [*table] == ["step", "change_kt", "catch_kt"]


def only_step(first, second):
    steps = bb.bridge(first, second, **FEW).steps
    ((step, kt),) = steps[steps != 0].items()
    return step, np.sign(kt)


@settings(max_examples=5)
@given(factor=st.floats(0.3, 0.9) | st.floats(1.1, 3))
def test_a_change_in_the_cod_alone_shows_in_that_step_alone(own_captool, on_other_data, factor):
    cod = own_captool.data["cod_at_age"].eval("number_millions = number_millions * @factor")
    changed = on_other_data(own_captool, cod_at_age=cod)
    assert only_step(own_captool, changed) == ("Cod", np.sign(1 - factor))


def test_so_it_does_in_the_assessment(assessment):
    tables = dict(assessment.data)
    tables["cod_immature"].loc[lambda cod: cod.year == 2031, "biomass_kt"] *= 1.5
    tables["cod_at_age"].loc[lambda cod: cod.year == 2031, "number_millions"] *= 1.5
    data = bb.Dataset("more cod", tables, assessment.data.sources)
    more = bb.Fit(assessment.idata, assessment.spec, data, assessment.summary())
    assert only_step(assessment, more) == ("Cod", -1)


def test_each_other_change_shows_in_its_own_step(own_captool, on_other_data):
    data = own_captool.data
    changes = {
        "October stock": {
            "capelin_survey": data["capelin_survey"].eval("number_billions = 0.8 * number_billions")
        },
        "Autumn mortality": {
            "captool_mortality": data["captool_mortality"].eval("mortality = mortality + 0.03")
        },
        "Predation": {
            "captool_replicates": case.REPLICATES.assign(year=2030).eval(
                "max_consumption_kt = 1.3 * max_consumption_kt"
            )
        },
        "Width of the uncertainty": {
            "captool_survey_cv": data["captool_survey_cv"].eval("cv = 1.5 * cv")
        },
    }
    for step, tables in changes.items():
        steps = bb.bridge(own_captool, on_other_data(own_captool, **tables), **FEW).steps
        assert steps[step] < -30
        assert steps.drop(step).abs().sum() < 0.05 * -steps[step]


def test_the_costs_of_two_normal_errors_are_the_analytic_ones():
    """SSB has errors of 240 kt from the survey and 70 from the cod, and so 250 in all."""
    z = np.random.default_rng(0).normal(size=(2, 1, 400_000, 1))
    found = winters(2000 + 240 * z[0], np.ones(z[0].shape), 1 + 0.14 * z[1], 500.0)
    costs = costs_of(found, 200, 0.05).set_index("source")
    expected = -Z_05 * np.array([250 - 70, 0, 0, 250 - 240, 0, 250])
    np.testing.assert_allclose(costs.gain_kt, expected, atol=2)
    assert costs.catch_kt["all"] == pytest.approx(1300, abs=2)


def test_knowing_one_source_also_narrows_another_that_it_offsets():
    """A larger stock goes with a lower survival, so either one settles the January stock."""
    found = winters(1000 * np.exp(0.3 * Z), 0.8 * np.exp(-0.1 * Z), 1 + 0 * Z, 100.0)
    gains = costs_of(found, 200, 0.05).set_index("source").gain_kt
    assert gains["survey"] == gains["mortality"] == gains["all"]
    assert gains["all"] == pytest.approx(800 * (1 - np.exp(0.2 * Z_05)), abs=1)


def test_a_cost_is_what_the_method_gives_without_that_error(own_captool, on_other_data):
    exact = own_captool.data["captool_survey_cv"].assign(cv=0.0)
    advice = bb.advise(on_other_data(own_captool, captool_survey_cv=exact)).catch_kt
    costs = bb.uncertainty_costs(own_captool).set_index("source")
    assert costs.catch_kt["survey"] == pytest.approx(advice, abs=3)


def test_cod_that_are_carried_forward_cost_more(assessment):
    tables = {
        **assessment.data,
        "cod_immature": assessment.data["cod_immature"].query("year < 2027"),
    }
    stale = bb.Fit(
        assessment.idata, assessment.spec, bb.Dataset("stale", tables, {}), assessment.summary()
    )
    fresh, old = (
        bb.uncertainty_costs(f).set_index("source").gain_kt["cod"] for f in (assessment, stale)
    )
    assert old > 2 * fresh > 0


def test_what_has_no_advice_has_no_bridge(captool, recruitment):
    with pytest.raises(bb.InputError, match="recruitment fit does not forecast"):
        bb.bridge(captool, recruitment)
    with pytest.raises(bb.InputError, match="two labels"):
        bb.bridge(captool, captool, labels=["one"])


def test_an_uncertain_acoustic_scaling_counts_as_the_surveys():
    scale = np.exp(0.2 * Z)
    found = winters(1000 * scale, 1 + 0 * Z, 1 + 0 * Z, 300.0)._replace(survey_scale=scale)
    costs = costs_of(found, 200, 0.05).set_index("source")
    assert costs.catch_kt["survey"] == costs.catch_kt["all"] == pytest.approx(500, abs=1)
