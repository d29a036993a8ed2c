"""What the headings of a table mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Column, Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import COUNTRY, HIGH, LOW, STATED_BIOMASS, STATED_TOTAL
from bayes_barents.datasets.readers.extra_columns import BIOMASS, extra_columns
from bayes_barents.datasets.readers.grid import Cell, Row, as_text, plain_name
from bayes_barents.datasets.readers.levels import (
    Field,
    age_of,
    field_at_age,
    field_of,
    season_and_country,
)
from bayes_barents.datasets.readers.text import LINES_BEFORE_HEADER
from bayes_barents.datasets.readers.vocabulary import (
    MONTHS,
    PLUS_GROUPS,
    REMARKS,
    TOTALS,
    UNKNOWN,
    choice_of,
    in_common_words,
)

_MOST_COLUMNS = 500
_BOUNDS = ("low_kt", "high_kt", LOW, HIGH)
UNKNOWN_AGE = -1


@dataclass
class Header:
    """What each position holds. In a wide table, `wide` has each one's value of `across`."""

    row: Row
    named: dict[int, Field] = field(default_factory=dict)
    across: str = ""
    wide: dict[int, int | str] = field(default_factory=dict)
    wide_units: dict[int, str] = field(default_factory=dict)  # of those, and of their total
    beside: dict[int, tuple[Field, int]] = field(default_factory=dict)  # other columns, by age
    countries: dict[int, str] = field(default_factory=dict)  # of the wide ones, if also by season
    passed_over: set[int] = field(default_factory=set)

    @property
    def score(self) -> int:
        """A row of small numbers could pass for ages, so it counts for next to nothing."""
        columns = {named.column.name for named in self.named.values()}
        only_ages = len(self.wide) == len(self.row.cells) > 1  # as R heads a matrix
        return 2 * len(columns) + len(self.wide) + len(self.beside) if columns else int(only_ages)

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
    columns = [*schema.columns, *extra_columns(schema)]
    for at, name in enumerate(names):
        if named := field_of(name, columns):
            header.named[at] = named
        elif name == "value" and (schema.wide_value + entry.column or schema.key == ("year",)):
            header.named[at] = wide_field(schema, entry.column) or Field(schema.values[0])
    _find_wide(header, names, schema)
    if not entry.units:
        _share_unit_with_bounds(header, schema)
    if entry.keep:
        wanted = {*entry.keep, *schema.key, STATED_TOTAL, COUNTRY}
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


def wide_field(schema: Schema, stated: str) -> Field | None:
    """What the cells of a wide table hold."""
    if stated:
        return field_of(plain_name(stated), schema.values)
    return Field(schema[schema.wide_value]) if schema.wide_value else None


def _share_unit_with_bounds(header: Header, schema: Schema) -> None:
    """Low and High are in the unit of the figure that they stand beside."""
    if (at := header.position(schema.values[0].name)) is not None:
        lead = header.named[at]
        for at, named in header.named.items():
            if named.column.name in _BOUNDS and not named.unit:
                header.named[at] = Field(named.column, lead.unit or lead.column.unit)


def _find_wide(header: Header, names: list[str], schema: Schema) -> None:
    bare = [units.split_off(name) for name in names]
    free = {at: name for at, (name, _) in enumerate(bare) if at not in header.named}
    if schema.name == "capelin_catch":
        _find_countries(header, free)
    for across in ("age", "month", "season"):
        if not header.wide and across in schema.key and header.position(across) is None:
            header.wide = _levels(across, free, has_lengths="length_cm" in schema.key)
            if across == "age" and schema.wide_value:
                _find_columns_by_age(header, names, schema)
            header.across = across * bool(header.wide)
    if not header.wide:
        return
    for at in range(len(names)):
        if at in header.wide:
            header.wide_units.setdefault(at, bare[at][1])
        elif bare[at][0] in TOTALS:
            header.named[at], header.wide_units[at] = Field(Column(STATED_TOTAL, "")), bare[at][1]
    # These describe one number, which a row of a wide table is not.
    idle = {LOW, HIGH} if "length_cm" in schema.key else {LOW, HIGH, STATED_BIOMASS}
    header.named = {at: f for at, f in header.named.items() if f.column.name not in idle}
    # R and pandas write a matrix's years or lengths as row names, under no heading.
    rows_are = "length_cm" if "length_cm" in schema.key else "year"
    if header.position(rows_are) is None and not names[0] and len(header.wide) > 1:
        header.named[0] = Field(schema[rows_are])


def _find_countries(header: Header, free: dict[int, str]) -> None:
    found = {at: both for at, name in free.items() if (both := season_and_country(name))}
    if {country for _, country in found.values()} <= {"total"}:
        return
    if any(season for season, _ in found.values()):
        header.across = "season"
        header.wide = {at: season or "all" for at, (season, _) in found.items()}
        header.countries = {at: country for at, (_, country) in found.items()}
        return
    header.across, header.wide = COUNTRY, {at: country for at, (_, country) in found.items()}
    if (at := header.position("catch_kt")) is not None:
        header.wide[at], header.wide_units[at] = "total", header.named.pop(at).unit


def _find_columns_by_age(header: Header, names: list[str], schema: Schema) -> None:
    """Such as N1, N2, W1 and W2."""
    columns = [*schema.values, *(c for c in extra_columns(schema) if c is BIOMASS)]
    for at, name in enumerate(names):
        if at in header.named or at in header.wide or not (found := field_at_age(name, columns)):
            continue
        named, age = found
        is_main = named.column.name == schema.wide_value
        if age is None and is_main:
            header.named[at], header.wide_units[at] = Field(Column(STATED_TOTAL, "")), named.unit
        elif age is None:
            header.passed_over.add(at)
        elif is_main:
            header.wide[at], header.wide_units[at] = age, named.unit
        else:
            header.beside[at] = named, age
    # With no main column at their age, they are reported as unknown headings.
    ages = {*header.wide.values()}
    header.beside = {at: both for at, both in header.beside.items() if both[1] in ages}


def _levels(across: str, names: dict[int, str], has_lengths: bool) -> dict[int, int | str]:
    found: dict[int, int | str] = {}
    for at, name in names.items():
        if across == "season":
            if season := choice_of(name):
                found[at] = season
        elif across == "month":
            if month := MONTHS.get(name):
                found[at] = month
        elif (age := age_of(name)) is not None:
            found[at] = age
        elif name in PLUS_GROUPS and found:
            found[at] = max(map(int, found.values())) + 1
        elif name in UNKNOWN and found and has_lengths:
            found[at] = UNKNOWN_AGE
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
