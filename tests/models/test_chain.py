"""One winter of MULTSPEC: its properties, and its agreement with the same written in loops."""

import jax
import jax.numpy as jnp
import multspec_by_loops as loops
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from bayes_barents.equations.migration import coastward_migration, january_migration
from bayes_barents.equations.predation import cod_length_at_age, feeding_size, suitability
from bayes_barents.models.predation.dynamics import (
    Feeding,
    Hazards,
    Route,
    least_stock,
    run_winter,
    western_share,
)
from bayes_barents.models.predation.lowest_scaling import least_to_fill_every_area

AGES, WEIGHTS = np.array([3, 3, 4, 6]), np.array([0.06, 0.14, 0.7, 2.5])
run, least = jax.jit(run_winter), jax.jit(least_stock)
slopes = jax.jit(
    jax.grad(
        lambda inputs: sum(map(jnp.sum, run_winter(*inputs))) + least_stock(*inputs[1:]),
    )
)


def a_winter(seed, x=None, cod=1.0, catch=0.1, other_mortality=0.0, spread=None):
    """The same winter as the chain takes it, and as the loops do."""
    rng = np.random.default_rng(seed)
    stock = rng.lognormal(6, 1)
    spread = rng.dirichlet(np.ones(8)) if spread is None else np.array(spread, float)
    x = rng.uniform(-1, 1, 3) * [1, 0.5, 0.5] if x is None else np.array(x, float)
    millions, warmth = cod * rng.uniform(0, 150, (4, 4)), rng.uniform(0, 6, (3, 4))
    catches = catch * stock * rng.dirichlet(np.ones(3))
    food, size = rng.uniform(0.001, 0.005, 4), rng.uniform(2e4, 7e4, 4)
    half_value = rng.lognormal(-4, 1)
    suitable = suitability(cod_length_at_age(WEIGHTS, AGES))
    chain = (
        stock,
        Route(spread, *x),
        Hazards(millions * feeding_size(WEIGHTS)[None], suitable, warmth, catches),
        Feeding(3.5, half_value, food, size, other_mortality),
    )
    lengths = [*map(loops.cod_length, WEIGHTS, AGES)]

    def by_area(values):
        return dict(zip(loops.WITH_COD, values, strict=True))

    looped = (
        dict(zip(loops.AREAS, stock * spread, strict=True)),
        x,
        by_area([*map(loops.Cod, row, WEIGHTS, lengths)] for row in millions),
        {(m + 1, area): t for m in range(3) for area, t in by_area(warmth[m]).items()},
        catches,
        loops.Sea(3.5, half_value, by_area(food), by_area(size), other_mortality),
    )
    return chain, looped


shifts = st.tuples(st.floats(-1, 1), st.floats(-0.5, 0.5), st.floats(-0.5, 0.5))
winters = st.builds(
    a_winter,
    seed=st.integers(0, 10**6),
    x=shifts,
    cod=st.sampled_from([0, 0.1, 1, 30]),
    catch=st.sampled_from([0, 0.1, 0.7, 3]),
    other_mortality=st.sampled_from([0.0, 0.05]),
)


@given(shifts)
def test_migration_conserves_fish_and_moves_none_that_are_not_there(x):
    for matrix in (january_migration(x[0]), *map(coastward_migration, x[1:])):
        np.testing.assert_allclose(matrix.sum(axis=0), 1, atol=1e-15)
        assert matrix.min() >= -1e-15


@given(winters)
def test_the_start_is_eaten_caught_dead_or_spawns_and_nothing_is_negative(winter):
    outcome = run(*winter[0])
    ends = (outcome.eaten + outcome.caught + outcome.other_deaths).sum() + outcome.ssb
    assert ends == pytest.approx(winter[0][0], rel=1e-12)
    assert all(np.min(values) >= -1e-12 for values in outcome)


