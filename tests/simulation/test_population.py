import jax
import numpy as np
import pytest
import stock_by_loops as loops
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from bayes_barents.equations.recruitment import beverton_holt, ricker
from bayes_barents.models.stock.observations import Growth
from bayes_barents.simulation.peak import Peak
from bayes_barents.simulation.sustainable_yield import population, runs
from bayes_barents.simulation.sustainable_yield.paper_growth import with_papers_growth
from bayes_barents.simulation.sustainable_yield.population import PATTERNS, Deviations, Parameters
from bayes_barents.simulation.sustainable_yield.reference_points import doubts_of, near_msy

USUAL = Parameters(
    ogive=loops.OGIVE,
    mortality=loops.TRUTH["natural_mortality"],
    spawner_mortality=np.nan,
    winter_growth=loops.TRUTH["winter_growth"],
    growth=Growth(**loops.GROWTH),
    max_recruitment=loops.TRUTH["max_recruitment"],
    half_biomass=loops.TRUTH["half_biomass"],
    spawning_survival=0.0,
)


def as_draws(*changes):
    return jax.tree.map(lambda *draws: np.array(draws), *(USUAL._replace(**c) for c in changes))


@jax.jit
def some_years(parameters, deviations, left, winter_ratio):
    table = population.size_table(parameters)

    def year(state, deviations):
        return population.one_year(
            state, deviations, parameters, table, beverton_holt, lambda *_: left, winter_ratio
        )

    return jax.lax.scan(year, population.first_state(table, parameters), deviations)[1]


@given(
    st.floats(0.01, 0.2),
    st.sampled_from([np.nan, 0.0, 0.1]),
    st.floats(0, 1),
    st.floats(0.01, 1),
    st.sampled_from([*PATTERNS]),
    st.integers(0, 99),
)
def test_numbers_and_biomass_balance(mortality, of_spawners, survival, left, pattern, seed):
    rng = np.random.default_rng(seed)
    deviations = Deviations(rng.gamma(1, 1, 8), rng.uniform(-0.01, 0.1, 8), np.ones(8), np.ones(8))
    parameters = USUAL._replace(
        mortality=mortality, spawner_mortality=of_spawners, spawning_survival=survival
    )
    biomass, numbers = some_years(parameters, deviations, left, PATTERNS[pattern])
    for flows in (biomass, numbers):
        losses = [flows.autumn_catch, flows.winter_catch, flows.natural_deaths]
        losses.append((1 - survival) * flows.ssb)
        assert np.min(losses) > -1e-9
        closing = flows.stock + flows.growth + flows.recruits - sum(losses)
        np.testing.assert_allclose(closing[:-1], flows.stock[1:], rtol=1e-9)
    np.testing.assert_allclose(numbers.growth, 0, atol=1e-9)


@pytest.mark.parametrize(("pattern", "in_winter"), [("winter", 1), ("autumn", 0), ("equal", 0.5)])
def test_the_catch_is_shared_as_asked_and_set_before_the_years_mortality(pattern, in_winter):
    catches = []
    for departure in (0, -0.03, 0.08):
        deviations = Deviations(np.ones(8), np.full(8, departure), np.ones(8), np.ones(8))
        biomass, _ = some_years(USUAL, deviations, 0.5, PATTERNS[pattern])
        catches.append([biomass.autumn_catch[0], biomass.winter_catch[0]])
    usual = sum(catches[0]) * np.array([1 - in_winter, in_winter])
    assert usual.sum() > 100
    np.testing.assert_allclose(catches, [usual] * 3, atol=1e-6)


@pytest.mark.parametrize(("of_spawners", "survival"), [(0.06, 0.0), (0.1, 0.5)])
def test_equilibria_are_those_of_plain_monthly_loops(of_spawners, survival):
    changes = {"spawner_mortality": of_spawners, "spawning_survival": survival}
    ours = runs.equilibria(as_draws(changes), beverton_holt, 150)
    for at, pattern in enumerate(PATTERNS):
        plain = loops.equilibrium(pattern, runs.FISHING_MORTALITIES[15], of_spawners, survival)
        found = [values[0, at, 15] for values in (ours.catch, ours.ssb, ours.stock)]
        np.testing.assert_allclose(found, plain, rtol=1e-3)


