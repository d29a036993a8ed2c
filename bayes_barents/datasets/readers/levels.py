"""What one heading names: a column, or in a wide table an age, month, season or country."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Column
from bayes_barents.datasets.readers.vocabulary import COUNTRIES, TOTALS, choice_of
from bayes_barents.datasets.translations import words_for

_AGE_WORD = "(?:age|alder|возраст)"
_YEARS_OLD = "(?:_?(?:plus|years?|yr|år|åringer|года?|лет))?"
_AGE = re.compile(rf"(?:{_AGE_WORD}|a|x)?_?(\d{{1,2}}){_YEARS_OLD}")
_AGE_LAST = re.compile(rf"(?P<name>.+?)_?{_AGE_WORD}?_?(?P<age>\d{{1,2}}){_YEARS_OLD}")
_AGE_FIRST = re.compile(rf"{_AGE_WORD}_?(?P<age>\d{{1,2}}){_YEARS_OLD}_?(?P<name>\D.*)")
_BY_AGE = re.compile(rf"_(?:at|by|per|ved|etter|по)(?:_{_AGE_WORD}\w?\w?)?(?=_|$)")
_INITIALS = {"b": "biomass", "w": "weight", "l": "length", "mat": "maturity"}
_CATCH = {"", "catches", "landings", *words_for("catch")}


class Field(NamedTuple):
    """A heading that names a column, and the unit that it states, if any."""

    column: Column
    unit: str = ""


def field_of(name: str, columns: Sequence[Column]) -> Field | None:
    """The column that 'catch_t' or 'catch' names."""
    for column in columns:
        if not name.startswith(column.headings):
            continue
        for stem in filter(name.startswith, column.headings):
            if name == stem:
                return Field(column)
            unit = re.sub("^(in|x|i|в)_", "", name.removeprefix(f"{stem}_"))
            if name.startswith(f"{stem}_") and units.factor(unit, column.unit):
                return Field(column, unit)
    return None


def age_of(name: str) -> int | None:
    return int(age[1]) if (age := _AGE.fullmatch(name)) else None


def field_at_age(name: str, columns: Sequence[Column]) -> tuple[Field, int | None] | None:
    """The column and age of 'W3' or 'numbers_at_age_millions_3'. That of their total is None."""
    for bare, unit in dict.fromkeys([(name, ""), units.split_off(name)]):
        start, _, last = bare.rpartition("_")
        if last in TOTALS:
            stem, age = start, None
        elif match := _AGE_FIRST.fullmatch(bare) or _AGE_LAST.fullmatch(bare):
            stem, age = match["name"], int(match["age"])
        else:
            continue
        stem = _BY_AGE.sub("", stem)
        if found := field_of("_".join(filter(None, [_INITIALS.get(stem, stem), unit])), columns):
            return found, age
    return None


def season_and_country(name: str) -> tuple[str, str] | None:
    """Of 'winter_norway', 'norway' or 'winter'. Either is "" where the name lacks it."""
    words = name.split("_")
    for at in range(len(words) + 1):
        start, end = "_".join(words[:at]), "_".join(words[at:])
        for season, country in ((start, end), (end, start)):
            is_country = country in COUNTRIES or country in TOTALS
            if is_country and (season in _CATCH or choice_of(season)):
                return choice_of(season) or "", COUNTRIES.get(country, "total")
    return (season, "total") if (season := choice_of(name) or "") else None
