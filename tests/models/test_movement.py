"""The stations, the user's files, and the calibration."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bayes_barents as bb
from bayes_barents.checks.held_out import mismatch
from bayes_barents.models.movement import model
from bayes_barents.models.movement.data import grid, idealised
from bayes_barents.models.movement.data.netcdf import fields_in
from bayes_barents.models.movement.data.stations import Stations, _covered
from bayes_barents.models.movement.data.stocks import stocks_in
from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.models.movement.emulator import Emulator, trained
from bayes_barents.models.movement.model import trials_of
from bayes_barents.models.movement.observations import FEATURES, Trial, growth_in
from bayes_barents.specification.resolving import specify

MIDDLE = grid.sea() & (np.abs(grid.LON - 35) < 15) & (np.abs(grid.LAT - 74.5) < 4)


def ocean(times=None):
    """Warmer to the south, with depth and with time; and a current of 10 cm/s to the east."""
    times = pd.date_range("1999-09-01", periods=15, freq="MS") if times is None else times
    file = xr.Dataset(
        coords={
            "t": times,
            "z": ("z", [10.0, 50, 90, 110, 150, 190, 210, 400], {"positive": "down", "units": "m"}),
            "y": ("y", np.arange(84, 64, -0.25), {"units": "degrees_north"}),
            "x": ("x", np.arange(0, 70.0), {"standard_name": "longitude"}),
        }
    )
    days = (file.t - np.datetime64("1999-10-01")) / np.timedelta64(1, "D")
    warmth = 273.15 + days / 365 + file.z / 100 + (80 - file.y) / 2 + 0 * file.x
    file["thetao"] = warmth.assign_attrs(standard_name="sea_water_temperature", units="K")
    for name, speed in (("eastward", 10), ("northward", 0)):
        marks = {"standard_name": f"{name}_sea_water_velocity", "units": "cm/s"}
        file[name] = (speed + 0 * file.x * file.y).drop_attrs(deep=False).assign_attrs(marks)
    file["capelin"] = ((file.y > 76) * (file.x > 30) * 3.0).drop_attrs(deep=False)
    return file


def read(file, tmp_path, first_autumn=None, engine="h5netcdf"):
    file.to_netcdf(tmp_path / "sea.nc", engine=engine)
    return fields_in([str(tmp_path / "sea.nc")], first_autumn)[0]


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_file_is_regridded_in_space_depth_and_time(tmp_path, engine):
    fields = read(ocean(), tmp_path, engine=engine)
    for knot, days in ((0, 0), (4, 123), (12, 365)):
        expected = days / 365 + np.array([[1.0], [1.5]]) + (80 - grid.LAT[MIDDLE]) / 2
        np.testing.assert_allclose(fields["temperature"][knot][:, MIDDLE], expected, atol=0.08)
    lon, lat = grid.to_globe(*(np.array([grid.X, grid.Y]) + fields["current"][3, 1] / 20))
    east_km = (lon - grid.LON) * 111.2 * np.cos(np.radians(lat))
    np.testing.assert_allclose(east_km[MIDDLE], 8.64, rtol=0.02)
    np.testing.assert_allclose(lat[MIDDLE], grid.LAT[MIDDLE], atol=1e-3)
    assert grid.LAT[fields["capelin"] > 0].min() > 75.9
    assert grid.LON[fields["capelin"] > 0].min() > 29.5


def test_the_same_sea_reads_alike_in_other_shapes(tmp_path):
    file = ocean()[["thetao"]]
    expected = read(file, tmp_path)["temperature"]
    lon, lat = xr.broadcast(file.x, file.y)
    curved = file.assign_coords(nav_lon=lon.variable, nav_lat=lat.variable).drop_vars(["x", "y"])
    celsius = (
        (file.thetao - 273.15).assign_attrs(file.thetao.attrs, units="degC").to_dataset(name="T")
    )
    upwards = file.assign_coords(z=("z", -file.z.values, {"positive": "up", "units": "m"}))
    backwards = file.isel(t=slice(None, None, -1), z=slice(None, None, -1)).transpose(
        "x", "z", "y", "t"
    )
    for other in (curved, celsius, upwards, backwards):
        np.testing.assert_allclose(read(other, tmp_path, 1999)["temperature"], expected, atol=1e-9)


def test_a_single_level_serves_both_species(tmp_path):
    warmth = read(ocean()[["thetao"]].isel(z=[0]), tmp_path)["temperature"]
    assert warmth.shape == (13, 2, grid.SQUARES)
    np.testing.assert_allclose(warmth[12, 1, MIDDLE], 1.1 + (80 - grid.LAT[MIDDLE]) / 2, atol=0.08)


def test_twelve_months_are_a_climatology(tmp_path):
    months = pd.date_range("2001-01-01", periods=12, freq="MS")
    warmth = read(ocean(months)[["thetao"]], tmp_path, 2014)["temperature"][:, 0, MIDDLE].mean(
        axis=1
    )
    assert (warmth.argmax(), warmth.argmin(), warmth[0]) == (2, 3, pytest.approx(warmth[-1]))


def with_attrs(file, name, **attrs):
    return file.assign({name: file[name].assign_attrs(attrs)})


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda f: with_attrs(f, "thetao", units="degC"), "values that no temperature"),
        (lambda f: with_attrs(f, "thetao", units="F"), "its units are 'f'"),
        (lambda f: f.drop_vars("northward"), "both its eastward and northward"),
        (lambda f: f.isel(t=slice(6)), "do not cover the year from 1999-10-01"),
        (lambda f: f[["thetao"]].sel(x=slice(0, 25)), "of only"),
        (lambda f: f.assign_coords(z=("z", f.z.values / -500, {"positive": "up"})), "the units m"),
        (lambda f: with_attrs(f, "eastward", standard_name="sea_water_x_velocity"), "Rotate"),
        (lambda f: f.drop_vars("x"), "has no longitude"),
        (lambda f: f.expand_dims(member=2), "dimension member"),
        (lambda f: f[["capelin"]].rename(capelin="lodde"), "nothing to use"),
        (lambda f: f[["capelin"]] - 1, "cannot be negative"),
    ],
)
def test_a_faulty_file_is_named_with_its_fault(tmp_path, spoil, words):
    with pytest.raises(bb.InputError, match=f"sea.nc.*{words}"):
        read(spoil(ocean()), tmp_path)


def test_a_file_that_is_missing_or_cut_short_is_named(tmp_path):
    with pytest.raises(bb.InputError, match="no such file"):
        fields_in([str(tmp_path / "sea.nc")], None)
    (tmp_path / "sea.nc").write_bytes(bytes(ocean().to_netcdf(engine="h5netcdf"))[:3000])
    with pytest.raises(bb.InputError, match="cannot be read"):
        fields_in([str(tmp_path / "sea.nc")], None)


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
    stated = np.hypot(emulator.lasting_error, emulator.yearly_error)
    assert np.sqrt((misses**2).mean()) == pytest.approx(stated[0], rel=0.35)


def test_the_mismatch_by_hand():
    assert mismatch(np.array([1.0, 3]), np.array([2.0, 6])) == pytest.approx((0, 0), abs=1e-7)
    assert mismatch(np.array([1.0, 0]), np.array([0, 5.0])) == (1, 1)


TRUE = Rule(215, -15, 0.7, 0.25, 1.0, -1.0, 185, 4.2, 180, 25, 0.05, 0.2, -0.3, 8.0, 30, 0.002, 0.5)


@pytest.mark.slow
def test_the_calibration_of_a_linear_stand_in_has_the_analytic_answer(
    public, monkeypatch, tmp_path
):
    """Only the cod's winter centre moves, by 50 km north for each °C of their lower limit."""
    north, limit = FEATURES.index("cod, winter, north"), Rule._fields.index("cod_lower_temperature")
    slope = np.outer(50 * np.eye(len(FEATURES))[north], np.ones(8))

    class Linear:
        emulator = Emulator(*[None] * 4, np.full(13, 0.0), np.full(13, 0.01), np.ones(13))

        def __call__(self, rule):
            return slope * rule[limit]

    monkeypatch.setattr(model, "design_for", lambda trials, spec: Linear())
    monkeypatch.setattr(Trial, "observed", lambda trial: slope[:, 0] * -1.0)
    fixed = {"position_sd": 30, "temperature_sd": 0.2, "growth_sd": 0.1}
    priors = {name: {"dist": "DiracDelta", "c": value} for name, value in fixed.items()}
    fit = bb.fit("movement", public, priors=priors, draws=1000)
    precision = 50**2 / (40**2 + 30**2 / 8)
    variance = 1 / (precision + 1 / 1.1**2)
    draws = fit.group("posterior").cod_lower_temperature
    assert draws.mean() == pytest.approx(variance * (0.5 / 1.1**2 - precision), abs=0.05)
    assert draws.std() == pytest.approx(np.sqrt(variance), rel=0.07)
    assert "What is compared" in bb.report(fit, tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.thorough
def test_a_known_rule_is_recovered_from_simulated_surveys(public, monkeypatch):
    """The full simulator from the real autumns, sampled with noise at the real stations."""

    def surveyed(trial):
        start, rng = trial.start(trial.year), np.random.default_rng(trial.year)
        result = year.run(start, TRUE, 7)
        catches = [d * rng.lognormal(0, 1.2, len(d)) for d in trial.densities(result.maps)]
        return trial.features(catches, growth_in(start, result) + rng.normal(0, 0.05))

    monkeypatch.setattr(Trial, "observed", surveyed)
    fit = bb.fit("movement", public)
    rows = fit.summary().set_index("variable").loc[[*Rule._fields]].assign(true=TRUE)
    prior = [fit.spec.priors[name].quantile(np.array([0.05, 0.95])) for name in Rule._fields]
    rows["narrowed"] = (rows.q95 - rows.q05) / np.ptp(prior, axis=1)
    print(rows[["true", "q05", "q50", "q95", "narrowed"]].round(3))
    assert fit.converged
    assert rows.true.between(rows.q05, rows.q95).sum() >= 13
    assert (rows.narrowed < 0.6).sum() >= 4
