"""The units that a header or dataset.toml may state."""

import re
from fractions import Fraction
from functools import lru_cache

# In each family: the names of a unit, as `plain_name` leaves them, and its size.
_FAMILIES: tuple[dict[str, int], ...] = (
    {
        "g gram grams г": 1,
        "kg кг": 10**3,
        "t tonne tonnes ton tons tonn 1e3kg 1000_kg т тонн": 10**6,
        "kt ktonnes kilotonnes thousand_tonnes thousand_t 1000_tonnes 1000_t 1000t 000_t 000_tonnes"
        " 1e3t 1e3_t 10_3_t 1000_tonn tusen_tonn 10_3_tonnes 1e3_tonnes"
        " kilotonn тыс_т тыс_тонн": 10**9,
        "million_tonnes million_t mill_t 1e6_t 10_6_t 10_6_tonnes mill_tonn"
        " millioner_tonn млн_т млн_тонн": 10**12,
    },
    {
        "fish individuals": 1,
        "thousands thousand 1000 1000s 000 1e3 10_3 tusen тыс": 10**3,
        "millions million mill 1e6 10_6 millioner млн": 10**6,
        "billions billion 1e9 10_9 milliarder mrd млрд": 10**9,
        "1e10 10_10": 10**10,
    },
    {"mm мм": 1, "cm см": 10, "m": 1000},
    {"percent per_cent pct prosent": 1, "fraction proportion share andel доля": 100},
    {"c degc deg_c celsius": 1},
)
_UNITS = {
    name: (index, size)
    for index, family in enumerate(_FAMILIES)
    for names, size in family.items()
    for name in names.split()
}
# A count may say what it counts: 10^3 individuals.
_UNITS |= {
    f"{name}_{noun}": unit
    for name, unit in _UNITS.items()
    if unit[0] == _UNITS["fish"][0] and unit[1] > 1
    for noun in ("individuals", "ind", "fish", "individer", "stk", "экз", "шт")
}
_IN_TEXT = re.compile(
    "(?<![^_])("
    + "|".join(
        sorted(
            {*_UNITS} - {"fish", "individuals", "share", "andel", "доля", "m", "c"},
            key=len,
            reverse=True,
        )
    )
    + ")(?![^_])"
)


def is_unit(name: str) -> bool:
    return name in _UNITS


@lru_cache(maxsize=4096)
def split_off(name: str) -> tuple[str, str]:
    """'winter_1000_t' as 'winter' and '1000_t'. A name with no unit at its end stays whole."""
    words = name.split("_")
    for at in range(1, len(words)):
        if is_unit(unit := "_".join(words[at:])):
            return "_".join(words[:at]).removesuffix("_in").removesuffix("_x"), unit
    return name, ""


def mentioned(text: str) -> set[str]:
    """The units in a plain name of many words, leaving out those that are everyday words too."""
    return set(_IN_TEXT.findall(text))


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
