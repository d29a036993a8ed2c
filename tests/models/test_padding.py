"""The assessment with spare room is the same model, and one program serves many fits."""

import jax
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import bayes_barents as bb
from bayes_barents.inference import engine
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.inference.groups import labelled
from bayes_barents.models.assessment import DEFINITION
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.resolving import specify
from bayes_barents.specification.variables import priors_as_data


@pytest.mark.slow
def test_the_filling_adds_only_a_constant_to_the_density():
    example, whole = bb.load_data("example"), specify("assessment")
    options = {"last_year": 2016, "predation": "type_3", "herring": True}
    short = specify("assessment", {"options": options})
    frame = DEFINITION.frame(example, whole)
    with without_compiler():
        own = FlatModel(DEFINITION.build(example, short))
        with priors_as_data():
            roomy = FlatModel(frame.build())
    refill = frame.refill(example, short)
    roomy.data = roomy.data_from(refill.arrays)
    evaluate = [
        jax.jit(lambda x, f=f: (f.log_density(x, f.data), f.describe(x, f.data)["posterior"]))
        for f in (roomy, own)
    ]
    numbers = {"states": np.arange(len(roomy.model.coords["state"]))}
    states = refill.trimmed(labelled(roomy.model, numbers, {}, ())).states.to_numpy()
    rng, gaps = np.random.default_rng(0), []
    for _ in range(3):
        position, padded = own.start + rng.normal(0, 0.1, len(own.start)), roomy.start.copy()
        # The filling's yearly effects have these spreads, and so would their constant.
        for spread in ("survey_cv", "maturing_length_sd"):
            position[own.slices[spread]] = own.start[own.slices[spread]]
        for name, piece in own.slices.items():
            places = states if name == "states" else np.arange(piece.stop - piece.start)
            padded[roomy.slices[name].start + places] = position[piece]
        (filled, of_filled), (density, of_own) = evaluate[0](padded), evaluate[1](position)
        gaps.append(filled - density)
    assert np.ptp(gaps) < 1e-6
    kept = refill.trimmed(labelled(roomy.model, of_filled, {}, ()))
    for name, expected in labelled(own.model, of_own, {}, ()).items():
        xr.testing.assert_allclose(kept[name], expected)


def test_a_frame_takes_no_series_in_the_place_of_another():
    years, rng = np.arange(2001, 2031), np.random.default_rng(0)
    series = [
        pd.DataFrame({"year": years, "series": n, "value": rng.normal(size=30)}) for n in "ab"
    ]
    data = bb.load_data({"covariates": pd.concat(series)}, base="example")
    both, second, none = (
        specify("assessment", {"options": {"growth_covariates": names}})
        for names in (["a", "b"], ["b"], [])
    )
    frame = DEFINITION.frame(data, both)
    assert [bool(frame.refill(data, spec)) for spec in (both, second, none)] == [True, False, True]


@pytest.mark.slow
def test_other_years_and_priors_need_no_new_program_and_are_still_heeded(assessment, monkeypatch):
    monkeypatch.setattr(engine, "traced_transitions", lambda flat: pytest.fail("traced again"))
    prior = assessment.spec.priors["predation_half_biomass"]
    assert prior.dist == "LogNormal"
    fit = bb.fit(
        "assessment",
        "example",
        last_year=2029,
        priors={"predation_half_biomass": {"mu": 5.0, "sigma": 0.01}},
        chains=2,
        tune=200,
        draws=100,
        max_extensions=0,
    )
    draws = fit.group("posterior").predation_half_biomass
    assert np.log(draws).mean() == pytest.approx(5, abs=0.005)
    expected = stats.lognorm(0.01, scale=np.exp(5)).logpdf(draws)
    np.testing.assert_allclose(fit.group("log_prior").predation_half_biomass, expected, atol=0.01)
    for group in ("posterior", "prior"):
        assert fit.group(group).year.max() == 2030
    seen, whole = (one.group("observed_data") for one in (fit, assessment))
    for name, values in seen.items():
        np.testing.assert_array_equal(values, whole[name].sel(values.coords))
    assert sum(seen.sizes.values()) < sum(whole.sizes.values())
