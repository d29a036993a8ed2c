"""Do the tables reach the same winter? Surveys go by their autumn, the rest by spring."""

from collections.abc import Iterator

import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding, Tables, rows_of
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.datasets.schemas.captool import CAPTOOL_TABLES
from bayes_barents.formatting import number, year_ranges

SURVEY_TABLES = ("capelin_at_age", "capelin_maturing")

# How many years after the last survey each table can still be used.
_REACH = {
    **dict.fromkeys(("capelin_catch", "capelin_catch_at_age", "planned_catch"), 1),
    **dict.fromkeys(("cod_at_age", "cod_immature", "cod_stomachs", "cod_consumption"), 1),
    "capelin_spawning_survey": 1,
    **dict.fromkeys(CAPTOOL_TABLES, 0),
}
SURVEY_MISSING = "Is a later survey missing, or is a year wrong?"
_A_SERIES = 5  # surveys
# Larvae and fry of the survey's own year are seldom longer or heavier.
_AGE_0 = {"mean_length_cm": 7.5, "weight_g": 1.5}


def last_survey(tables: Tables) -> int | None:
    years = [year for name in SURVEY_TABLES for year in rows_of(tables, name).year]
    return int(max(years)) if years else None


def has_one_survey(tables: Tables) -> bool:
    return len({year for name in SURVEY_TABLES for year in _years(tables, name)}) == 1


def check_calendar(tables: Tables, own: Tables) -> Iterator[Finding]:
    if (last := last_survey(tables)) is None:
        return
    yield from _coming_winter(tables, last)
    yield from _beyond_the_survey(own, last)
    yield from _unused_rows(tables, own, last)


def _years(tables: Tables, name: str) -> set[int]:
    return {*rows_of(tables, name).year}


def _coming_winter(tables: Tables, last: int) -> Iterator[Finding]:
    def about_the_survey(message: str) -> Finding:
        name = SURVEY_TABLES[last in _years(tables, "capelin_maturing")]
        column = SCHEMAS[name].values[0].name
        return Finding("warning", name, column, {"year": [last]}, f"is the last survey, {message}")

    if last not in _years(tables, "capelin_maturing") and "capelin_maturing" in tables:
        yield about_the_survey(
            "and has no biomass above 14 cm. The assessment estimates it from the ages, but "
            "`captool` needs it. Add it to capelin_maturing."
        )
    earlier = {year for name in SURVEY_TABLES for year in _years(tables, name)} - {last}
    if len(earlier) >= _A_SERIES and (gap := range(max(earlier) + 1, last)):
        yield about_the_survey(
            f"and the data have none of {year_ranges(gap)}, so its cohorts cannot be checked. Add "
            "those surveys if they were made."
        )
    if max(_years(tables, "capelin_at_age"), default=0) == last - 1:
        yield about_the_survey(
            "and has no numbers at age, so its biomass cannot be held against last year's "
            "cohorts. Add them to capelin_at_age."
        )
    if "cod_immature" in tables and last + 1 not in _years(tables, "cod_immature"):
        yield about_the_survey(
            f"and the data have no cod for {last + 1}. Advice from `consumption` needs them; "
            "`assessment` carries the last ones forward."
        )
    recorded, assumed = _years(tables, "capelin_catch"), _years(tables, "planned_catch")
    if recorded and (lacking := {*range(max(recorded) + 1, last + 1)} - assumed):
        yield about_the_survey(
            f"and capelin_catch lacks {year_ranges(lacking)}. Add it, with 0 for a closed "
            "fishery. If it is not known yet, assume it in planned_catch."
        )
    if max(assumed, default=0) == last:
        message = (
            f"is not used, since capelin_catch has a record of {last}."
            if last in recorded
            else f"stands in for the catch of {last}, which capelin_catch lacks. Only the "
            "assessment accepts that."
        )
        yield Finding("warning", "planned_catch", "catch_kt", {"year": [last]}, message)


def _beyond_the_survey(own: Tables, last: int) -> Iterator[Finding]:
    """Most often this year's survey is missing, or has the wrong year."""
    caught = _years(own, "capelin_catch")
    if last + 1 == max(caught, default=0) and last not in caught:
        message = (
            f"is of a winter after the last survey, and {last + 1} has no survey. The advice will "
            f"be for that same winter. {SURVEY_MISSING}"
        )
        yield Finding("warning", "capelin_catch", "catch_kt", {"year": [last + 1]}, message)
    for name, reach in _REACH.items():
        years = {year for year in _years(own, name) if year > last + reach}
        if years := years - (_years(own, "cod_at_age") if name == "cod_immature" else set()):
            message = (
                f"is not used in the advice, which is for {last + 1}, since the last survey is of "
                f"{last}. {SURVEY_MISSING}"
            )
            yield Finding("warning", name, "year", {"year": sorted(years)}, message)


def _unused_rows(tables: Tables, own: Tables, last: int) -> Iterator[Finding]:
    def unused(name: str, years: set[int], reason: str) -> Iterator[Finding]:
        if years:
            yield Finding(
                "warning", name, "year", {"year": sorted(years)}, f"is not used, {reason}"
            )

    by_age = rows_of(tables, "capelin_at_age")
    surveyed = {*by_age.year} | _years(tables, "capelin_maturing")
    yield from unused(
        "capelin_age_correlation",
        _years(own, "capelin_age_correlation") - {*by_age.dropna(subset="cv").year},
        "since that year has no survey with CVs by age.",
    )
    yield from unused(
        "capelin_spawning_survey",
        {year for year in _years(own, "capelin_spawning_survey") if year <= min(surveyed)},
        "since it is earlier than the first autumn survey.",
    )
    catch = rows_of(tables, "capelin_catch")
    winters = {*catch.year[catch.season.isin(["winter", "autumn+winter", "all"])]}
    yield from unused(
        "planned_catch",
        {year for year in _years(own, "planned_catch") & winters if year < last},
        "since capelin_catch has a record of that winter.",
    )
    yield from _age_0(rows_of(own, "capelin_at_age"))


def _age_0(by_age: pd.DataFrame) -> Iterator[Finding]:
    fry = by_age[(by_age.age == 0) & (by_age.number_billions > 0)]
    if len(fry):
        newest = fry.iloc[-1]
        message = (
            f"has {number(newest.number_billions)} billion fish at age 0, which no model uses."
        )
        if any(newest[column] > most for column, most in _AGE_0.items()):
            message += " They are as large as one-year-olds. Are all the ages one too low?"
        where = {"year": [*fry.year], "age": [0]}
        yield Finding("warning", "capelin_at_age", "number_billions", where, message)
