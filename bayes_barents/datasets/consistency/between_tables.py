"""One year's tables against each other."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding, Tables, rows_of
from bayes_barents.datasets.consistency.survey_year import coverage_bounds, implausible_cv
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.datasets.sizes import GRAMS_AT_14_CM, WEIGHT_POWER
from bayes_barents.formatting import number

_LENGTH_SD_CM = 1.2  # within an age
# The biomass above 14 cm, over what the ages give: by their sizes, or without any.
_BY_SIZES, _BY_NUMBERS = (0.6, 1.6), (0.3, 2.5)
# Of a usual year: the grams above 14 cm for each fish of ages 1 to 4.
_USUAL_GRAMS_ABOVE = pd.Series([0.1, 5.0, 17.0, 24.0], index=range(1, 5))
_NEARLY_ALL = 0.98
_LEAST_LEFT_IN_MARCH = 0.1


def maturing_against_ages(tables: Tables, year: int) -> Iterator[Finding]:
    ages = rows_of(tables, "capelin_at_age", year).query("age > 0 and number_billions > 0")
    stated = rows_of(tables, "capelin_maturing", year).biomass_kt
    if ages.empty or stated.empty:
        return
    lengths = rows_of(tables, "capelin_survey", year)
    lengths = lengths[lengths.length_cm >= MATURING_LENGTH_CM]
    if np.isclose((lengths.number_billions * lengths.weight_g).sum(), stated.iloc[0], rtol=0.02):
        return
    kt, whole = stated.iloc[0], (ages.number_billions * ages.weight_g).sum(skipna=False)
    expected, (low, high), basis = _expected_above_14_cm(ages)
    found = f"has {number(kt)} kt above 14 cm"
    if kt > _NEARLY_ALL * whole and kt > expected * 1.2:
        message = (
            f"{found}, and the whole stock in the numbers at age is {number(whole)} kt. Is this "
            f"the total biomass? {basis.capitalize()} would give about {number(expected)} kt."
        )
    elif not low * expected <= kt <= high * expected:
        message = f"{found}, but {basis} would give about {number(expected)} kt. Check both."
    else:
        return
    where = {"year": [year]}
    yield Finding("warning", "capelin_maturing", "biomass_kt", where, message, "maturing and ages")


def _expected_above_14_cm(ages: pd.DataFrame) -> tuple[float, tuple[float, float], str]:
    """kt, the limits of the ratio to it, and what it follows from. Lengths are taken as normal."""
    length = ages.mean_length_cm.fillna(
        MATURING_LENGTH_CM * (ages.weight_g / GRAMS_AT_14_CM) ** (1 / WEIGHT_POWER)
        - (WEIGHT_POWER - 1) * _LENGTH_SD_CM**2 / (2 * MATURING_LENGTH_CM)
    )
    grams = ages.weight_g.fillna(GRAMS_AT_14_CM * (length / MATURING_LENGTH_CM) ** WEIGHT_POWER)
    if grams.isna().any():
        usual = _USUAL_GRAMS_ABOVE[ages.age.clip(upper=_USUAL_GRAMS_ABOVE.index[-1])].to_numpy()
        return ages.number_billions @ usual, _BY_NUMBERS, "its numbers at age, at usual sizes,"
    # The longer fish weigh more, so an age's biomass centres above its mean length.
    centre = length + WEIGHT_POWER * _LENGTH_SD_CM**2 / length
    above = centre.map(NormalDist(MATURING_LENGTH_CM, _LENGTH_SD_CM).cdf)
    return (ages.number_billions * grams) @ above, _BY_SIZES, "its numbers and sizes at age"


def check_winter(tables: Tables, year: int) -> Iterator[Finding]:
    """The spawning survey and the planned catch of `year`, against the autumn before."""
    march = rows_of(tables, "capelin_spawning_survey", year)
    yield from implausible_cv("capelin_spawning_survey", march, year)
    where = {"year": [year]}
    for october in rows_of(tables, "capelin_maturing", year - 1).biomass_kt:
        most = october / coverage_bounds(tables, year - 1)[0]
        against = f"the {number(october)} kt above 14 cm in the autumn before"
        for kt in march.biomass_kt.fillna(np.sqrt(march.low_kt * march.high_kt)).dropna():
            if not _LEAST_LEFT_IN_MARCH * october <= kt <= most:
                verdict = "more than" if kt > most else "under a tenth of"
                message = (
                    f"has {number(kt)} kt in the spawning survey, {verdict} {against}. Check "
                    "both, and their years."
                )
                yield Finding("warning", "capelin_spawning_survey", "year", where, message, "March")
        for kt in rows_of(tables, "planned_catch", year).catch_kt:
            if kt > most:
                message = f"has a catch of {number(kt)} kt, more than {against}. Check both."
                yield Finding("warning", "planned_catch", "catch_kt", where, message, "planned")
