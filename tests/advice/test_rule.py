from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import bayes_barents as bb
from bayes_barents.advice.rule import largest_catch
from bayes_barents.specification.definition import Projection


def by_basis(advice):
    return advice.table.set_index("basis")


def test_the_rule_has_its_analytic_answer():
    unfished = stats.norm(1500, 300).ppf((np.arange(100_000) + 0.5) / 100_000)
    projection = Projection(2000, lambda catch: np.maximum(unfished - catch, 0))
    assert largest_catch(projection, 200, 0.05) == np.floor(1500 - 1.644854 * 300 - 200)
    assert largest_catch(projection, 200, 0.5) in (1299, 1300)
    assert largest_catch(projection, 1200, 0.05) == 0


def test_the_advice_is_the_largest_whole_catch_that_meets_the_rule(consumption):
    catch = bb.advise(consumption, risk=0.2).catch_kt
    at, above = by_basis(bb.advise(consumption, catches=[catch, catch + 1])).p_above_escapement[
        "option"
    ]
    assert at >= 0.8 > above


@pytest.mark.parametrize("escapement", [0, 200])
def test_the_risk_goes_to_one_as_the_catch_grows(consumption, escapement):
    options = by_basis(bb.advise(consumption, escapement, catches=range(0, 8001, 500))).loc[
        "option"
    ]
    assert options.p_above_escapement.is_monotonic_decreasing
    assert options.p_above_escapement.iloc[0] < 1  # cod alone can finish the stock
    assert options.iloc[-1][["p_above_escapement", "ssb_q95"]].tolist() == [0, 0]


def test_advice_falls_with_escapement_and_rises_with_risk(consumption):
    catches = [[bb.advise(consumption, e, r).catch_kt for e in (100, 400, 500)] for r in (0.3, 0.5)]
    assert (np.diff(catches, axis=1) < 0).all()
    assert (np.diff(catches, axis=0) > 0).all()


def test_a_rule_that_no_fishing_fails_gives_zero(consumption):
    advice = bb.advise(consumption, escapement=1000)
    assert (advice.catch_kt, advice.attainable, advice.catch_error_kt) == (0, False, 0)


def test_fresh_winters_agree_with_the_samplers_forecast(consumption):
    """Two routes to one distribution; so `advise` also replaces the assumed 717 kt."""
    sampled = consumption.group("posterior").spawning_biomass.sel(year=1993)
    option = by_basis(bb.advise(consumption, catches=[717])).loc["option"]
    assert option.p_above_escapement == pytest.approx(float((sampled >= 200).mean()), abs=0.025)
    assert float((sampled < option.ssb_q50).mean()) == pytest.approx(0.5, abs=0.025)
    assert float((sampled < option.ssb_q95).mean()) == pytest.approx(0.95, abs=0.015)


def test_the_stated_error_matches_the_scatter_between_chains(consumption):
    """Each chain, with winters of its own, is an independent repeat of the whole calculation."""

    def advised(chain, half):
        draws = consumption.group("posterior").isel(
            chain=[chain], draw=slice(500 * half, 500 * half + 500)
        )
        idata = xr.DataTree.from_dict({"posterior": draws})
        sampler = consumption.spec.sampler.model_copy(update={"seed": 2 * chain + half})
        part = bb.Fit(idata, replace(consumption.spec, sampler=sampler), consumption.data)
        part.require_converged = lambda consequence: None
        return bb.advise(part, risk=0.3, catches=[])

    repeats = [advised(chain, half) for chain in range(4) for half in range(2)]
    scatter = np.std([advice.catch_kt for advice in repeats], ddof=1)
    assert 0.4 < scatter / np.mean([advice.catch_error_kt for advice in repeats]) < 1.8


def test_an_unconverged_fit_gives_no_advice(consumption):
    short = consumption.idata.isel(draw=slice(30), missing_dims="ignore")
    with pytest.raises(bb.NotConvergedError, match=r"gives no advice.*ESS"):
        bb.advise(bb.Fit(short, consumption.spec, consumption.data))


def test_a_fit_without_a_coming_winter_says_what_to_add(consumption, recruitment, papers_with):
    with pytest.raises(bb.InputError, match="needs a fit of: assessment, captool, consumption"):
        bb.advise(recruitment)
    caught = {"year": [1991, 1992, 1993], "season": "autumn+winter", "catch_kt": [681, 1087, 586]}
    with pytest.raises(bb.InputError, match="last survey is of 1992"):
        bb.advise(bb.Fit(consumption.idata, consumption.spec, papers_with(capelin_catch=caught)))


@pytest.mark.parametrize(
    "rule",
    [
        {"risk": 5},
        {"risk": 0},
        {"risk": np.nan},
        {"escapement": -1},
        {"escapement": 200_000},
        {"catches": [np.inf]},
        {"catches": [-1]},
    ],
)
def test_an_impossible_rule_is_refused(consumption, rule):
    with pytest.raises(bb.InputError, match="; give"):
        bb.advise(consumption, **rule)


@pytest.mark.parametrize("catches", [50, np.int64(50), np.float32(50), np.array([50]), {50}])
def test_a_catch_may_be_any_kind_of_number(consumption, catches):
    table = bb.advise(consumption, catches=catches, projections=1).table
    assert table.catch_kt[table.basis == "option"].tolist() == [50]


@pytest.mark.parametrize("catches", ["50", b"50", ["50"], [None], [[50]]])
def test_text_is_not_taken_for_catches_digit_by_digit(consumption, catches):
    with pytest.raises(bb.InputError, match="A catch is a number"):
        bb.advise(consumption, catches=catches)
