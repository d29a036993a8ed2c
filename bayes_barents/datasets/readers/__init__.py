"""Reading a file of any supported kind into parts of tidy tables."""

from pathlib import Path

import pandas as pd

from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import Part
from bayes_barents.datasets.problems import Problem, UnreadableError
from bayes_barents.datasets.readers import lowestoft, r_data, stox, text
from bayes_barents.datasets.readers.grid import Grid, Row, frame_grid, plain_name, refuse_if_large
from bayes_barents.datasets.readers.headings import Header, best_header, wide_field
from bayes_barents.datasets.readers.numbers import looks_numeric
from bayes_barents.datasets.readers.tidying import tidy
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import listing

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_file(path: Path, entry: Entry, problems: list[Problem]) -> list[Part]:
    """The kind of file is told by its content. What is wrong with it is added to `problems`."""
    file = entry.path or path.name
    try:
        found = _grids(path, entry)
        grids = _chosen(found, entry)
    except UnreadableError as error:
        problems.append(Problem("error", file, str(error), error.rows, table=entry.table))
        return []
    if not entry.sheet and (others := _passed_over(found, grids)):
        message = (
            f"also has numbers in {listing(others)}, which are not read. Map each that is wanted "
            "with `sheet` in dataset.toml."
        )
        problems.append(Problem("warning", file, message))
    problems += [Problem("warning", file, grid.remark) for grid in grids if grid.remark]
    named = len(grids) > 1 or entry.sheet or grids[0].table
    labels = [f"{file} [{grid.name}]" if named and grid.name else file for grid in grids]
    return [
        part
        for grid, label in zip(grids, labels, strict=True)
        for part in _read_grid(grid, entry, label, problems)
    ]


def read_frame(frame: pd.DataFrame, table: str, label: str, problems: list[Problem]) -> list[Part]:
    return _read_grid(frame_grid(frame), Entry(table=table), label, problems)


def _read_grid(grid: Grid, entry: Entry, label: str, problems: list[Problem]) -> list[Part]:
    try:
        return [tidy(grid, _schema(grid, entry), entry, label, problems)]
    except UnreadableError as error:
        problems.append(Problem("error", label, str(error), error.rows, table=entry.table))
        return []


def _grids(path: Path, entry: Entry) -> list[Grid]:
    try:
        if not path.is_file():
            raise UnreadableError("is not there. Correct its path in dataset.toml.")
        refuse_if_large(path.stat().st_size)
        content = path.read_bytes()
    except OSError as error:
        raise UnreadableError(f"cannot be read ({error.strerror}).") from error
    if content.startswith(_OLD_EXCEL):
        raise UnreadableError("is an old .xls workbook, or has a password. Save it as plain .xlsx.")
    if content.startswith(b"PK\x03\x04"):
        from bayes_barents.datasets.readers import workbook

        return workbook.sheets(content)
    if content.startswith(r_data.SIGNATURES):
        return r_data.objects(content)
    decoded, guessed = text.decode(content, entry.encoding)
    if not decoded.strip():
        raise UnreadableError("is empty.")
    if stox.is_stox(decoded):
        return [stox.stox_grid(decoded)]
    if lowestoft.is_lowestoft(decoded):
        by_age = not entry.table or "age" in SCHEMAS[entry.table].key
        return lowestoft.lowestoft_grids(decoded, by_age, entry.decimal)
    grid = text.delimited_grid(decoded, lambda rows: _score(rows, entry))
    grid.guessed_encoding = guessed
    return [grid]


def _score(rows: list[Row], entry: Entry) -> int:
    schemas = [SCHEMAS[entry.table]] if entry.table else SCHEMAS.values()
    return max(best_header(rows, schema, entry).score for schema in schemas)


def _chosen(grids: list[Grid], entry: Entry) -> list[Grid]:
    """Of several sheets, objects or fleets, those that are meant."""
    names = listing(f"'{grid.name}'" for grid in grids)
    if entry.sheet:
        grids = [grid for grid in grids if plain_name(grid.name) == plain_name(entry.sheet)]
        if not grids:
            raise UnreadableError(f"has no sheet, object or fleet '{entry.sheet}', only {names}.")
    if told := [grid for grid in grids if grid.table]:
        wanted = [grid for grid in told if entry.table in ("", grid.table)]
        if not wanted:
            raise UnreadableError(f"holds {told[0].table}, and not {entry.table}.")
        return [grid for grid in wanted if _is_kept(grid, entry)] or wanted
    if len(grids) == 1 or (entry.table == "herring_survey" and all(g.constants for g in grids)):
        return grids
    by_name = [grid for grid in grids if entry.table and plain_name(grid.name) == entry.table]
    fitting = by_name or [grid for grid in grids if _score(grid.rows, entry) > 2]
    if len(fitting) > 1:
        raise UnreadableError(
            f"has a table in each of {listing(repr(grid.name) for grid in fitting)}. Name the one "
            "to read as `sheet` in dataset.toml."
        )
    return fitting or grids[:1]


def _passed_over(found: list[Grid], chosen: list[Grid]) -> list[str]:
    names = {grid.name for grid in chosen}
    return [
        repr(grid.name)
        for grid in found
        if grid.name not in names
        and not grid.table
        and any(sum(map(looks_numeric, row.cells)) > 1 for row in grid.rows)
    ]


def _is_kept(grid: Grid, entry: Entry) -> bool:
    held = wide_field(SCHEMAS[grid.table], grid.column)
    return not entry.keep or (held is not None and held.column.name in entry.keep)


def _schema(grid: Grid, entry: Entry) -> Schema:
    """The table that is stated, or else the only one that the header fits best."""
    if grid.table or entry.table:
        return SCHEMAS[grid.table or entry.table]
    candidates = (schema for schema in SCHEMAS.values() if not schema.needs_its_name)
    headers = {schema.name: best_header(grid.rows, schema, entry) for schema in candidates}
    scores = {name: h.score for name, h in headers.items() if _is_complete(h, SCHEMAS[name])}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if "capelin_survey" in best:  # Its lengths could also be the mean lengths of capelin_at_age.
        best = ["capelin_survey"]
    if len(best) != 1:
        raise UnreadableError(
            "does not show which table it is. Name it after one, or map it in a folder's "
            f"dataset.toml. {'It could be' if best else 'Tables'}: {', '.join(best or SCHEMAS)}."
        )
    return SCHEMAS[best[0]]


def _is_complete(header: Header, schema: Schema) -> bool:
    given = {named.column.name for named in header.named.values()}
    given |= {header.across, schema.wide_value} if header.wide else set()
    return all(column.optional or column.name in given for column in schema.columns)
