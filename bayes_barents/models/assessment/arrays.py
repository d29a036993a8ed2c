"""The shapes in which the data reach the assessment. All are arguments of its compiled program."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

AGES = np.arange(1, 5)  # the last is a plus group
ADULT_AGES = AGES[1:]


class Sizes(NamedTuple):
    """By survey year and adult age. A gap is an age whose length distribution is unknown."""

    length_shares: Any  # by length
    grams: Any  # by length
    known_length: Any
    is_gap: Any
    length_spread: Any


class Fishery(NamedTuple):
    """By survey year, for the twelve months after it."""

    immature_catch: Any  # billions by adult age and month, as recorded
    mixed_catch: Any  # of mature and immature fish together
    autumn_lacks_ages: Any
    summer_lacks_ages: Any
    known_autumn_kt: Any
    known_winter_kt: Any
    known_summer_kt: Any
    whole_year_kt: Any  # of these, only an uncertain share falls in each season
    late_year_before_kt: Any
    whole_year_before_kt: Any
    late_year_after_kt: Any


class Cod(NamedTuple):
    """By survey year, for the winter after it."""

    cod_ability: Any  # as recorded, or as last recorded
    cod_errors: Any  # the log error's weight on each winter's deviate


class Covariates(NamedTuple):
    """By survey year, for its one-year-olds; then herring and temperature."""

    covariates: Any  # standardised, and 0 where unknown or switched off
    covariate_is_unknown: Any


class Observed(NamedTuple):
    """A list of observations. Those that are not `used` fill it up to another fit's length."""

    value: Any
    place: Any  # in the flattened table of what is expected
    used: Any


def observed(table: np.ndarray) -> Observed:
    """The finite cells of a table by survey year."""
    places = np.flatnonzero(np.isfinite(table))
    return Observed(table.ravel()[places], places, np.ones(len(places)))


def labels(series: Observed, years: np.ndarray, ages: Sequence[int] | np.ndarray = ()) -> list[str]:
    if not len(ages):
        return [str(year) for year in years[series.place]]
    at, age = np.divmod(series.place, len(ages))
    return [f"{years[one]}, age {ages[other]}" for one, other in zip(at, age, strict=True)]
