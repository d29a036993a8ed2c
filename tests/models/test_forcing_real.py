"""A file of MET Norway's, beside a reading that shares no code with the package's."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from oceans import east_and_north
from scipy.io import netcdf_file
from scipy.spatial import KDTree

import bayes_barents as bb
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.netcdf import fields_in, regridding

PATH = Path(__file__).parents[3] / "shared/public-files/ocean/Arctic20_1to5Feb_2016.nc"
pytestmark = pytest.mark.skipif(not PATH.is_file(), reason=f"needs {PATH}")


def test_its_fields_are_found_but_five_days_are_not_a_year():
    words = "5 days cannot stand for a year.*fields found are: temperature, current and depth"
    with pytest.raises(bb.InputError, match=f"2016-02-01 to 2016-02-05.*{words}"):
        fields_in([str(PATH)], None)


def on_the_sphere(lon, lat):
    lon, lat = np.radians(lon).ravel(), np.radians(lat).ravel()
    return 6371 * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def by_hand(day):
    """Depth, and the means over 100–200 m, at the point nearest to each square of the model."""
    with netcdf_file(PATH, mmap=False, maskandscale=True) as file:
        values = {
            n: np.ma.filled(v[:].astype(float), np.nan)
            for n, v in file.variables.items()
            if v.shape
        }
    assert values["depth"][7:10].tolist() == [100, 150, 200]
    warmth, u, v = (
        np.tensordot([0.25, 0.5, 0.25], values[n][day, 7:10], 1) for n in ("temperature", "u", "v")
    )
    # By the file's stated projection, its y axis points north along 58°E.
    turn = np.radians(values["longitude"] - 58)
    east, north = u * np.cos(turn) + v * np.sin(turn), v * np.cos(turn) - u * np.sin(turn)
    points = KDTree(on_the_sphere(values["longitude"], values["latitude"]))
    km, nearest = points.query(on_the_sphere(grid.LON, grid.LAT))
    fields = np.reshape([values["h"], warmth, 100 * east, 100 * north], (4, -1))
    return np.where(km < 15, fields[:, nearest], np.nan)


def test_one_day_of_it_agrees_with_an_independent_reading(tmp_path, monkeypatch):
    with xr.open_dataset(PATH, decode_cf=False) as file:
        file.isel(time=[2]).to_netcdf(tmp_path / "day.nc", engine="scipy")
    # It was cut out of a larger grid, and lacks the east.
    with pytest.raises(bb.InputError, match="of only 85% of the sea"):
        fields_in([str(tmp_path / "day.nc")], None)
    monkeypatch.setattr(regridding, "_LEAST_COVERED", 0.8)
    fields, _, notes = fields_in([str(tmp_path / "day.nc")], None)
    assert "aice, hice, mask, salinity, ubar, vbar and zeta" in notes[0]
    ours = fields["depth"], fields["temperature"][0, 1], *east_and_north(fields["current"][0, 1])
    theirs = by_hand(2)
    both = grid.sea() & np.isfinite(theirs).all(axis=0)
    assert both.sum() > 2500
    for own, other, tolerance in zip(ours, theirs, (0.01, 0.001, 0.15, 0.15), strict=True):
        assert np.median(np.abs(own - other)[both]) < tolerance
        assert np.corrcoef(own[both], other[both])[0, 1] > 0.98
