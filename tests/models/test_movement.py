"""The stations and the calibration."""

import jax.numpy as jnp
import numpy as np
import pytest
from recovery import assert_recovered, short_fit
from scipy import stats

import bayes_barents as bb
from bayes_barents.models.movement import model
from bayes_barents.models.movement.data import grid, idealised
from bayes_barents.models.movement.data.stations import Stations, _covered
from bayes_barents.models.movement.data.stocks import stocks_in
from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.models.movement.emulator import Emulator, trained
from bayes_barents.models.movement.model import trials_of
from bayes_barents.models.movement.observations import (
    FEATURES,
    MISMATCHES,
    Trial,
    growth_in,
    mismatch,
)
from bayes_barents.specification.resolving import specify


def test_the_stations_set_the_sea_only_where_they_were(public):
    stations, sketch = Stations(public), idealised.forcing()
    forcing, winter = stations.forcing(2011), stations.survey(2012, "winter")
    misses = [
        f.temperature[5, 1, winter.square] - winter.bottom_temperature_c for f in (forcing, sketch)
    ]
    assert misses[0].std() < 0.6 * misses[1].std()
    far = grid.km_from(np.bincount(stations.table.square, minlength=grid.SQUARES) > 0) > 700
    np.testing.assert_allclose(
        forcing.temperature[..., far], sketch.temperature[..., far], atol=0.3
    )
    assert far.any()
    unseen = ~_covered(stations.survey(2011, "autumn"))
    np.testing.assert_array_equal(forcing.capelin[unseen], sketch.capelin[unseen])
    assert forcing.capelin.sum() == pytest.approx(sketch.capelin.sum())


def test_a_years_stocks_and_the_held_out_years(public):
    stocks = stocks_in(public, 2011)
    assert stocks.capelin.number[1] == pytest.approx(181.2e9, rel=1e-3)
    assert stocks.cod.number[1] == pytest.approx(336.16e6 * np.exp(0.05), rel=1e-3)
    assert stocks.capelin_catch_kt == 296
    fitted, held = trials_of(public, specify("movement"))
    assert [trial.year for trial in held] == [2006, 2010, 2014]
    assert len(fitted) == 8
    with pytest.raises(bb.InputError, match="held_out has 1999"):
        bb.build("movement", public, options={"held_out": [1999]})
    with pytest.raises(bb.InputError, match="needs the table 'survey_stations'"):
        bb.build("movement")


def test_the_emulator_knows_its_own_error():
    rng = np.random.default_rng(0)

    def noisy(x):
        smooth = np.sin(x[:, :1]) + x[:, 1:2] ** 2 / 2 + np.arange(4)
        return (smooth + 0.1 * rng.normal(size=smooth.shape))[:, None]

    known, new = rng.normal(size=(2, 120, 3))
    emulator = trained(known, noisy(known))
    misses = np.array([emulator(point) for point in new]) - noisy(new)
    assert emulator.explained[0] > 0.95
    assert emulator.reach[0, 2] < emulator.reach[0, :2].min() / 3
    stated = np.hypot(emulator.persistent_error, emulator.yearly_error)
    assert np.sqrt((misses**2).mean()) == pytest.approx(stated[0], rel=0.35)


def test_the_mismatch_by_hand():
    assert mismatch(np.array([1.0, 3]), np.array([2.0, 6])) == pytest.approx((0, 0), abs=1e-7)
    assert mismatch(np.array([1.0, 0]), np.array([0, 5.0])) == (1, 1)
    # A sea with nothing but strays is no match, though they lie evenly.
    assert mismatch(np.full(2, 1e-4), np.ones(2), unmatched=1e-4)[0] == 1


TRUE = Rule(215, -15, 0.7, 0.25, 1.0, -1.0, 185, 4.2, 180, 25, 0.05, 0.2, -0.3, 8.0, 30, 0.002, 0.5)
TRUE = TRUE._replace(zooplankton_energy=3000, capelin_respiration=0.6, cod_respiration=0.8)