def test_cod_give_the_equilibrium_of_the_mortality_that_they_cause_there():
    cod = population.Predators(300.0, 1000.0, 0.02)
    draws = jax.tree.map(lambda one: np.array([one]), USUAL._replace(predators=cod))
    ours = runs.equilibria(draws, beverton_holt, 150)
    ssb, stock = ours.ssb[0, 0, 0], ours.stock[0, 0, 0]

    def excess(rate):
        mature = ssb * np.exp(3 * USUAL.mortality + 4 * rate) / USUAL.winter_growth
        return 0.75 * 300 / (1000 + mature) + 0.02 - rate

    plain = loops.equilibrium("winter", 0, optimize.brentq(excess, 0, 1), 0)
    np.testing.assert_allclose([ssb, stock], plain[1:], rtol=1e-3)


def test_an_escapement_rule_without_noise_leaves_its_target_and_the_equilibrium_yield():
    draws = as_draws({})
    steady = runs.equilibria(draws, beverton_holt, 150)
    targets = np.append(steady.ssb[0, 0, [10, 20]], np.inf)
    calm = Deviations(np.ones((1, 130)), np.zeros((1, 130)), np.ones((1, 130)))
    ruled = runs.outcomes(draws, calm, beverton_holt, targets, targets[:2].mean())
    np.testing.assert_allclose(ruled.ssb[0, :, :2], np.tile(targets[:2], (3, 1)))
    np.testing.assert_allclose(ruled.catch[0, 0], [*steady.catch[0, 0, [10, 20]], 0], rtol=1e-4)
    assert ruled.risk[0, 0].tolist() == [0, 1, 0]
    assert ruled.closed[0, 0].tolist() == [0, 0, 1]


def test_draws_that_cycle_die_out_or_bear_any_fishing_are_told_apart():
    steep, barren = {"half_biomass": 25.0}, {"max_recruitment": 5.0}
    doubts = doubts_of(runs.equilibria(as_draws({}, steep, barren), ricker, 150))
    assert doubts.unsettled.any(axis=1).tolist() == [False, True, False]
    assert doubts.collapsed.any(axis=1).tolist() == [False, False, True]
    flat = runs.equilibria(as_draws({}, {"half_biomass": 0.001}), beverton_holt, 150)
    assert doubts_of(flat).unbounded[:, 0].tolist() == [False, True]


def test_reference_points_are_those_of_schaefers_parabola():
    spawners = 2000 * np.exp(-runs.FISHING_MORTALITIES)[None, None]
    catch = spawners * (1 - spawners / 2000)
    peak = Peak.of(catch)
    assert peak.read(catch) == pytest.approx(500, rel=1e-3)
    assert peak.read(spawners) == pytest.approx(1000, rel=2e-3)
    ends = near_msy(runs.Equilibria(catch, spawners, *[None] * 5), peak.read(catch))
    np.testing.assert_allclose(np.ravel(ends), 1000 * (1 + 0.05**0.5 * np.array([-1, 1])), 0.01)


def test_the_papers_growth_gives_its_printed_sizes_in_its_own_stock(monkeypatch):
    moved = with_papers_growth(as_draws({}), survey_scale=1).growth
    monkeypatch.setattr(loops, "GROWTH", {name: at[0] for name, at in moved._asdict().items()})
    recruits = 445 * 400 / (430 + 400)
    stock = recruits + (3500 - 9.0 * recruits) / 18.7
    lengths, weights = [loops.recruit_length(recruits)], []
    for age in (2, 3, 4):
        fish = loops.by_length(1, lengths[-1], age)
        weights.append(fish @ loops.grams(stock))
        immature = np.average(loops.LENGTHS, weights=fish * (1 - loops.OGIVE))
        lengths.append(loops.grown(immature, stock))
    assert lengths[:3] == pytest.approx([12.8, 15.5, 16.3])
    assert weights == pytest.approx([9.0, 18.7, 22.2], rel=0.01)
