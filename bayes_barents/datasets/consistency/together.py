"""Every check across years and tables, made once a folder's rows have joined its base's."""

from collections.abc import Iterator

from bayes_barents.datasets.consistency import calendar
from bayes_barents.datasets.consistency.between_tables import check_winter, maturing_against_ages
from bayes_barents.datasets.consistency.cod_year import check_cod
from bayes_barents.datasets.consistency.finding import Finding, Tables, rows_of
from bayes_barents.datasets.consistency.replacements import check_replacements
from bayes_barents.datasets.consistency.series import GROWING, check_series
from bayes_barents.datasets.consistency.survey_year import FOUND_AGAIN, check_survey

# Of the years that a folder adds to its base or replaces there.
_MOST_JUDGED = 5


def check_together(tables: Tables, own: Tables, base: Tables) -> list[Finding]:
    """`own` are the user's rows among `tables`, and `base` is what they were laid on.

    Only the newest years are judged by the rules that real surprises also break.
    """
    last = calendar.last_survey(tables)

    def judged(winter: bool, *names: str) -> list[int]:
        years = {year for name in names for year in rows_of(own if base else {}, name).year}
        return sorted({*sorted(years)[-_MOST_JUDGED:], *([last + winter] if last else [])})

    surveys = judged(False, *calendar.SURVEY_TABLES)
    winters = judged(True, "cod_at_age", "cod_immature", "capelin_spawning_survey", "planned_catch")
    doubts = [
        *(finding for year in surveys for finding in survey_doubts(tables, year)),
        *(finding for year in winters for finding in winter_doubts(tables, year)),
    ]
    said = {(f.table, *f.where["year"]) for f in doubts if f.rule in FOUND_AGAIN}
    return [
        *(
            finding
            for finding in check_series(tables)
            if not (finding.rule == GROWING and (finding.table, *finding.where["year"]) in said)
        ),
        *doubts,
        *calendar.check_calendar(tables, own),
        *check_replacements(tables, own, base),
    ]


def survey_doubts(tables: Tables, year: int) -> Iterator[Finding]:
    """What is hard to believe in the autumn survey of `year`."""
    yield from check_survey(tables, year)
    yield from maturing_against_ages(tables, year)


def winter_doubts(tables: Tables, year: int) -> Iterator[Finding]:
    """What is hard to believe in the cod, the spawning survey or the planned catch of `year`."""
    yield from check_cod(tables, year)
    yield from check_winter(tables, year)