@given(winters)
def test_the_chain_agrees_with_the_loops(winter):
    outcome, expected = run(*winter[0]), loops.winter(*winter[1])
    ours = [outcome.ssb, outcome.eaten.sum(), outcome.caught.sum(), outcome.other_deaths.sum()]
    theirs = [expected[name] for name in ("spawners", "eaten", "caught", "other")]
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-9)
    met = [[expected["met"][month, area] for area in loops.WITH_COD] for month in (1, 2, 3)]
    np.testing.assert_allclose(outcome.density * winter[0][3].area_size, met, 1e-9, 1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_immature_capelin_are_eaten_as_mature_ones_that_stay_put_would_be(seed):
    """With x2 = x3 = -0.5 no fish leaves areas 4 and 5, so the loops can hold both as one stock."""
    offshore = [0, 0, 0, 0.3, 0.7, 0, 0, 0]
    (stock, route, hazards, feeding), (by_area, *rest) = a_winter(
        seed, x=(0, -0.5, -0.5), catch=0, spread=offshore
    )
    both = loops.winter({area: 3 * kt for area, kt in by_area.items()}, *rest)
    immature = 2 * stock * route.january_spread[1:5]
    outcome = run(stock, route, hazards._replace(exposed_immature=immature), feeding)
    assert outcome.ssb == pytest.approx(both["spawners"] / 3)
    met = [[both["met"][month, area] for area in loops.WITH_COD] for month in (1, 2, 3)]
    np.testing.assert_allclose(outcome.density * feeding.area_size, met)


def test_the_least_stock_that_fills_every_area_is_set_by_the_emptiest():
    route = Route(np.array([0, 0, 0, 0, 0, 0.2, 0, 0.8]), 0.0, -0.5, 0.0)
    assert western_share(route) == pytest.approx(0.2)
    eaten = np.zeros((3, 8))
    eaten[0, 3], eaten[1, 4], eaten[2, 1] = 10, 60, 5
    # Half of what is left in area 4 reaches area 2 in March: (0.2 B - 10) / 2 = 5.
    assert least_to_fill_every_area(1e3, route, eaten, np.zeros(3), 0.0) == pytest.approx(100)
    # January's catch comes out of all areas alike, and half of it before the cod feed.
    catch = np.array([40.0, 0, 0])
    found = least_to_fill_every_area(1e3, route, eaten, catch, 0.0)
    in_area_4 = (0.2 * (found - 20) - 10) * (found - 50) / (found - 30)
    assert in_area_4 / 2 == pytest.approx(5)


def test_light_predation_is_the_papers_single_step():
    chain, looped = a_winter(3, cod=0.001)
    in_the_paper = loops.winter(*looped, step=loops.in_one_step)["eaten"]
    assert run(*chain).eaten.sum() == pytest.approx(in_the_paper, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_heavy_predation_is_near_the_papers_equations_solved_through_the_month(seed):
    chain, looped = a_winter(seed, cod=2)
    solved = loops.winter(*looped, step=loops.continuously)["eaten"]
    assert run(*chain).eaten.sum() == pytest.approx(solved, rel=0.02)


@pytest.mark.parametrize(
    "case",
    [
        {"spread": [0, 0, 0, 0, 0, 1, 0, 0]},
        {"x": (1, -0.5, -0.5)},
        {"x": (0, 0.5, 0.5), "spread": [0, 0, 0, 0, 0, 0, 0, 1]},
        {"cod": 0},
        {"catch": 0},
        {"cod": 0, "catch": 0},
        {"catch": 3},
    ],
    ids=str,
)
def test_gradients_are_finite_for_empty_areas_no_cod_no_catch_and_no_fish_left(case):
    inputs = a_winter(1, **case)[0]
    for stock in (inputs[0], 0.0):
        assert all(np.isfinite(g).all() for g in jax.tree.leaves(slopes((stock, *inputs[1:]))))


@pytest.mark.parametrize("seed", range(4))
def test_the_least_stock_is_where_the_loops_first_leave_a_spawner(seed):
    (stock, route, hazards, feeding), (by_area, *rest) = a_winter(seed, catch=0.4, cod=3**seed / 3)

    def lasts(kt):
        scaled = {area: value * kt / stock for area, value in by_area.items()}
        return 1 if loops.winter(scaled, *rest)["spawners"] > 1e-9 else -1

    assert least(route, hazards, feeding) == pytest.approx(optimize.bisect(lasts, 1, 1e5), rel=1e-6)

    def by_appetite(most):
        return least(route, hazards, feeding._replace(max_consumption=most))

    slope = (by_appetite(3.501) - by_appetite(3.499)) / 0.002
    assert jax.grad(by_appetite)(3.5) == pytest.approx(float(slope), rel=1e-3)
