"""The units that a header or dataset.toml may state."""

from fractions import Fraction

# In each family: the names of a unit, as `plain_name` leaves them, and its size.
_FAMILIES: tuple[dict[str, int], ...] = (
    {
        "g gram grams": 1,
        "kg": 10**3,
        "t tonne tonnes ton tons tonn 1e3kg 1000_kg": 10**6,
        "kt ktonnes kilotonnes thousand_tonnes thousand_t 1000_tonnes 1000_t 1000t 000_t 000_tonnes"
        " 1e3t 1e3_t 10_3_t 1000_tonn tusen_tonn": 10**9,
        "million_tonnes million_t mill_t 1e6_t 10_6_t": 10**12,
    },
    {
        "fish individuals": 1,
        "thousands thousand 1000 1000s 000 1e3 10_3 tusen": 10**3,
        "millions million mill 1e6 10_6 millioner": 10**6,
        "billions billion 1e9 10_9 milliarder": 10**9,
        "1e10 10_10": 10**10,
    },
    {"mm": 1, "cm": 10, "m": 1000},
    {"percent per_cent pct": 1, "fraction proportion share": 100},
    {"c degc deg_c celsius": 1},
)
_UNITS = {
    name: (index, size)
    for index, family in enumerate(_FAMILIES)
    for names, size in family.items()
    for name in names.split()
}


def is_unit(name: str) -> bool:
    return name in _UNITS


def factor(given: str, wanted: str) -> Fraction | None:
    """What turns `given` units into `wanted` ones, if they measure the same thing."""
    if given not in _UNITS or wanted not in _UNITS or _UNITS[given][0] != _UNITS[wanted][0]:
        return None
    return Fraction(_UNITS[given][1], _UNITS[wanted][1])


def alternatives(unit: str) -> list[str]:
    """One name for each unit that can be turned into `unit`."""
    return [names.split()[0] for names in _FAMILIES[_UNITS[unit][0]]] if unit in _UNITS else []


def converted(value: float, by: Fraction) -> float:
    """Rounded to 15 digits, so that 194,520 t is the same number as 194.52 kt."""
    return value if by == 1 else float(f"{value * by.numerator / by.denominator:.15g}")
