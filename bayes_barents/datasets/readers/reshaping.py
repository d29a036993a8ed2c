"""Layouts that must be rearranged before they have one header, with the years down the rows."""

from dataclasses import replace
from itertools import accumulate, pairwise, takewhile, zip_longest

from bayes_barents.datasets import units
from bayes_barents.datasets.readers.grid import Cell, Grid, Row, as_text, plain_name
from bayes_barents.datasets.readers.levels import age_of, field_of
from bayes_barents.datasets.readers.numbers import is_missing, looks_numeric
from bayes_barents.datasets.readers.text import LINES_BEFORE_HEADER
from bayes_barents.datasets.readers.vocabulary import (
    COUNTRIES,
    OTHER_SUMMARIES,
    REMARKS,
    TOTALS,
    choice_of,
)
from bayes_barents.datasets.schemas import SCHEMAS

_YEAR = SCHEMAS["capelin_at_age"]["year"]
_VALUES = [column for schema in SCHEMAS.values() for column in schema.values]
_UNIT_HEADINGS = ("unit", "units", "enhet", "единица", "ед_изм")


def reshaped(grid: Grid) -> Grid:
    if grid.table:
        return grid
    rows = grid.rows if grid.delimiter == " " else _one_header(grid.rows)
    return replace(grid, rows=_years_down(rows, grid.delimiter))


def _one_header(rows: list[Row]) -> list[Row]:
    """Merged cells, such as Winter or Numbers, are joined to each country or age below them."""
    for at, (upper, lower) in enumerate(pairwise(rows[:LINES_BEFORE_HEADER])):
        pairs = [*zip_longest(upper.cells, lower.cells, fillvalue="")]
        levels = [place for place, (_, below) in enumerate(pairs) if _is_level(below)]
        if len(levels) < 2 or any(map(looks_numeric, upper.cells)):
            continue
        others = (cell for place, (_, cell) in enumerate(pairs) if place not in levels)
        above = [as_text(cell) for cell, _ in pairs[levels[0] :]]
        groups = {cell for cell in above if cell}
        is_merged = above[0] and not above[1] and not any(map(looks_numeric, others))
        names = [plain_name(cell) for cell in lower.cells if cell != ""]
        needs_upper = len({*names}) < len(names) or not any(field_of(n, [_YEAR]) for n in names)
        if is_merged and ((len(groups) > 1 and needs_upper) or choice_of(plain_name(above[0]))):
            spread = [as_text(cell) for cell, _ in pairs[: levels[0]]]
            spread += accumulate(above, lambda last, cell: cell or last)
            if len(groups) > 1 and [name for name in names if name in TOTALS] == names[-1:]:
                # No other group has a total, so this is that of them all.
                last = max(place for place, (_, cell) in enumerate(pairs) if cell != "")
                spread[last] = as_text(pairs[last][0])
            joined: list[Cell] = [
                f"{group} {as_text(below)}".strip() if below != "" else own
                for group, (own, below) in zip(spread, pairs, strict=True)
            ]
            return [*rows[:at], Row(lower.number, joined), *rows[at + 2 :]]
    return rows


def _is_level(cell: Cell) -> bool:
    name = plain_name(cell)
    return name in COUNTRIES or age_of(name) is not None


def _is_year(cell: Cell) -> bool:
    text = as_text(cell).removesuffix(".0")
    return len(text) == 4 and text.isascii() and text.isdigit() and 1900 <= int(text) <= 2200


