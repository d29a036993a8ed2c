import numpy as np
import pandas as pd
import pytest
from scipy import special

import bayes_barents as bb
from bayes_barents.models.consumption.inputs import winters
from bayes_barents.models.consumption.lasting import chance_by_exposure, log_chance_of_lasting
from bayes_barents.models.specification import specify


def test_the_chance_of_lasting_is_that_of_plain_simulation(papers_with):
    stocks, cod = np.array([2500, 900, 60]), np.array([700, 1500, 1100])
    data = papers_with(
        capelin_maturing={"year": [2000, 2001, 2002], "biomass_kt": stocks},
        cod_immature={"year": [2001, 2002, 2003], "biomass_kt": cod},
        capelin_catch={"year": [2001, 2002, 2003], "season": "winter", "catch_kt": [900, 100, 0]},
    )
    spec = specify("consumption")
    table = chance_by_exposure(winters(data, spec.options).table, spec)
    ratio, mean, sd = np.array([[0.04, 0.03, 0.05], [0.5, 0, -1], [0.4, 0.9, 0.7]])
    found = np.exp(log_chance_of_lasting(table, ratio, mean, sd))

    rng, shape = np.random.default_rng(0), (2_000_000, 3)

    def error(cv):
        variance = np.log1p(cv**2)
        return rng.lognormal(-variance / 2, np.sqrt(variance), shape)

    days = 90 * special.expit(rng.normal(mean, sd, shape))
    daily = 24 * np.log(2) * np.exp(0.11 * rng.normal(3, 0.5, shape)) * ratio**0.46 / 283
    left = stocks * error(0.2) * np.exp(-3 * rng.lognormal(-2.67, 0.51, shape))
    simulated = (left > cod * error(0.3) * days * daily + [900, 100, 0]).mean(axis=0)
    assert simulated.min() < 0.002
    np.testing.assert_allclose(found, simulated, rtol=0.08)
    np.testing.assert_allclose(found[:2], simulated[:2], rtol=0.02)


@pytest.mark.slow
def test_collapse_years_do_not_lower_the_predation_of_other_years(consumption, papers_with):
    """Twelve winters without stomachs, in each of which the cod should have eaten the survey."""
    papers, years = bb.load_data(), np.arange(1960, 1972)
    added = {
        "capelin_maturing": {"year": years - 1, "biomass_kt": 100 + np.arange(12)},
        "cod_immature": {"year": years, "biomass_kt": 1500 + np.arange(12)},
        "capelin_catch": {"year": years, "season": "winter", "catch_kt": 0},
    }
    tables = {name: pd.concat([papers[name], pd.DataFrame(rows)]) for name, rows in added.items()}
    after, before = (
        bb.fit("consumption", papers_with(**tables)).idata.posterior,
        consumption.idata.posterior,
    )
    for name in ("overlap_intercept", "overlap_stock_slope", "sampling_bias"):
        assert abs(after[name].mean() - before[name].mean()) < 0.15 * before[name].std(), name
    # Each winter's own consumption does yield to what there was to eat.
    assert float(after["consumption"].sel(year=years).median()) < 100
