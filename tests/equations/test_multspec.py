"""The equations of Bogstad and Tjelmeland (1990), against the paper and plain calculation."""

import multspec_by_loops as loops
import numpy as np
import pytest
from scipy import integrate, special, stats

from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations import maturation, migration, predation, stomach_samples
from bayes_barents.equations.observation import composition_logp, deviate_above


def test_with_every_x_at_0_the_migration_is_table_8():
    for month, rows in paper_table("published/1990_baseline_migration").groupby("month"):
        matrix = migration.january_migration(0) if month == 1 else migration.coastward_migration(0)
        printed = np.zeros((8, 8))
        printed[rows.to_area - 1, rows.from_area - 1] = rows.proportion
        np.testing.assert_allclose(matrix - np.diag(np.diag(matrix)), printed)


def test_joblings_cod_of_1_kg_eats_12_3_grams_a_day_at_5_degrees():
    monthly = predation.max_ration(0.993, 5.0, predation.feeding_size(1.0))
    assert 1000 * monthly / 30 == pytest.approx(12.3, abs=0.05)


@pytest.mark.parametrize(("kg", "age"), [(0.01, 1), (0.08, 2), (0.2, 3), (0.6, 4), (8, 9)])
def test_a_cods_length_gives_back_its_weight(kg, age):
    assert predation.cod_length_at_age(kg, age) == pytest.approx(loops.cod_length(kg, age))


@pytest.mark.parametrize("intensity", [0.3, 0.8, 10])
def test_the_ogive_is_eq_3_averaged_over_each_class(intensity):
    bounds = np.arange(12, 16.1, 0.5)
    expected = [loops.mature_share_of_class(cm + 0.25, intensity, 13.94) for cm in bounds[:-1]]
    shares = maturation.proportion_mature_in_classes(bounds, intensity, 13.94)
    np.testing.assert_allclose(shares, expected, atol=1e-9)
    assert maturation.proportion_mature(14.2, intensity, 13.94) == pytest.approx(
        loops.mature_share(14.2, intensity, 13.94)
    )


def test_the_split_by_sex_of_a_normal_distribution_is_logistic_in_length():
    lengths = np.arange(8.25, 20, 0.5)
    numbers = stats.norm.pdf(lengths, 13.5, 1.6)[None]
    share = maturation.proportion_male(numbers, lengths, 0.8, 0.2)[0]
    # That of two normal distributions 0.8 cm apart, each widened by the smoothing.
    female, male = (stats.norm.logpdf(lengths, mean, np.hypot(1.6, 0.6)) for mean in (13.1, 13.9))
    np.testing.assert_allclose(special.logit(share)[4:-4], (0.2 + male - female)[4:-4], atol=1e-3)


def test_counts_are_multinomial_or_with_scatter_dirichlet_multinomial():
    counts, shares = np.array([3.0, 0, 12, 5]), np.array([0.2, 0.05, 0.5, 0.25])
    plain = stats.multinomial.logpmf(counts, 20, shares)
    scattered = stats.dirichlet_multinomial.logpmf(counts, shares / 0.2**2, 20)
    assert composition_logp(counts, shares, None) == pytest.approx(plain)
    assert composition_logp(counts, shares, 0.2) == pytest.approx(scattered)


def test_a_deviate_keeps_its_quantile_above_a_limit():
    for limit in (-6.0, 0.5, 8.0):
        expected = stats.truncnorm.ppf(stats.norm.cdf([-2, 0, 1.5]), limit, np.inf)
        np.testing.assert_allclose(deviate_above(np.array([-2, 0, 1.5]), limit), expected, 1e-6)


def test_the_papers_likelihood_is_t_and_for_one_empty_stomach_exp_of_half_the_content():
    meals = stomach_samples.expected_meals(3.0, 1)
    densities = stomach_samples.t_logp(np.array([4.2, 0]), 3.0, 0.5, 50, meals)
    np.testing.assert_allclose(densities, [stats.t.logpdf(4.2, 49, 3, 0.5), -3 / 2])


@pytest.mark.parametrize(("meals", "scatter"), [(0.2, 0.3), (3, 1.0), (20, 1.2)])
def test_with_scatter_the_chances_add_up_to_1(meals, scatter):
    patch = stats.lognorm(scatter, scale=np.exp(-(scatter**2) / 2))
    log_none = stomach_samples.log_chance_of_none(np.array([meals]), scatter)[0]
    assert np.exp(log_none) == pytest.approx(patch.expect(lambda f: np.exp(-meals * f)), rel=0.02)
    grams = np.geomspace(1e-5, 1e5, 4000)
    density = np.exp(stomach_samples.lognormal_logp(grams, 2.0, scatter, log_none))
    assert integrate.simpson(density, grams) + np.exp(log_none) == pytest.approx(1, abs=1e-5)
