"""NetCDF files of the sea that are very large, or damaged."""

import random
import tracemalloc
import warnings

import h5netcdf
import numpy as np
import pytest
import xarray as xr
from oceans import MONTHS, monthly_mean

import bayes_barents as bb
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.netcdf import fields_in


def hollow(path, chunks=(1, 1, 256, 256), north=(-80, 90), east=(-180, 180), **changes):
    """A global model at 1/12°. No temperature is stored, and each reads as 4 °C."""
    sizes = {"time": 14, "depth": 50, "lat": 2041, "lon": 4320} | changes
    with h5netcdf.File(path, "w") as file:
        file.dimensions = sizes
        for name, ends in (
            ("time", (0, 396.5)),
            ("depth", (0, 5700)),
            ("lat", north),
            ("lon", east),
        ):
            axis = file.create_variable(
                name, (name,), float, chunks=(1,) * (sizes[name] > 1e6) or None
            )
            if sizes[name] <= 1e6:
                axis[:] = np.linspace(*ends, sizes[name])
        file["time"].attrs["units"] = "days since 2018-10-01"
        values = file.create_variable("thetao", (*sizes,), "f4", chunks=chunks)
        values.attrs.update(standard_name="sea_water_temperature", units="degC", add_offset=4.0)
    return [str(path)]


def test_a_global_file_is_cropped_before_it_is_loaded(tmp_path):
    paths = hollow(tmp_path / "global.nc", time=4)
    tracemalloc.start()
    try:
        fields, _, notes = fields_in(paths, None)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    np.testing.assert_allclose(fields["temperature"], 4)
    assert "global.nc is 4.0 °C everywhere" in notes[0]
    assert peak < 5e8  # of the variable's 7 GB


BARENTS = {"north": (66, 82), "east": (10, 60)}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"time": 10**10}, "10,000,000,000 times, and the limit is 100,000"),
        ({"depth": 1001}, "1,001 levels"),
        ({"lon": 10**10}, "grid points, and the limit is 20,000,000"),
        ({"lon": 2100, **BARENTS}, "grid points around the Barents Sea"),
        ({"lon": 1900, "depth": 1000, **BARENTS}, "values to read after cropping"),
        ({"lon": 600, "lat": 700, "depth": 50, "chunks": (14, 50, 700, 600)}, "bytes in a chunk"),
    ],
)
def test_a_file_beyond_a_limit_is_refused(tmp_path, changes, words):
    with pytest.raises(bb.InputError, match=f"large.nc.*{words}"):
        fields_in(hollow(tmp_path / "large.nc", **changes), None)


def test_too_many_files_are_refused_unopened(tmp_path):
    for number in range(2001):
        (tmp_path / f"{number}.nc").touch()
    with pytest.raises(bb.InputError, match="2,001 files"):
        fields_in([str(tmp_path)], None)


FUZZ_SEED, FUZZ_CASES = 1, 30
ODD_NAMES = ("time", "depth", "lon", "lat", "X", "capelin", "time_bounds", "other")
ODD_VALUES = (
    "",
    "m",
    "Y",
    "time",
    "days since never",
    "h",
    0,
    -1,
    np.nan,
    1e300,
    [1, 2],
    [1, 2, 3],
)
ATTRIBUTES = (
    *("units", "standard_name", "axis", "bounds", "coordinates", "calendar", "positive"),
    *("scale_factor", "add_offset", "valid_min", "valid_range", "missing_value", "_Unsigned"),
)


def spoilt(file, chance):
    """With one attribute, variable or dimension changed."""
    file = file.copy(deep=True)
    name, dim = chance.choice(sorted(file.variables)), chance.choice(sorted(file.dims))
    variable, new = file.variables[name], chance.choice(ODD_NAMES)
    match chance.randrange(9):
        case 0 if variable.attrs:
            value = variable.attrs.pop(chance.choice(sorted(variable.attrs)))
            variable.attrs |= chance.choice([{}, {chance.choice(ATTRIBUTES): value}])
        case 1:
            return file.drop_vars(name)
        case 2 if new not in (*file.variables, *file.dims):
            return file.rename_vars({name: new})
        case 3 if file.sizes[dim]:
            return file.isel({dim: chance.choice([0, [0], [0, 0], [], slice(None, None, -1)])})
        case 4 if name not in file.dims and new not in (*file.variables, *file.dims):
            file[name] = variable.set_dims({new: chance.choice([1, 2]), **variable.sizes})
        case 5 if name not in file.dims and variable.sizes.get(dim):
            file[name] = variable.isel({dim: 0})
        case 6:
            odd = chance.choice([np.nan, np.inf, 0, -1e30, "a"])
            file[name] = (variable.dims, np.full(variable.shape, odd), variable.attrs)
        case _:
            variable.attrs[chance.choice(ATTRIBUTES)] = chance.choice(ODD_VALUES)
    return file


def damaged(content, chance):
    """Mostly in the header, where damage does more than change a value."""
    content = bytearray(content)
    for _ in range(chance.choice([1, 3, 20])):
        content[chance.randrange(chance.choice([2000, len(content)]))] = chance.randrange(256)
    return content[: chance.choice([None] * 9 + [chance.randrange(len(content))])]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
def test_a_spoilt_file_is_read_or_clearly_refused(tmp_path, engine):
    chance, path, outcomes = random.Random(FUZZ_SEED), tmp_path / "sea.nc", set()
    months = xr.concat(
        [monthly_mean(month, km=80) for month in MONTHS[::5] + MONTHS[-1:]], "time", "minimal"
    )
    sound = bytes(months.to_netcdf(engine=engine))
    with xr.open_dataset(sound, engine=engine, decode_cf=False) as file:
        stored = file.load().drop_encoding()
    for number in range(FUZZ_CASES):
        if number % 2:
            path.write_bytes(damaged(sound, chance))
        else:
            path.write_bytes(written(spoilt(spoilt(stored, chance), chance), engine) or sound)
        try:
            fields = fields_in([str(path)], None).fields
        except bb.InputError as error:
            outcomes.add("refused" if "sea.nc" in str(error) else str(error))
        else:
            outcomes.add("read")
            assert all(
                f.shape[-1] == grid.SQUARES and np.isfinite(f).all() for f in fields.values()
            )
    assert outcomes == {"read", "refused"}


def written(file, engine):
    """Or None, if xarray will not write it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return bytes(file.to_netcdf(engine=engine))
    except (ValueError, TypeError, AttributeError, NotImplementedError):
        return None
