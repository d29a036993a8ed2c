"""The user's NetCDF files of the sea."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from oceans import MIDDLE, MONTHS, east_and_north, monthly_mean, ocean, polar

import bayes_barents as bb
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import KNOTS
from bayes_barents.models.movement.data.netcdf import fields_in
from bayes_barents.simulation.movement.plan import planned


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
        (lambda f: with_attrs(f, "eastward", standard_name="sea_water_x_velocity"), "both its"),
        (lambda f: f.drop_vars("x"), "has no longitude"),
        (lambda f: f.expand_dims(member=2), "dimension member"),
        (lambda f: f[["capelin"]].rename(capelin="lodde"), "nothing to use"),
        (lambda f: f[["capelin"]] - 1, "cannot be negative"),
        (lambda f: f.isel(t=[0, 1, 1, 2]), "has 1999-10-01 00:00 twice"),
        (lambda f: f.assign_coords(y=f.y.copy(data=-f.y)), "no point in the Barents Sea"),
        (lambda f: with_attrs(f, "thetao", valid_min="cold"), "valid_min is 'cold'"),
        (
            lambda f: f.assign_coords(
                t=(
                    "t",
                    np.arange(15) * 30,
                    {"units": "days since 1999-09-01", "calendar": "360_day"},
                )
            ),
            "360_day.*standard calendar",
        ),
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


def assert_flows_east_by_north(current):
    flow = east_and_north(current[4, 1])[:, MIDDLE]
    np.testing.assert_allclose(flow.T, np.broadcast_to([10, 5], flow.T.shape), atol=0.45)


def staggered(file):
    """Each part of the current has its own points, as on a C grid."""
    moved = file[["v", "longitude", "latitude"]].isel(Y=slice(1, None))
    moved = moved.rename(X="xi_v", Y="eta_v", longitude="lon_v", latitude="lat_v")
    moved = with_attrs(moved.drop_vars(["xi_v", "eta_v"]), "v", coordinates="lon_v lat_v")
    return file.drop_vars("v").merge(moved)


@pytest.mark.parametrize(
    "file",
    [
        polar,
        lambda: polar(meridian=30),
        lambda: polar().transpose("X", "time", "Y", "depth"),
        lambda: polar().isel(Y=slice(None, None, -1)),
        lambda: polar().isel(X=slice(None, None, -1), Y=slice(None, None, -1)),
        lambda: polar().drop_vars(["X", "Y"]),
        lambda: staggered(polar()),
    ],
)
def test_currents_along_the_grid_are_turned_to_east_and_north(tmp_path, file):
    fields = read(file(), tmp_path, engine="scipy")
    assert_flows_east_by_north(fields["current"])
    np.testing.assert_allclose(fields["depth"][MIDDLE], 10 * grid.LAT[MIDDLE] - 400, atol=4)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda f: f.rename(X="a", Y="b"), "axes cannot be told"),
        (lambda f: f.isel(Y=slice(None, None, -1)), "does not point to the left"),
        (lambda f: f.assign_coords(X=np.zeros(f.sizes["X"])), "must rise or fall"),
        (lambda f: f.drop_vars("v"), "The parts found are: x"),
    ],
)
def test_a_current_whose_direction_is_in_doubt_is_refused(tmp_path, spoil, words):
    with pytest.raises(bb.InputError, match=words):
        read(spoil(polar().drop_vars(["X", "Y"])), tmp_path)


@pytest.mark.parametrize(
    ("units", "offset"),
    [("degreeC", 0), ("degrees_Celsius", 0), ("deg C", 0), ("degK", 273.15), ("degree_K", 273.15)],
)
def test_temperature_has_many_spellings(tmp_path, units, offset):
    file = ocean()[["thetao"]].isel(t=[0], z=[0])
    file["thetao"] = xr.full_like(file.thetao, 3 + offset).assign_attrs(units=units)
    np.testing.assert_allclose(read(file, tmp_path)["temperature"], 3)


PACKED = {"scale_factor": np.float32(0.01), "add_offset": np.float32(10)}


@pytest.mark.parametrize(
    ("three", "gap", "marks"),
    [
        (np.float32(3), -999, {"valid_min": np.float32(-3)}),
        (np.float32(3), 1e20, {"valid_range": [-3.0, 40.0]}),
        # These gaps unpack to a plausible −2.5 °C, and the good values are below the limit packed.
        (np.int16(-700), -1250, {"valid_min": np.int16(-1200), **PACKED}),
        (np.int16(-700), -1250, {"valid_min": np.float32(-2), **PACKED}),
        (
            np.int16(-700),
            -1250,
            {"valid_max": np.int16(0), "missing_value": np.int16(-1250), **PACKED},
        ),
        (np.int8(-56), 0, {"valid_min": np.int8(1), "_Unsigned": "true", "scale_factor": 0.015}),
    ],
)
def test_values_outside_the_valid_range_are_gaps(tmp_path, three, gap, marks):
    file = ocean()[["thetao"]].isel(t=[0], z=[0])
    values = np.full(file.thetao.shape, three)
    values[..., ::3, ::2] = gap
    file["thetao"] = file.thetao.copy(data=values).assign_attrs(marks, units="degC")
    np.testing.assert_allclose(read(file, tmp_path)["temperature"], 3, atol=1e-5)


def test_a_grid_whose_seam_crosses_the_sea_reads_alike(tmp_path):
    file = ocean()[["thetao"]].isel(t=[0], z=[0], x=0, drop=True)
    lon = xr.DataArray(np.arange(-180, 180.0), dims="lon")
    file["thetao"] = (file.thetao + np.sin(np.radians(lon))).assign_attrs(file.thetao.attrs)
    file["lon"] = lon
    expected = read(file, tmp_path)["temperature"]
    turned = file.assign_coords(lon=(lon.values - 20) % 360 + 20).sortby("lon")
    np.testing.assert_allclose(read(turned, tmp_path)["temperature"], expected, atol=1e-9)


@pytest.fixture(scope="module")
def twelve(tmp_path_factory):
    folder = tmp_path_factory.mktemp("twelve")
    for month in MONTHS:
        # These names do not sort by time.
        monthly_mean(month).to_netcdf(folder / f"sea_{month[5:]}.nc", engine="scipy")
    return folder


def test_twelve_means_are_a_year_as_a_folder_a_pattern_or_a_list(twelve):
    fields, origins, notes = fields_in([str(twelve)], None)
    # Beyond the middle of the first and the last month, their values are held.
    expected = KNOTS.clip(15.5, 351) / 100
    np.testing.assert_allclose(
        fields["temperature"][:, 0, MIDDLE].mean(axis=1), expected, atol=1e-3
    )
    assert_flows_east_by_north(fields["current"])
    assert origins == dict.fromkeys(fields, "sea_01.nc, sea_02.nc and 10 more")
    assert ({*fields}, notes) == ({"temperature", "current", "depth"}, [])
    for entries in ([twelve / "sea_*.nc"], sorted(twelve.iterdir(), reverse=True)):
        again = fields_in([*map(str, entries)], 1999).fields
        np.testing.assert_array_equal(again["temperature"], fields["temperature"])


@pytest.mark.parametrize(
    ("month", "other", "words"),
    [
        ("03", None, "no file has 2000-03"),
        ("10", None, "no file has 1999-10"),
        ("none", lambda: monthly_mean("2000-03"), "overlap those of .*, from 2000-03-01"),
        ("none", lambda: polar(["2000-03-30"]), "overlap those of sea_03.nc, from 2000-03-30"),
        ("03", lambda: monthly_mean("2000-03", km=70), "another grid.*35 Y × 45 X against 40 Y"),
        ("03", lambda: monthly_mean("2000-03", meridian=57), "its 'longitude' differs"),
        ("03", lambda: monthly_mean("2000-03").isel(depth=[0, 1]), "its levels differ"),
        ("03", lambda: polar().isel(time=0, drop=True), "has no time"),
        ("03", lambda: monthly_mean("2000-03").drop_vars(["u", "v"]), "'u': no file has 2000-03"),
        ("03", lambda: with_attrs(monthly_mean("2000-03"), "h", add_offset=5.0), "other values"),
    ],
)
def test_files_that_do_not_make_one_year_are_refused(twelve, tmp_path, month, other, words):
    paths = [path for path in sorted(twelve.iterdir()) if month not in path.name]
    if other:
        paths.append(tmp_path / "other.nc")
        other().to_netcdf(paths[-1], engine="scipy")
    with pytest.raises(bb.InputError, match=words):
        fields_in([*map(str, paths)], None)


def test_a_climatology_may_be_twelve_files_with_one_scalar_time_each(tmp_path):
    file = ocean(pd.date_range("2001-01-01", periods=12, freq="MS"))[["thetao"]].isel(z=[0])
    for month in range(12):
        file.isel(t=month).to_netcdf(tmp_path / f"month{month}.nc", engine="scipy")
    months = [str(tmp_path / "month*.nc")]
    joined = fields_in(months, 2014).fields
    np.testing.assert_array_equal(joined["temperature"], read(file, tmp_path)["temperature"])
    (tmp_path / "month4.nc").unlink()
    with pytest.raises(bb.InputError, match="no file has 2001-05"):
        fields_in(months, 2014)


def test_entries_that_name_no_file_or_one_twice_are_refused(twelve, tmp_path):
    for entries, words in (
        ([tmp_path], "the folder has no file"),
        ([twelve / "ice_*.nc"], "no such file"),
        ([twelve, twelve / "sea_01.nc"], "twice"),
    ):
        with pytest.raises(bb.InputError, match=words):
            fields_in([*map(str, entries)], None)


def test_all_that_is_not_read_or_is_filled_in_is_named(tmp_path):
    file = polar(pd.date_range("1999-10-01", periods=13, freq="MS").delete(5))
    file = with_attrs(file.drop_vars("v"), "u", standard_name="sea_water_speed")
    file.time.attrs["bounds"] = "edges"
    xr.DataTree.from_dict({"/": file, "ice": xr.Dataset()}).to_netcdf(tmp_path / "sea.nc")
    (tmp_path / "more.grib").touch()
    with pytest.warns(bb.DataWarning) as caught:
        plan = planned({"options": {"forcing": tmp_path}}, [], None, None)
    assert [str(warning.message) for warning in caught] == plan.notes
    named = ("more.grib", "sea.nc: the group ice and u", "bounds 'edges'", "has no 2000-03")
    assert all(words in note for words, note in zip(named, plan.notes, strict=True))
    assert (plan.origins["depth"], plan.origins["current"]) == ("sea.nc", "idealised")


def test_fields_of_different_years_are_named(tmp_path):
    for year, names in ((1999, ["u", "v"]), (2000, ["temperature"])):
        file = polar(pd.date_range(f"{year}-10-01", periods=3, freq="6MS"))
        file.drop_vars(names).to_netcdf(tmp_path / f"{year}.nc", engine="scipy")
    (note,) = fields_in([str(tmp_path)], None).notes
    assert "from the autumns of 1999 and 2000" in note
