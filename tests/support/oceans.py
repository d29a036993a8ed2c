"""Invented ocean models' output, whose right reading is known."""

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.models.movement.data import grid

DEPTH = "sea_floor_depth_below_sea_level"
MIDDLE = grid.sea() & (np.abs(grid.LON - 35) < 15) & (np.abs(grid.LAT - 74.5) < 4)
MONTHS = [*pd.period_range("1999-10", periods=12, freq="M").astype(str)]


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


def polar(times=("2000-02-01",), meridian=58.0, km=60):
    """As MET Norway writes it: packed, on a polar stereographic grid, with currents along that.

    The water flows 10 cm/s to the east and 5 to the north, and warms by 1 °C in 100 days.
    """
    x, y = np.arange(-2200.0, 900, km), np.arange(-2700.0, -300, km)
    across, up = np.meshgrid(x, y)
    turn = np.arctan2(across, -up)
    lat = 90 - 2 * np.degrees(np.arctan(np.hypot(across, up) / (6371 * (1 + np.sin(np.pi / 3)))))
    file = xr.Dataset(
        {
            "longitude": (("Y", "X"), meridian + np.degrees(turn), {"units": "degrees_east"}),
            "latitude": (("Y", "X"), lat, {"units": "degrees_north"}),
            "h": (("Y", "X"), 10 * lat - 400, {"standard_name": DEPTH, "units": "meters"}),
        },
        {
            "time": pd.DatetimeIndex(times),
            "depth": ("depth", [0.0, 150, 500], {"positive": "down", "units": "meters"}),
            "Y": ("Y", y, {"axis": "Y", "standard_name": "projection_y_coordinate"}),
            "X": ("X", x, {"axis": "X", "standard_name": "projection_x_coordinate"}),
        },
    )
    days = ((file.time - np.datetime64("1999-10-01")) / np.timedelta64(1, "D")).values
    cos, sin, speed = np.cos(turn), np.sin(turn), "meter second-1"
    for name, values, standard_name, units in (
        (
            "temperature",
            days[:, None, None, None] / 100,
            "sea_water_potential_temperature",
            "Celsius",
        ),
        ("u", 0.1 * cos - 0.05 * sin, "x_sea_water_velocity", speed),
        ("v", 0.1 * sin + 0.05 * cos, "y_sea_water_velocity", speed),
    ):
        file[name] = xr.Variable(
            ("time", "depth", "Y", "X"),
            np.broadcast_to(values, (len(days), 3, *lat.shape)),
            {"standard_name": standard_name, "units": units, "coordinates": "longitude latitude"},
            {"dtype": "int16", "scale_factor": 3e-4, "add_offset": 0.0, "_FillValue": -32767},
        )
    return file


def monthly_mean(month, **changes):
    """With its stamp at the start of the month, and the values of the middle."""
    start, end = pd.Period(month).start_time, (pd.Period(month) + 1).start_time
    file = polar([start + (end - start) / 2], **changes)
    file = file.assign_coords(time=("time", [start], {"bounds": "time_bounds"}))
    file.time.encoding["units"] = "days since 1970-01-01"
    return file.assign(time_bounds=(("time", "nv"), [[start, end]]))


def east_and_north(current):
    """In cm/s, from where a day's drift on the model's grid ends on the globe."""
    lon, lat = grid.to_globe(*(np.array([grid.X, grid.Y]) + current / grid.SQUARE_KM))
    degrees = np.array([(lon - grid.LON) * np.cos(np.radians(lat)), lat - grid.LAT])
    return degrees * 111.2 / 0.864
