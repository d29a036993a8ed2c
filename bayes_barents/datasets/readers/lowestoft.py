"""The Lowestoft files of the cod and herring assessments: year by age, with no headings."""

import math
import re
from collections.abc import Iterator
from itertools import takewhile

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, Row, as_cell, as_text, filled_rows
from bayes_barents.datasets.readers.numbers import Notation, is_missing, looks_numeric

_MATRIX, _ONE_ROW, _ONE_VALUE, _ONE_A_YEAR = 1, 2, 3, 5
_OLDEST = 99
_HEADING_LINES = 20
# After numbers any # starts one. In a fleet's name, "survey #2" is no comment.
_COMMENT = re.compile(r"^((?:[^#A-Za-z]|NA|(?<=\d)[eE])*|[^#]*(?=#\s))#.*")


def is_lowestoft(text: str) -> bool:
    lines = _lines(text[:5000])
    return _is_matrix(lines) or _is_survey(lines)


def lowestoft_grids(text: str, by_age: bool, decimal: str | None) -> list[Grid]:
    """One grid, or one for each fleet. A table that is not `by_age` takes one value a year."""
    lines = _lines(text)
    notation = Notation((cell for line in lines for cell in line.cells), " ", decimal)
    if _is_matrix(lines):
        return [_matrix(lines, notation, by_age)]
    return list(_fleets(lines, notation))


def _lines(text: str) -> list[Row]:
    """From the third line on. Files from spreadsheets have commas or semicolons between values."""
    lines = [_COMMENT.sub(r"\1", line) for line in text.split("\n")]
    marks = ",;" if re.search(r"^ *\d{4} *,", "\n".join(lines[2:_HEADING_LINES]), re.M) else ";"
    words = (re.findall(rf"[^\s{marks}]+", str(as_cell(line))) for line in lines)
    rows = filled_rows(enumerate(words, start=1))
    # Either of the first two lines may itself be a comment, and comments may stand before them.
    third_on = [row for row in rows if row.number > 2]
    return third_on if _is_matrix(third_on) or _is_survey(third_on) else rows[2:]


def _leading(line: Row) -> list[str]:
    """The numbers that start a line of settings, which may go on with a remark."""
    return [*map(as_text, takewhile(looks_numeric, line.cells))]


def _span(line: Row, lowest: int, highest: int) -> range:
    ends = _leading(line)
    if len(ends) == 2 and all(end.isdigit() and lowest <= int(end) <= highest for end in ends):
        return range(int(ends[0]), int(ends[1]) + 1)
    return range(0)


def _years(line: Row) -> range:
    return _span(line, 1900, 2200)


def _ages(line: Row) -> range:
    return _span(line, 0, _OLDEST)


def _is_biomass(ages: Row) -> bool:
    return _leading(ages) == ["-1", "-1"]


def _is_matrix(lines: list[Row]) -> bool:
    return (
        len(lines) > 2
        and bool(_years(lines[0]) and _ages(lines[1]))
        and (len(_leading(lines[2])) == 1)
    )


def _is_survey(lines: list[Row]) -> bool:
    return (
        len(lines) > 3
        and bool(_years(lines[1]) and (_ages(lines[3]) or _is_biomass(lines[3])))
        and (len(_leading(lines[2])) == 4)
    )


def _matrix(lines: list[Row], notation: Notation, by_age: bool) -> Grid:
    years, ages, (code,) = _years(lines[0]), _ages(lines[1]), _leading(lines[2])
    shapes = {
        _MATRIX: (len(years), len(ages)),
        _ONE_ROW: (1, len(ages)),
        _ONE_VALUE: (1, 1),
        _ONE_A_YEAR: (len(years), 1),
    }
    if not code.isdigit() or int(code) not in shapes:
        raise UnreadableError(f"has the Lowestoft code {code}, not 1, 2, 3 or 5.", lines[2].number)
    count, width = shapes[int(code)]
    if width > 1 and not by_age:
        raise UnreadableError("has values by age, which this table does not.", lines[1].number)
    records = _records(lines[3:], count, width, notation, lines[0].number)
    repeats = len(ages) // width if by_age else 1
    rows = [
        (number, [year, *values * repeats])
        for year, (number, values) in zip(years, records * (len(years) // count), strict=True)
    ]
    return Grid(filled_rows([(lines[1].number, ["year", *(ages if by_age else ["value"])]), *rows]))


def _fleets(lines: list[Row], notation: Notation) -> Iterator[Grid]:
    starts = [at for at in range(len(lines)) if _is_survey(lines[at : at + 4])]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        title, year_line, _, age_line, *body = lines[start:end]
        years, columns = _years(year_line), [*_ages(age_line)] or ["value"]
        records = _records(body, len(years), 1 + len(columns), notation, year_line.number)
        rows = [
            (number, [year, *(value / (effort or math.nan) for value in values)])
            for year, (number, (effort, *values)) in zip(years, records, strict=True)
        ]
        name = " ".join(map(as_text, title.cells))
        header = (age_line.number, ["year", *columns])
        label = "series" if _is_biomass(age_line) else "fleet"
        yield Grid(filled_rows([header, *rows]), name, constants={label: name})


def _records(
    lines: list[Row], count: int, width: int, notation: Notation, declared_at: int
) -> list[tuple[int, list[float]]]:
    """`count` records of `width` values, each with its line. A record may run over several."""
    records: list[tuple[int, list[float]]] = []
    for at, line in enumerate(lines):
        if len(records) == count and not (
            looks_numeric(line.cells[0]) or is_missing(line.cells[0])
        ):
            if any(looks_numeric(later.cells[0]) for later in lines[at:]):
                raise UnreadableError(
                    "starts more data, with no whole Lowestoft heading.", line.number
                )
            break
        values = [_value(cell, notation, line.number) for cell in line.cells]
        if width == 1:
            records += [(line.number, [value]) for value in values]
        elif records and len(records[-1][1]) < width:
            records[-1][1].extend(values)
        else:
            records.append((line.number, values))
    for number, values in records:
        if len(values) != width:
            raise UnreadableError(
                f"does not have the {width} values that the Lowestoft heading's ages call for.",
                number,
            )
    if len(records) != count:
        raise UnreadableError(
            f"calls for {count} rows of values, and {len(records)} follow. Correct the first and "
            "last year, or the rows.",
            declared_at,
        )
    return records


def _value(cell: str | float, notation: Notation, row: int) -> float:
    try:
        value = notation.read(cell)
    except ValueError as error:
        raise UnreadableError(f"'{cell}' {error}", row) from None
    return value if value >= 0 else math.nan
