"""What the assessment reports for a year, worked out again from its draws in plain loops."""

import numpy as np
import pytest

import bayes_barents as bb

YEAR = 2027  # a survey with lengths, before a winter with a catch and a spawning survey


@pytest.fixture(scope="module")
def draw(unrounded):
    return unrounded.group("posterior").isel(chain=1, draw=5).sel(survey_year=YEAR, year=YEAR + 1)


@pytest.fixture(scope="module")
def example():
    return bb.load_data("example")


def test_the_maturing_stock_follows_from_the_numbers_and_that_years_ogive(draw, example):
    p, numbers = draw.astype(float), draw.numbers_at_age.to_numpy()
    error = p.maturing_length_error_scaled * p.maturing_length_sd**0.7
    crowding = np.log((100 + numbers[1:].sum()) / 300)
    length = float(p.maturing_length + p.maturing_length_crowding * crowding + error)
    assert float(draw.yearly_maturing_length) == pytest.approx(length)
    maturing = total = 0.0
    for age, cells in example["capelin_survey"].query(f"year == {YEAR}").groupby("age"):
        kt = numbers[age - 1] * cells.number_billions / cells.number_billions.sum() * cells.weight_g
        ogive = 1 / (1 + np.exp(4 * float(p.maturation_intensity) * (length - cells.length_cm)))
        total += kt.sum()
        maturing += (age > 1) * (1 - float(p.returning_share)) * (kt * ogive).sum()
    assert float(draw.total_biomass) == pytest.approx(total)
    # An ogive steeper than 1 per cm is averaged over each class.
    assert float(draw.maturing_biomass) == pytest.approx(maturing, rel=0.005)
    catchability = [draw.age_1_catchability.sel(period="later").item(), 1, 1, 1]
    np.testing.assert_allclose(draw.fitted_survey, numbers * catchability)


def test_the_winter_follows_from_the_maturing_stock_and_both_groups_of_cod(draw, example):
    p = {name: values.item() for name, values in draw.items() if values.size == 1}
    cod = example["cod_at_age"].query(f"year == {YEAR + 1}")
    ability = cod.number_millions / 1000 * cod.weight_kg**0.801
    immature = (ability * (1 - cod.mature_fraction) * (1 - cod.svalbard_fraction)).sum()
    feeding = immature + p["mature_cod_feeding"] * (ability * cod.mature_fraction).sum()
    feeding *= p["cod_ability"] / immature * np.exp(p["predation_sd"] * p["predation_deviate"])
    digestion = 24 * np.log(2) * np.exp(0.11 * p["winter_temperature"]) / 283
    most = 30_000 * digestion * p["full_stomach_ratio"] ** 0.46 * p["overlap_share"] * feeding

    mortality, catch = p["autumn_mortality_ratio"] * p["natural_mortality"], p["winter_catch"]
    biomass, eaten = p["maturing_biomass"] * np.exp(-3 * mortality), 0.0
    refuge, shape = p["refuge_share"] * biomass, p["predation_shape"]
    for share in (0, 0.3, 0.7):
        for step in range(6):
            power = (biomass - refuge) ** shape
            meal = most / 6 * power / (p["predation_half_biomass"] ** shape + power)
            biomass = (biomass - meal) * np.exp(-p["other_predation"] / 6)
            biomass, eaten = biomass - (step == 2) * share * catch, eaten + meal
    assert p["consumption"] == pytest.approx(eaten)
    assert p["spawning_biomass"] == pytest.approx(
        biomass - 0.05 * catch * p["catch_deviate"], rel=1e-4
    )
