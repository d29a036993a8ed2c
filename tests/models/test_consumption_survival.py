import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.models.consumption.dynamics import (
    Conditions,
    Overlap,
    Records,
    given_survival,
    run_winter,
)


def winters(count, records, mean, sd):
    overlap, cod, survey = np.random.default_rng(count).normal(size=(3, count))
    ones = np.ones(count)
    conditions = Conditions(
        0.04 * ones, mean + sd * overlap, 3 * ones, 0.07 * ones, ones, cod, survey
    )
    return conditions, Overlap(mean * ones, sd * ones, overlap), Records(*np.outer(records, ones))


@pytest.mark.parametrize(
    ("records", "catch", "mean", "sd"),
    [
        ((2117, 0.2, 740, 0.3), 1087, -0.5, 0.45),
        ((300, 0.2, 1300, 0.3), 0, -1, 1.0),
        ((65, 0.2, 1100, 0.3), 10, -1.5, 0.6),
        ((900, 0.05, 1500, 0.0), 300, 0, 1.5),
    ],
)
def test_conditioning_on_survival_is_rejection_sampling(records, catch, mean, sd):
    conditions, _, many = winters(2_000_000, records, mean, sd)
    free = run_winter(conditions, many, catch, 283)
    survived = np.asarray(free.spawning_biomass > 0)
    assert 0.0005 < survived.mean() < 0.75

    conditions, overlap, few = winters(20_000, records, mean, sd)
    *errors, chance = given_survival(conditions, overlap, few, np.full(20_000, catch), 283)
    names = ("overlap_logit", "cod_deviate", "survey_deviate")
    past = run_winter(conditions._replace(**dict(zip(names, errors, strict=True))), few, catch, 283)
    assert float(chance[0]) == pytest.approx(survived.mean(), rel=0.06)
    assert past.spawning_biomass.min() > 0
    for carried, kept in zip(past, free, strict=True):
        points = [np.quantile(draws, [0.05, 0.5, 0.95]) for draws in (carried, kept[survived])]
        np.testing.assert_allclose(*points, rtol=0.05, atol=0.01 * points[1][-1])


def test_a_winter_that_was_sure_to_last_is_left_as_it_is():
    conditions, overlap, records = winters(50, (9000, 0.1, 100, 0.3), 0, 1)
    lasting = given_survival(conditions, overlap, records, np.zeros(50), 283)
    for name in ("overlap_logit", "cod_deviate", "survey_deviate"):
        np.testing.assert_allclose(getattr(lasting, name), getattr(conditions, name), atol=1e-8)


@pytest.mark.slow
@pytest.mark.thorough
def test_collapse_years_do_not_lower_the_predation_of_other_years(consumption, papers_with):
    """Twelve winters without stomachs, in each of which the cod should have eaten the survey."""
    papers, years = bb.load_data(), np.arange(1960, 1972)
    added = {
        "capelin_maturing": {"year": years - 1, "biomass_kt": 100 + np.arange(12)},
        "cod_immature": {"year": years, "biomass_kt": 1500 + np.arange(12)},
        "capelin_catch": {"year": years, "season": "winter", "catch_kt": 0},
    }
    tables = {name: pd.concat([papers[name], pd.DataFrame(rows)]) for name, rows in added.items()}
    fit = bb.fit("consumption", papers_with(**tables))
    assert fit.converged
    after, before = fit.idata.posterior, consumption.idata.posterior
    for name in ("overlap_intercept", "overlap_stock_slope", "sampling_bias"):
        assert abs(after[name].mean() - before[name].mean()) < 0.15 * before[name].std(), name
    # Each winter's own consumption does yield to what there was to eat.
    assert float(after["consumption"].sel(year=years).median()) < 100