def _years_down(rows: list[Row], delimiter: str) -> list[Row]:
    top = rows[:LINES_BEFORE_HEADER]
    dated = [
        at for at, row in enumerate(top) if len(row.cells) > 1 and any(map(_is_year, row.cells))
    ]
    for at in dated[:3]:
        header, below = rows[at], rows[at + 1 :]
        others = (cell for row in top if row is not header for cell in row.cells[:3])
        if delimiter != " " and any(field_of(plain_name(cell), [_YEAR]) for cell in others):
            break
        if plain_name(header.cells[-1]) in REMARKS and delimiter != " ":
            width = len(header.cells) - 1
            header, *below = (
                Row(n, [*cells[:width], *cells[width + 1 :]]) for n, cells in rows[at:]
            )
        data = [row for row in below if _has_values(row, header, delimiter)]
        if data and _is_year(header.cells[0]) and len(data[0].cells) == len(header.cells) + 1:
            header = Row(header.number, ["", *header.cells])  # as R writes a matrix
        if labels := _label_columns(header, data, delimiter, is_first=at == 0):
            notes = [row for row in below if not any(row is one for one in data)]
            return [*rows[:at], *_turned(header, data, labels), *notes]
    return rows


def _has_values(row: Row, header: Row, delimiter: str) -> bool:
    """Numbers, or a word under every year, such as its season."""
    is_full = sum(cell != "" for cell in row.cells) == sum(cell != "" for cell in header.cells)
    return any(map(looks_numeric, row.cells[1:])) or (is_full and delimiter != " ")


def _label_columns(header: Row, data: list[Row], delimiter: str, is_first: bool) -> int:
    """How many columns stand before the years, if this row is a header of years; else 0."""
    labels = [*takewhile(lambda cell: not looks_numeric(cell), header.cells)]
    years = [int(as_text(cell)[:4]) for cell in takewhile(_is_year, header.cells[len(labels) :])]
    rest = {*map(plain_name, header.cells[len(labels) + len(years) :])}
    steps = {later - earlier for earlier, later in pairwise(years)}
    is_in_order = not steps or min(steps) > 0 or max(steps) < 0
    if not (labels and years and data and is_in_order) or rest - {"", *TOTALS, *OTHER_SUMMARIES}:
        return 0
    # Rows of other lengths may have slipped, and a title may end in a year.
    width, values = len(header.cells), [row.cells[len(labels) :] for row in data]
    is_square = all(len(row.cells) == width or not delimiter for row in data) and not any(
        cell != "" for row in data for cell in row.cells[width:]
    )
    are_numbers = [all(looks_numeric(cell) or is_missing(cell) for cell in own) for own in values]
    # Below a single year, a row of words is the true header.
    is_data = any(are_numbers) if len(years) > 1 else are_numbers[0]
    has_own_years = any(_is_year(cell) for row in data for cell in row.cells[: len(labels)])
    is_sure = is_first or (len(years) > 1 and (delimiter != " " or steps <= {1, -1}))
    return len(labels) * (is_square and is_data and is_sure and not has_own_years)


def _turned(header: Row, data: list[Row], labels: int) -> list[Row]:
    width = len(header.cells)
    table = [[*row.cells, *[""] * width][:width] for row in data]
    years = [(at, year) for at, year in enumerate(header.cells) if at >= labels and year != ""]
    has_units = labels == 2 and plain_name(header.cells[1]) in _UNIT_HEADINGS
    if labels > 1 and not has_units:
        return [
            Row(header.number, [*header.cells[:labels], "year", "value"]),
            *(
                Row(row.number, [*cells[:labels], year, cells[at]])
                for row, cells in zip(data, table, strict=True)
                for at, year in years
                if _is_year(year)
            ),
        ]
    corner, corner_unit = units.split_off(plain_name(header.cells[0]))
    headings: list[Cell] = []
    for cells in table:
        unit = as_text(cells[1]) if has_units else corner_unit
        has_own = units.split_off(plain_name(cells[0]))[1] or as_text(cells[0]).startswith("#")
        # The corner may say what the rows hold, such as the biomass at each age.
        is_of_corner = choice_of(corner) or (_is_level(cells[0]) and field_of(corner, _VALUES))
        words = [corner * bool(is_of_corner), as_text(cells[0]), unit * (not has_own)]
        headings.append(" ".join(filter(None, words)))
    # The rows are numbered below 0, since none of them is a row of the file.
    return [
        Row(0, ["year", *headings]),
        *(Row(-at, [year, *(cells[at] for cells in table)]) for at, year in years),
    ]
