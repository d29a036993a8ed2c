"""Which variable is which field, and in what units."""

import re
from pathlib import Path

import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.formatting import listing, shortlist
from bayes_barents.models.movement.data.netcdf.files import text

_STANDARD_NAMES = {
    "temperature": ("sea_water_temperature", "sea_water_potential_temperature"),
    "eastward": ("eastward_sea_water_velocity",),
    "northward": ("northward_sea_water_velocity",),
    "x": ("sea_water_x_velocity", "x_sea_water_velocity"),
    "y": ("sea_water_y_velocity", "y_sea_water_velocity"),
    "depth": tuple(
        f"sea_floor_depth_below_{of}"
        for of in ("geoid", "sea_surface", "mean_sea_level", "sea_level")
    ),
}
DISTRIBUTIONS = ("capelin", "immature_cod", "mature_cod")
GEOGRAPHIC, ALONG_GRID = ("eastward", "northward"), ("x", "y")
CHANGING = ("temperature", *GEOGRAPHIC, *ALONG_GRID)
METRES = ("m", "meter", "meters", "metre", "metres")

# A factor and an offset, to °C, km a day and m. Case, spaces and underscores do not count.
_TEMPERATURES = {
    **dict.fromkeys(("degC", "Celsius", "°C"), (1.0, 0.0)),
    **dict.fromkeys(("K", "degK", "Kelvin"), (1.0, -273.15)),
}
_SPEEDS = {
    **dict.fromkeys(("m s-1", "m/s", "m s**-1", "m s^-1", "meter second-1"), (86.4, 0.0)),
    **dict.fromkeys(("cm s-1", "cm/s"), (0.864, 0.0)),
}
_UNITS = {
    "temperature": _TEMPERATURES,
    "depth": dict.fromkeys(METRES, (1.0, 0.0)),
    **dict.fromkeys((*GEOGRAPHIC, *ALONG_GRID), _SPEEDS),
}


def field_of(role: str) -> str:
    """The field of a `Forcing` that a variable in this role goes into."""
    return "current" if role in (*GEOGRAPHIC, *ALONG_GRID) else role


def roles_in(file: xr.Dataset, path: Path) -> dict[str, str]:
    """The name of the variable in each role that the file fills."""
    roles = {name: name for name in DISTRIBUTIONS if name in file.variables}
    for role, wanted in _STANDARD_NAMES.items():
        if role in ALONG_GRID and roles.keys() >= {*GEOGRAPHIC}:
            continue
        names = [str(n) for n, v in file.variables.items() if text(v, "standard_name") in wanted]
        if len(names) > 1:
            raise InputError(f"{path}: {listing(names)} are all {field_of(role)}. Keep one.")
        if names:
            roles[role] = names[0]
    if not roles:
        known = listing(names[0] for names in _STANDARD_NAMES.values())
        raise InputError(
            f"{path}: has nothing to use. Looked for: the standard names {known}; and variables "
            f"named {listing(DISTRIBUTIONS)}. It has {shortlist(file.data_vars) or 'none'}."
        )
    return roles


def conversion(variable: xr.Variable, role: str, where: str) -> tuple[float, float]:
    """The factor and the offset that give the model's units."""
    if role in DISTRIBUTIONS:
        return 1.0, 0.0
    unit = text(variable, "units")
    for valid, change in _UNITS[role].items():
        if _plain(valid) == _plain(unit):
            return change
    raise InputError(
        f"{where}: its units are '{unit.lower()}'. Valid ones: {', '.join(_UNITS[role])}."
    )


def _plain(unit: str) -> str:
    unit = re.sub(r"[\s_.]", "", unit.lower())
    return re.sub(r"^deg(rees?)?(?=celsius|kelvin)", "", re.sub(r"^degrees?", "deg", unit))
