"""Which of a file's grids are meant, and which table each one is."""

import re
from dataclasses import replace

from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import STATED_BIOMASS
from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, plain_name
from bayes_barents.datasets.readers.headings import Header, best_header, wide_field
from bayes_barents.datasets.readers.levels import field_of
from bayes_barents.datasets.readers.numbers import looks_numeric
from bayes_barents.datasets.readers.side_by_side import refuse_unnamed_biomass
from bayes_barents.datasets.readers.stox.tables import stox_header
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import listing

_ONE_HEADING = 2  # its score


def score(grid: Grid, entry: Entry) -> int:
    """How well its best header fits any table that it may be."""
    if header := stox_header(grid.rows):
        return _ONE_HEADING * len(header.cells)
    names = [entry.table] if entry.table else entry.candidates or SCHEMAS
    return max(best_header(grid.rows, SCHEMAS[name], entry).score for name in names)


def chosen(grids: list[Grid], entry: Entry) -> list[Grid]:
    """Of several sheets, objects or fleets, those that are meant."""
    names = listing(f"'{grid.name}'" for grid in grids)
    if entry.sheet:
        grids = [grid for grid in grids if plain_name(grid.name) == plain_name(entry.sheet)]
        if not grids:
            raise UnreadableError(f"has no sheet, object or fleet '{entry.sheet}', only {names}.")
    if told := [grid for grid in grids if grid.table]:
        tables = [entry.table] if entry.table else entry.candidates or SCHEMAS
        wanted = [grid for grid in told if grid.table in tables]
        if not wanted:
            raise UnreadableError(f"holds {told[0].table}, and not {next(iter(tables))}.")
        return [grid for grid in wanted if _is_kept(grid, entry)] or wanted
    if by_column := _a_column_on_each_sheet(grids, entry):
        return by_column
    if len(grids) == 1:
        return grids
    if entry.table and (fleets := [grid for grid in grids if _is_fleet_of(grid, entry.table)]):
        return fleets
    by_name = [grid for grid in grids if entry.table and plain_name(grid.name) == entry.table]
    # A sheet of notes may list the headings, but it has no rows of numbers.
    fitting = by_name or [g for g in grids if _has_numbers(g) and score(g, entry) > _ONE_HEADING]
    if len(fitting) > 1 and not _are_different_tables(fitting, entry):
        raise UnreadableError(
            f"has a table in each of {listing(repr(grid.name) for grid in fitting)}. Name the one "
            "to read as `sheet` in dataset.toml. To read several, give each its own [[files]], "
            "with what its cells hold as `column`."
        )
    return fitting or [max(grids, key=lambda grid: (_has_numbers(grid), score(grid, entry)))]


def passed_over(found: list[Grid], read: list[Grid]) -> list[str]:
    names = {grid.name for grid in read}
    return [repr(g.name) for g in found if g.name not in names and not g.table and _has_numbers(g)]


def schema_for(grid: Grid, entry: Entry) -> Schema:
    """The table that is stated, or else the only one that the header fits best."""
    if grid.table or entry.table:
        return SCHEMAS[grid.table or entry.table]
    names = entry.candidates or [name for name in SCHEMAS if not SCHEMAS[name].needs_its_name]
    headers = {name: best_header(grid.rows, SCHEMAS[name], entry) for name in names}
    scores = {n: h.score for n, h in headers.items() if _is_complete(h, SCHEMAS[n], entry)}
    if entry.candidates and not scores:
        # Reading it as the nearest table gives a message that names what it lacks.
        return SCHEMAS[max(names, key=lambda name: headers[name].score)]
    best = [name for name, own in scores.items() if own == max(scores.values())]
    # Each of these can hold the next one's columns too: as mean lengths, or side by side.
    if "capelin_survey" in (scores if entry.candidates else best):
        best = ["capelin_survey"]
    elif "capelin_at_age" in scores and "capelin_maturing" in best:
        best = ["capelin_at_age"]
    if len(best) != 1:
        raise UnreadableError(
            "does not show which table it is. Name it after one, or map it in a folder's "
            f"dataset.toml. {'It could be' if best else 'Tables'}: {', '.join(best or SCHEMAS)}."
        )
    if entry.candidates and best[0] in ("capelin_maturing", "cod_immature"):
        refuse_unnamed_biomass(headers[best[0]], SCHEMAS[best[0]])
    return SCHEMAS[best[0]]


def _a_column_on_each_sheet(grids: list[Grid], entry: Entry) -> list[Grid]:
    """Wide tables on sheets that are named for what they hold, such as Numbers and Weights."""
    tables = [grid for grid in grids if _has_numbers(grid)]
    for name in [entry.table] if entry.table else entry.candidates:
        schema = SCHEMAS[name]
        words = [re.sub(r"^(number|weight)s", r"\1", plain_name(grid.name)) for grid in tables]
        held = [field_of(word, schema.values) for word in words]
        is_distinct = len({one.column for one in held if one}) == len(tables)
        is_wide = all(best_header(grid.rows, schema, entry).wide for grid in tables)
        if tables and is_distinct and is_wide and not entry.column:
            return [replace(g, table=name, column=w) for g, w in zip(tables, words, strict=True)]
    return []


def _has_numbers(grid: Grid) -> bool:
    return any(sum(map(looks_numeric, row.cells)) > 1 for row in grid.rows)


def _is_fleet_of(grid: Grid, table: str) -> bool:
    """A fleet by age is a herring survey, and one of biomass is an index."""
    label = {"herring_survey": "fleet", "survey_indices": "series"}.get(table)
    return label in grid.constants


def _are_different_tables(grids: list[Grid], entry: Entry) -> bool:
    if not entry.candidates:
        return False
    return len({schema_for(grid, entry).name for grid in grids}) == len(grids)


def _is_kept(grid: Grid, entry: Entry) -> bool:
    held = wide_field(SCHEMAS[grid.table], grid.column)
    return not entry.keep or (held is not None and held.column.name in entry.keep)


def _is_complete(header: Header, schema: Schema, entry: Entry) -> bool:
    fields = [*header.named.values(), *(field for field, _ in header.beside.values())]
    given = {named.column.name for named in fields} | {*entry.fixed}
    given |= {header.across, schema.wide_value} if header.wide else set()
    given |= {"weight_g"} if STATED_BIOMASS in given else set()
    given |= {"year"} if entry.year_in_name else set()
    given |= {"season"} if entry.candidates else set()
    return all(column.optional or column.name in given for column in schema.columns)
