"""The simulator of movement."""

from functools import cache

import jax
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bayes_barents.equations import bioenergetics as budget
from bayes_barents.models.movement.data import grid, idealised
from bayes_barents.models.movement.data.forcing import FIRST_OF
from bayes_barents.models.movement.data.individuals import split
from bayes_barents.models.movement.data.stocks import idealised_stocks
from bayes_barents.models.movement.design import rules_from_priors
from bayes_barents.models.movement.dynamics import migration, year
from bayes_barents.models.movement.dynamics.day import day, waters
from bayes_barents.models.movement.dynamics.rules import Rule, preset
from bayes_barents.specification.resolving import specify

SPEC, FEW = specify("movement"), 2222


@cache
def start_with(count=FEW, **options):
    changed = SPEC.options.model_copy(update=options)
    return year.start_of(idealised_stocks(), idealised.forcing(), changed, count, 0)


def anywhere(fish, rng):
    squares = rng.choice(np.flatnonzero(grid.sea()), len(fish.x))
    x, y = (
        centre[squares] + rng.uniform(-0.499, 0.499, len(squares)) for centre in (grid.X, grid.Y)
    )
    return fish._replace(x=x, y=y, weight=fish.weight * rng.uniform(0.5, 1, len(x)))


@jax.jit
def one_day(shoals, rule, setting, at, seed):
    key, (upper, lower) = jax.random.key(seed), waters(setting, at)
    swims = (
        migration.capelin_swim(shoals.capelin, rule, upper, at, key),
        migration.cod_swim(shoals.cod, rule, lower, at, key, shoals.cod.age > 5),
    )
    return *day(shoals, rule, setting, at, key), swims


def a_day(seed, at):
    rng, start = np.random.default_rng(seed), start_with()
    before = start.shoals._replace(
        capelin=anywhere(start.shoals.capelin, rng), cod=anywhere(start.shoals.cod, rng)
    )
    rule = Rule(*rules_from_priors(SPEC, 1, seed)[0])
    setting = start.setting._replace(
        random_search=bool(seed % 2), capelin_catch=10.0 ** rng.integers(10, 16)
    )
    return before, *jax.device_get(one_day(before, rule, setting, at, seed))


SOME_DAY = (st.integers(0, 1000), st.sampled_from([0, 70, 92, 130, 181, 200, 211, 212, 290, 364]))


@given(*SOME_DAY)
def test_numbers_and_energy_balance(seed, at):
    before, after, told, _ = a_day(seed, at)
    for first, last, ledger, fish in zip(
        before, after, told, (budget.CAPELIN, budget.COD), strict=False
    ):
        numbers, grams = np.sum(ledger[:5], axis=0)
        assert first.number.sum() - last.number.sum() == pytest.approx(numbers, rel=1e-8)
        change = last.number @ last.weight - first.number @ first.weight + grams
        gain = fish.kept * ledger.ingested_joules - ledger.respired_joules
        assert change * fish.joules_per_gram == pytest.approx(gain, rel=1e-6)
        assert (last.number >= 0).all()
        assert (last.structure >= np.maximum(first.structure, last.weight)).all()
        assert (last.number[last.weight < 0.5 * last.structure] == 0).all()
    assert told.capelin_ingested == pytest.approx(told.capelin.eaten[1], rel=1e-9)
    assert after.capelin_left.min() >= 0


@given(*SOME_DAY)
def test_fish_stay_in_the_sea_and_swim_no_further_than_they_can(seed, at):
    before, after, _, swims = a_day(seed, at)
    is_running = before.capelin.mature & (FIRST_OF["February"] <= at < FIRST_OF["May"])  # at most
    drift = np.hypot(*idealised.forcing().current[0, 0]).max()
    for first, last, swim, speed in zip(
        before, after, swims, (1 + 2 * is_running, 1), strict=False
    ):
        assert grid.is_on_grid(last.x, last.y).all()
        assert grid.sea()[grid.square_of(last.x, last.y)].all()
        most = speed * first.length / 100 * 86.4
        assert (np.hypot(*swim) <= most * (1 + 1e-9)).all()
        assert (20 * np.hypot(last.x - first.x, last.y - first.y) <= most + drift + 1e-6).all()


@settings(max_examples=10)
@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=8).filter(lambda n: max(n) > 1))
def test_splitting_keeps_every_group_whole(abundance):
    group, number = split(np.array(abundance), 30)
    assert len(number) == 30
    np.testing.assert_allclose(np.bincount(group, number, len(abundance)), abundance, atol=1e-300)


def test_the_most_abundant_is_split_first():
    assert sorted(split(np.array([8.0, 0, 3]), 5)[1]) == [2, 2, 2, 2, 3]


@pytest.mark.parametrize("count", [FEW, 20_000])
def test_the_released_fish_are_the_stock(count):
    for fish, stock in zip(start_with(count).shoals[:2], idealised_stocks()[:2], strict=True):
        assert len(fish.x) == count
        np.testing.assert_allclose(np.bincount(fish.age, fish.number)[stock.age], stock.number)
        np.testing.assert_allclose(year.mean_weights(fish, stock.age), stock.weight)