@pytest.mark.slow
def test_the_calibration_of_a_linear_stand_in_has_the_analytic_answer(
    public, monkeypatch, tmp_path
):
    """Only the cod's winter centre moves, by 50 km north for each °C of their lower limit."""
    north, limit = FEATURES.index("cod, winter, north"), Rule._fields.index("cod_lower_temperature")
    slope = np.outer(50 * np.eye(len(FEATURES))[north], np.ones(8))

    class Linear:
        emulator = Emulator(*[None] * 4, *np.outer([0, 0.01, 1], np.ones(len(FEATURES))))

        def __call__(self, rule):
            return slope * rule[limit]

    monkeypatch.setattr(model, "design_for", lambda trials, spec: Linear())
    monkeypatch.setattr(Trial, "observed", lambda trial: slope[:, 0] * -1.0)
    fixed = {"position_sd": 30, "temperature_sd": 0.2, "growth_sd": 0.1}
    priors = {name: {"dist": "DiracDelta", "c": value} for name, value in fixed.items()}
    fit = bb.fit("movement", public, priors=priors, options={"calibrate_on": "centres"}, draws=1000)
    precision = 50**2 / (40**2 + 30**2 / 8)
    variance = 1 / (precision + 1 / 1.1**2)
    draws = fit.group("posterior").cod_lower_temperature
    assert draws.mean() == pytest.approx(variance * (0.5 / 1.1**2 - precision), abs=0.05)
    assert draws.std() == pytest.approx(np.sqrt(variance), rel=0.07)
    assert "What is compared" in bb.report(fit, tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_the_shares_weigh_a_rule_by_its_mismatch(public, monkeypatch, tmp_path):
    """One survey's mismatch is least at a lower limit of -1 °C, and the others never change."""
    own, limit = FEATURES.index(MISMATCHES[2]), Rule._fields.index("cod_lower_temperature")

    def mismatch_at(celsius):
        return 0.5 + 0.02 * (celsius + 1) ** 2

    class Parabola:
        emulator = Emulator(*[None] * 4, *np.outer([0.05, 0.05, 1], np.ones(len(FEATURES))))

        def __call__(self, rule):
            return jnp.full((len(FEATURES), 8), 0.7).at[own].set(mismatch_at(rule[limit]))

    monkeypatch.setattr(model, "design_for", lambda trials, spec: Parabola())
    fit = bb.fit("movement", public, draws=1000)
    x = np.linspace(-6, 6, 2000)
    weights = stats.norm.pdf(x, 0.5, 1.1) * (mismatch_at(x) ** 2 + 0.05**2 * (1 + 1 / 8)) ** -15
    mean = np.average(x, weights=weights)
    draws = fit.group("posterior").cod_lower_temperature
    assert draws.mean() == pytest.approx(mean, abs=0.05)
    assert draws.std() == pytest.approx(
        np.average((x - mean) ** 2, weights=weights) ** 0.5, rel=0.08
    )
    # The emulator's error is as large as on the public data, and must not explain the misfit away.
    assert fit.group("posterior").mismatch[..., 0].mean() == pytest.approx(0.7, abs=0.01)
    page = bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert "does not beat fish that stay where they are" in page


def simulate_surveys(public, monkeypatch, rule, years=None):
    """The full simulator from the real autumns, sampled with noise at the real stations."""
    trials, growth = trials_of(public, specify("movement"))[0][:years], {}
    for trial in trials:
        start, rng = trial.start(trial.year), np.random.default_rng(trial.year)
        result = year.run(start, rule, 7)
        catches = [d * rng.lognormal(0, 1.2, len(d)) for d in trial.densities(result.maps)]
        trial.surveys[:] = [
            s._replace(density=d) for s, d in zip(trial.surveys, catches, strict=True)
        ]
        growth[trial.year] = rng.normal(growth_in(start, result), 0.05)

    monkeypatch.setattr(model, "trials_of", lambda *_: (trials, []))
    monkeypatch.setattr(
        Trial, "observed", lambda t: np.r_[np.zeros(12), growth[t.year], np.zeros(4)]
    )


@pytest.mark.slow
def test_a_rules_directions_are_recovered_when_the_rest_of_it_is_known(public, monkeypatch):
    """With four unknowns, each 1.3 SD from its prior's centre, the emulator needs few runs."""
    truth = {
        "capelin_winter_direction": 245,
        "capelin_summer_direction": -40,
        "cod_winter_direction": 155,
        "cod_summer_direction": 45,
    }
    simulate_surveys(public, monkeypatch, TRUE._replace(**truth), years=4)
    known = {n: {"dist": "DiracDelta", "c": c} for n, c in TRUE._asdict().items() if n not in truth}
    fit = short_fit("movement", public, priors=known, options={"design_runs": 64})
    assert_recovered(fit, truth, learned=["capelin_winter_direction", "capelin_summer_direction"])


@pytest.mark.slow
@pytest.mark.thorough
def test_a_known_rule_is_recovered_from_simulated_surveys(public, monkeypatch):
    simulate_surveys(public, monkeypatch, TRUE)
    fit = bb.fit("movement", public)
    rows = fit.summary().set_index("variable").loc[[*Rule._fields]].assign(true=TRUE)
    prior = [fit.spec.priors[name].quantile(np.array([0.05, 0.95])) for name in Rule._fields]
    rows["narrowed"] = (rows.q95 - rows.q05) / np.ptp(prior, axis=1)
    print(rows[["true", "q05", "q50", "q95", "narrowed"]].round(3))
    assert fit.converged
    assert rows.true.between(rows.q05, rows.q95).sum() >= 15
    assert (rows.narrowed < 0.6).sum() >= 4
