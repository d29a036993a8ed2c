"""What the headings of a table mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Column, Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import STATED_BIOMASS, STATED_TOTAL
from bayes_barents.datasets.readers.grid import Cell, Row, as_text, plain_name
from bayes_barents.datasets.readers.text import LINES_BEFORE_HEADER
from bayes_barents.datasets.readers.vocabulary import (
    MONTHS,
    PLUS_GROUPS,
    REMARKS,
    TOTALS,
    choice_of,
    in_common_words,
)

_AGE = re.compile(r"(?:age|alder|a|x)?_?(\d{1,2})(?:_?(?:plus|years?|yr|år))?")
_BIOMASS = Column(STATED_BIOMASS, "", unit="kt", aliases=("biomass",))
_MOST_COLUMNS = 500


class Field(NamedTuple):
    """A heading that names a column, and the unit that it states, if any."""

    column: Column
    unit: str = ""


@dataclass
class Header:
    """What each position holds. In a wide table, `wide` has each one's value of `across`."""

    row: Row
    named: dict[int, Field] = field(default_factory=dict)
    across: str = ""
    wide: dict[int, int | str] = field(default_factory=dict)
    wide_units: dict[int, str] = field(default_factory=dict)  # of those, and of their total
    passed_over: set[int] = field(default_factory=set)

    @property
    def score(self) -> int:
        """A row of small numbers could pass for ages, so it counts for next to nothing."""
        columns = {named.column.name for named in self.named.values()}
        only_ages = len(self.wide) == len(self.row.cells) > 1  # as R heads a matrix
        return 2 * len(columns) + len(self.wide) if columns else int(only_ages)

    def label(self, position: int) -> str:
        cells = self.row.cells
        return (as_text(cells[position]) if position < len(cells) else "") or f"no. {position + 1}"

    def position(self, column: str) -> int | None:
        return next((at for at, named in self.named.items() if named.column.name == column), None)


def best_header(rows: Sequence[Row], schema: Schema, entry: Entry) -> Header:
    """The row near the top that says most about this table."""
    headers = [read_header(row, schema, entry) for row in rows[:LINES_BEFORE_HEADER]]
    return max(headers, key=lambda header: header.score, default=Header(Row(1, [])))


def read_header(row: Row, schema: Schema, entry: Entry) -> Header:
    header = Header(row)
    names = _names(row.cells[:_MOST_COLUMNS], entry)
    header.passed_over = {at for at, name in enumerate(names) if name in REMARKS}
    for at, name in enumerate(names):
        if named := field_of(name, schema.columns):
            header.named[at] = named
        elif name == "value" and schema.wide_value + entry.column:
            header.named[at] = wide_field(schema, entry.column) or Field(schema.values[0])
    _find_wide(header, names, schema)
    if entry.keep:
        wanted = {*entry.keep, *schema.key, STATED_TOTAL}
        header.named = {at: f for at, f in header.named.items() if f.column.name in wanted}
        if not header.wide:
            header.passed_over = {*range(len(names))}
    return header


def _names(cells: Sequence[Cell], entry: Entry) -> list[str]:
    names = [plain_name(cell) for cell in cells]
    for at, text in enumerate(map(as_text, cells)):
        if at == 0 and is_row_names(text):
            names[at] = ""
        elif re.search("[<>≤](?!=)|<=", text):
            names[at] += "_bound"  # Neither <2 nor >4 is that age.
    renamed = {plain_name(old): plain_name(new) or "note" for old, new in entry.columns.items()}
    renamed = {plain_name(name): "note" for name in entry.where} | renamed
    return [renamed.get(old, new) for old, new in zip(names, in_common_words(names), strict=True)]


def is_row_names(heading: Cell) -> bool:
    """What the tidyverse, pandas and R call a first column that had no heading."""
    return heading in ("...1", "Unnamed: 0", "X")


def field_of(name: str, columns: Sequence[Column]) -> Field | None:
    """The column that 'catch_t' or 'catch' names."""
    for column in columns:
        for stem in (column.stem, *column.aliases):
            if not name.startswith(stem):
                continue
            if name == stem:
                return Field(column)
            unit = name.removeprefix(f"{stem}_").removeprefix("in_").removeprefix("x_")
            if name.startswith(f"{stem}_") and units.factor(unit, column.unit):
                return Field(column, unit)
    return None


def wide_field(schema: Schema, stated: str) -> Field | None:
    """What the cells of a wide table hold."""
    if stated:
        return field_of(plain_name(stated), schema.values)
    return Field(schema[schema.wide_value]) if schema.wide_value else None


def _find_wide(header: Header, names: list[str], schema: Schema) -> None:
    bare = [units.split_off(name) for name in names]
    for across in ("age", "month", "season"):
        if across in schema.key and header.position(across) is None:
            free = {at: name for at, (name, _) in enumerate(bare) if at not in header.named}
            if found := _levels(across, free):
                header.across, header.wide = across, found
                break
    else:
        return
    for at, name in enumerate(names):
        if at in header.wide:
            header.wide_units[at] = bare[at][1]
        elif bare[at][0] in TOTALS:
            header.named[at], header.wide_units[at] = Field(Column(STATED_TOTAL, "")), bare[at][1]
        elif "length_cm" in schema.key and (biomass := field_of(name, [_BIOMASS])):
            header.named[at] = biomass
    # R and pandas write a matrix's years or lengths as row names, under no heading.
    rows_are = "length_cm" if "length_cm" in schema.key else "year"
    if header.position(rows_are) is None and not names[0] and len(header.wide) > 1:
        header.named[0] = Field(schema[rows_are])


def _levels(across: str, names: dict[int, str]) -> dict[int, int | str]:
    found: dict[int, int | str] = {}
    for at, name in names.items():
        if across == "season":
            if season := choice_of(name):
                found[at] = season
        elif across == "month":
            if month := MONTHS.get(name):
                found[at] = month
        elif age := _AGE.fullmatch(name):
            found[at] = int(age[1])
        elif name in PLUS_GROUPS and found:
            found[at] = max(map(int, found.values())) + 1
    return found


def unit_factor(named: Field, entry: Entry) -> Fraction | None:
    """What turns the file's values into the column's unit; None if nothing states the unit."""
    column = named.column
    stated = {
        plain_name(unit)
        for name, unit in entry.units.items()
        if (meant := field_of(plain_name(name), [column])) and meant.column is column
    }
    factors = {units.factor(unit, column.unit) for unit in {*stated, named.unit} - {""}}
    if None in factors:
        valid = ", ".join(units.alternatives(column.unit)) or "none"
        raise ValueError(f"is given a unit that it cannot have. Valid units: {valid}.")
    if len(factors) > 1:
        raise ValueError(f"is in {named.unit} by its name, and in {min(stated)} by dataset.toml.")
    return factors.pop() if factors else None
