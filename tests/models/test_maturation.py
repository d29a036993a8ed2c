import numpy as np
import pandas as pd
import pytensor.tensor as pt
import pytest
import simulated_sea
from recovery import assert_recovered, short_fit
from scipy import integrate, interpolate, special, stats

import bayes_barents as bb
from bayes_barents.checks.admissible import check_admissible
from bayes_barents.datasets.papers import paper_table
from bayes_barents.models.common.transforms import AsWidth, LinearAbove, WithLongTails
from bayes_barents.models.maturation.admissible import limits
from bayes_barents.models.maturation.data.march import march_samples
from bayes_barents.models.maturation.data.september import BOUNDS, LENGTHS
from bayes_barents.models.maturation.observations import (
    STRAY_SHARE,
    frequency_logp,
    shares_by_weight,
)
from bayes_barents.runtime.graphs import without_compiler


def frequencies(**changes):
    columns = {
        "year": 1984,
        "sex": "female",
        "coast": ["west", "west", "east", "east"],
        "length_cm": [14.75, 15.25, 14.75, 15.25],
        "n_fish": [10, 30, 25, 15],
    }
    return pd.DataFrame(columns | changes)


def test_frequencies_take_the_place_of_their_summary(papers_with):
    march = march_samples(papers_with(capelin_march_lengths=frequencies()), True)
    assert march.summaries.query("year == 1984").sex.tolist() == ["male", "male"]
    assert march.frequencies.edges.tolist() == [15.0]
    assert march.frequencies.counts.tolist() == [[[10, 30], [25, 15]]]


def test_an_otolith_edge_of_1_mm_is_16_cm_and_stands_in_for_fish_of_the_same_length(papers_with):
    table = frequencies(otolith_edge_mm=[0.02, 0.04, None, None])
    data = papers_with(capelin_march_lengths=table)
    taken_back, as_measured = (march_samples(data, use).frequencies for use in (True, False))
    growth = as_measured.mean_length - taken_back.mean_length
    edges = [(10 * 0.02 + 30 * 0.04) / 40, (25 * 0.02 + 15 * 0.04) / 40]
    np.testing.assert_allclose(growth[0], 16 * np.array(edges))


def test_a_few_otoliths_do_not_speak_for_a_whole_sample(papers_with):
    table = frequencies(n_fish=[1, 30, 25, 15], otolith_edge_mm=[0.02, None, None, None])
    measured = march_samples(papers_with(capelin_march_lengths=table), True).frequencies
    assert not measured.samples.back_calculated.any()


def test_samples_that_are_all_too_small_are_refused(papers_with):
    data = papers_with(capelin_march_summary=None, capelin_march_lengths=frequencies(n_fish=2))
    with pytest.raises(bb.InputError, match="need 10 of a sex on each coast"):
        bb.build("maturation", data)


def test_the_likelihood_is_of_shape_alone_and_integrated_over_the_weight():
    spawners, edges = stats.norm.pdf(LENGTHS, 14.5, 1), np.array([13.5, 15, 16.5])
    counts, means = np.array([[2.0, 20, 30, 8], [9, 25, 14, 2]]), np.array([15.3, 14.5])

    def at(a):
        mixed = 4 / (1 / 60 + 1 / 50) * (a * counts[0] / 60 + (1 - a) * counts[1] / 50)
        shifted = edges - (
            a * means[0] + (1 - a) * means[1] - np.average(LENGTHS, weights=spawners)
        )
        below = interpolate.pchip_interpolate(BOUNDS, np.cumsum([0, *spawners]), shifted)
        shares = np.diff([0, *below, spawners.sum()]) / spawners.sum()
        shares = (1 - 4 * STRAY_SHARE) * shares + STRAY_SHARE
        orderings = special.gammaln(mixed.sum() + 1) - special.gammaln(mixed + 1).sum()
        return np.exp(orderings + mixed @ np.log(shares))

    def ours(spawners):
        shares = shares_by_weight(spawners[None], np.ones(1), edges, means[None])
        return float(frequency_logp(counts[None], shares, None)[0])

    expected = np.log(integrate.quad(at, 0, 1, epsrel=1e-5)[0])
    assert ours(spawners) == pytest.approx(expected, abs=0.005)
    assert ours(np.roll(spawners, 2)) == pytest.approx(ours(spawners), abs=0.005)


def test_a_small_sample_does_not_take_the_weight_from_a_large_one():
    """The model fits the west alone, or as well the east alone. Their sizes must not decide."""
    west, east = np.array([0.1, 0.5, 0.4]), np.array([0.4, 0.5, 0.1])
    counts = np.array([[40 * west, 700 * east]])
    as_west, as_east = (frequency_logp(counts, np.tile(c, (1, 21, 1)), None) for c in (west, east))
    assert as_west == pytest.approx(as_east)


@pytest.mark.parametrize("transform", [AsWidth(), LinearAbove(0.15), WithLongTails()])
def test_a_sampling_scale_inverts_and_has_the_right_jacobian(transform):
    free = pt.constant(np.array([-8.0, -1, 0.5, 7, 30]))
    with without_compiler():
        np.testing.assert_allclose(transform.forward(transform.backward(free)).eval(), free.data)
        slope = (transform.backward(free + 1e-6) - transform.backward(free - 1e-6)).eval() / 2e-6
        np.testing.assert_allclose(np.exp(transform.log_jac_det(free).eval()), abs(slope), 1e-5)


def test_the_limits_are_where_half_of_one_length_class_is_needed():
    """All fish are 14.25 cm. Half must stay immature, and a quarter must be there to catch."""
    survey = {"age": 2, "length_cm": [13.75, 14.25], "number_billions": [0, 100], "weight_g": 12}
    data = bb.load_data(
        {
            "capelin_survey": pd.DataFrame({"year": 2000, **survey}),
            "capelin_at_age": pd.DataFrame({"year": [2001], "age": 3, "number_billions": 50}),
            "capelin_catch": pd.DataFrame({"year": [2001], "season": "winter", "catch_kt": 300}),
        }
    )
    found = {limit.age: limit.length() for limit in limits(data)}
    assert found == pytest.approx({3: 14.25, None: 14.25 + np.log(3) / (4 * 0.55)}, abs=1e-3)


def test_the_public_surveys_give_limits_like_table_1s(public):
    """Ours are for both sexes together, and the paper's for the females, who set its limits."""
    printed = paper_table("published/1990_admissible_maturing_length").query("sex == 'female'")
    printed = printed.set_index("year").min_length_age4_cm.dropna()
    ours = pd.Series({limit.year: limit.length() for limit in limits(public) if limit.age == 4})
    assert (ours[printed.index] - printed).abs().median() < 0.5


def test_the_posterior_is_set_against_the_one_printed_survey(maturation):
    table = check_admissible(maturation).table.set_index("limit")
    assert table.year.tolist() == [1980] * 3
    assert table.length_cm["min_3"] < table.length_cm["min_4"] < table.length_cm["max"]
    assert table.met.min() > 0.95


@pytest.mark.slow
def test_the_papers_own_likelihood_recovers_a_known_ogive():
    tables, _ = simulated_sea.simulate(1)
    data = bb.load_data(
        {name: tables[name] for name in ("capelin_survey", "capelin_march_lengths")}
    )
    as_in_the_paper = {"spread_change_to_ring": 1, "frequency_scatter": 0}
    priors = {name: {"dist": "DiracDelta", "c": c} for name, c in as_in_the_paper.items()}
    truth = simulated_sea.TRUE_OGIVE
    assert_recovered(short_fit("maturation", data, priors=priors), truth, truth, narrower=1 / 3)