def test_the_grid_is_the_barents_sea():
    places = {
        (19, 73): True,
        (45, 76): True,
        (17, 78.6): False,
        (25, 69.5): False,
        (60, 75.2): False,
    }
    for (lon, lat), is_sea in places.items():
        x, y = grid.to_grid(lon, lat)
        assert grid.sea()[grid.square_of(x, y)] == is_sea
        assert grid.to_globe(x, y) == pytest.approx((lon, lat))
    # A degree of latitude is 111 km, and leads north.
    step = np.subtract(grid.to_grid(50, 74.5), grid.to_grid(50, 73.5))
    np.testing.assert_allclose(
        20 * step, 111.2 * np.array(grid.north_at(*grid.to_grid(50, 74))), rtol=0.01
    )


@pytest.mark.parametrize(("at", "bearing", "speed"), [(10, 225, 0.6), (250, 0, 0.1)])
def test_capelin_hold_the_true_course_of_their_rule(at, bearing, speed):
    start, (x, y) = start_with(), grid.to_grid(50, 78)
    fish = start.shoals.capelin._replace(
        x=np.full(FEW, x), y=np.full(FEW, y), mature=np.zeros(FEW, bool)
    )
    swims = (
        one_day(
            start.shoals._replace(capelin=fish),
            Rule(*np.array(preset(10))),
            start.setting,
            at,
            seed,
        )[2][0]
        for seed in range(30)
    )
    mean = np.mean(
        [np.mean(np.array(swim) / (0.864 * fish.length), axis=1) for swim in swims], axis=0
    )
    lon, lat = grid.to_globe(x + mean[0] / 20, y + mean[1] / 20)
    east_and_north = 111.2 * np.array([(lon - 50) * np.cos(np.radians(78)), lat - 78])
    expected = speed / 2 * np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    np.testing.assert_allclose(east_and_north, expected, atol=0.006)


@pytest.mark.slow
def test_a_year_has_its_migrations_and_its_catch():
    start = start_with()
    result = year.run(start, preset(10), 1)
    assert 0.3 < result.spawning_success < 1
    assert result.last.capelin.number[result.last.capelin.mature].sum() == 0
    assert result.days.capelin.fished[:, 1].sum() == pytest.approx(300e9, rel=1e-3)
    assert np.flatnonzero(result.days.capelin.fished[:, 1])[[0, -1]].tolist() == [123, 181]
    survivors = result.last.cod.number.sum() / start.shoals.cod.number.sum()
    assert survivors <= np.exp(-0.7) + 1e-9
    x, y = grid.to_grid(13.5, 67.8)
    at_lofoten = (
        result.maps[:, 2] @ (np.hypot(grid.X - x, grid.Y - y) < 6) / result.maps[:, 2].sum(axis=1)
    )
    assert at_lofoten[year.frame_of("March", 25)] > 0.2 > 10 * at_lofoten[[0, -1]].max()
    same = year.run(start, preset(10), 1)
    np.testing.assert_array_equal(same.maps, result.maps)


@pytest.mark.thorough
@pytest.mark.slow
def test_consumption_is_stable_when_the_super_individuals_double():
    single, double = (
        year.run(start_with(n), preset(10), 1).days.capelin_ingested.sum() for n in (20_000, 40_000)
    )
    assert double == pytest.approx(single, rel=0.05)


def test_other_food_takes_no_capelin_from_the_cod_and_their_feeding_level_is_at_most_1():
    start = start_with()
    rich = start.shoals._replace(
        capelin=start.shoals.capelin._replace(x=start.shoals.cod.x, y=start.shoals.cod.y)
    )

    def fed(other_food, displaces=False, capelin=1.0):
        shoals = rich._replace(capelin=rich.capelin._replace(number=capelin * rich.capelin.number))
        rule = Rule(*np.array(preset(10)._replace(other_food=other_food)))
        setting = start.setting._replace(other_food_displaces_capelin=displaces)
        return one_day(shoals, rule, setting, 0, 1)[1]

    assert (
        fed(0.9).capelin_ingested == fed(0.0).capelin_ingested > 2 * fed(0.9, True).capelin_ingested
    )
    # With other food at 1 they are full with or without capelin, which are a tenth richer.
    assert 1 < fed(1.0).cod.ingested_joules / fed(1.0, capelin=0).cod.ingested_joules < 5533 / 5000


def test_the_energy_budget_follows_its_three_parameters():
    start = start_with()
    changed = {"zooplankton_energy": 5533 / 2, "capelin_respiration": 0.4, "cod_respiration": 0.7}
    usual, other = (
        one_day(start.shoals, Rule(*np.array(preset(10)._replace(**own))), start.setting, 0, 1)[1]
        for own in ({}, changed)
    )
    assert other.capelin.ingested_joules / usual.capelin.ingested_joules == pytest.approx(0.5)
    assert other.capelin.respired_joules / usual.capelin.respired_joules == pytest.approx(0.4)
    assert other.cod.respired_joules / usual.cod.respired_joules == pytest.approx(0.7)
