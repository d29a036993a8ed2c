"""From a grid of cells to a part of a tidy table."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Column, Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import (
    COUNTRY,
    HEADING,
    HIGH,
    LOW,
    ROW,
    STATED_BIOMASS,
    STATED_TOTAL,
    UNREAD,
    Part,
)
from bayes_barents.datasets.problems import Problem, Severity, UnreadableError
from bayes_barents.datasets.readers import extra_columns, unaged
from bayes_barents.datasets.readers.body import Body, find_body
from bayes_barents.datasets.readers.grid import Cell, Grid, as_cell, as_text, plain_name
from bayes_barents.datasets.readers.headings import (
    UNKNOWN_AGE,
    is_row_names,
    unit_factor,
    wide_field,
)
from bayes_barents.datasets.readers.levels import Field, field_of
from bayes_barents.datasets.readers.numbers import (
    DASHES,
    Notation,
    class_midpoints,
    is_missing,
    looks_numeric,
)
from bayes_barents.datasets.readers.open_classes import open_classes
from bayes_barents.datasets.readers.vocabulary import MONTHS, choice_of, implied_by
from bayes_barents.datasets.rounding import differs
from bayes_barents.formatting import listing, number, shortlist
from bayes_barents.runtime.files import as_written

_REMEDIES = {
    "year": " A single year may end the file's name, or be its `year` in dataset.toml. "
    "Years across the columns must be in order, with rows that are as long as the header.",
    "label": " The year is that of the survey to advise from, and a label is any name, such as the "
    "year that a value was measured in.",
}
_WITHOUT_VALUES = {"survey_coverage": " For an unknown share, leave covered_fraction empty."}


def tidy(grid: Grid, schema: Schema, entry: Entry, file: str, problems: list[Problem]) -> Part:
    """What cannot be read is added to `problems`, and left empty in the part."""
    return _Tidier(grid, schema, entry, file, problems).part()


class _Tidier:
    def __init__(
        self, grid: Grid, schema: Schema, entry: Entry, file: str, problems: list[Problem]
    ) -> None:
        self.grid, self.schema, self.entry, self.file = grid, schema, entry, file
        self.problems = problems
        self.body: Body = find_body(grid, schema, entry, self.complain)
        self.header = self.body.header
        self.unread: set[int] = set()
        numeric = [at for at, f in self.header.named.items() if f.column.kind != "text"]
        self.notation = Notation(
            (
                row.cells[at]
                for row in self.body.rows
                for at in (*numeric, *self.header.wide, *self.header.beside)
            ),
            grid.delimiter,
            entry.decimal,
        )

    def complain(self, severity: Severity, rows: Sequence[int], column: str, message: str) -> None:
        self.problems.append(
            Problem(severity, self.file, message, tuple(rows), column, self.schema.name)
        )

    def part(self) -> Part:
        header, fixed = self.header, self._constants()
        self._check_headings(fixed)
        frame = pd.DataFrame({ROW: np.array([row.number for row in self.body.rows], dtype=int)})
        frame = frame.assign(**fixed)
        headings = {}
        for at, named in header.named.items():
            if named.column.name != STATED_TOTAL:
                frame[named.column.name] = self._column(at, named)
            headings[named.column.name] = header.label(at)
        for name, value in fixed.items():
            if name in headings and len(other := frame[frame[name] != value]):
                message = f"is not the {as_text(value)} that dataset.toml gives."
                self.complain("error", [*other[ROW]], headings[name], message)
        in_name = self.entry.year_in_name
        if in_name and "year" in headings and frame.year.max() < in_name:
            message = f"ends before {in_name}, the year in its name. Is it last year's, copied?"
            self.complain("warning", [*frame[ROW]], headings["year"], message)
        held = self._wide_field() if header.wide else None
        if held:
            self._heed_remarks(held)
            frame = self._melted(frame, held)
        frame = frame.assign(**{name: "" for name in self.schema.key if name not in frame})
        frame[UNREAD] = frame[ROW].isin(self.unread)
        frame = self._without_extras(frame, headings)
        return Part(self.schema, self.file, frame, headings, held.column.name if held else "")

    def _without_extras(self, frame: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
        if STATED_BIOMASS in frame and "weight_g" not in frame and "number_billions" in frame:
            # In a matrix, the biomass is that of the whole row.
            is_matrix = self.header.wide and "length_cm" in self.schema.key
            fish = frame.number_billions
            fish = fish.groupby(frame[ROW]).transform("sum") if is_matrix else fish
            frame["weight_g"] = extra_columns.weights(frame[STATED_BIOMASS], fish)
            headings["weight_g"] = headings.get(STATED_BIOMASS, "")
        if LOW in frame or HIGH in frame:
            lead = self.schema.values[0].name
            frame = extra_columns.with_cv_from_bounds(frame, lead, self.complain)
        if COUNTRY in frame:
            frame = extra_columns.countries_added_up(frame, self.complain)
        if UNKNOWN_AGE in self.header.wide.values() and "number_billions" in frame:
            frame = unaged.matrix_shared_out(frame, UNKNOWN_AGE, self.complain)
        return frame

    def _constants(self) -> dict[str, Any]:
        known: dict[str, Any] = {
            n: v for n, v in self.grid.constants.items() if n in self.schema.key
        }
        implied = implied_by([plain_name(cell) for cell in self.header.row.cells])
        known |= {name: value for name, value in implied.items() if name in self.schema.names}
        has_seasons = self.header.position("season") is not None or self.header.across == "season"
        if "season" in self.schema.key and not has_seasons:
            known["season"] = "all"
        if self.entry.year_in_name and self.header.position("year") is None:
            known["year"] = self.entry.year_in_name
        fixed = {}
        for name, value in (known | self.entry.fixed).items():
            if name not in self.schema.names:
                raise UnreadableError(
                    f"has a constant '{name}' in dataset.toml, which is none of the columns: "
                    f"{self.schema.layout()}."
                )
            try:
                fixed[name] = self._value(as_cell(value), self.schema[name], Fraction(1))
            except ValueError as error:
                raise UnreadableError(f"its {name} in dataset.toml, '{value}', {error}") from None
        return fixed

    def _check_headings(self, fixed: dict[str, Any]) -> None:
        header, schema, row = self.header, self.schema, self.header.row.number
        for name in self.entry.units:
            if not field_of(plain_name(name), schema.columns):
                raise UnreadableError(
                    f"has a unit for '{name}' in dataset.toml, which is none of the columns: "
                    f"{schema.layout()}."
                )
        meanings = Counter(f.column.name.strip("_") for f in header.named.values())
        meanings.update(
            f"{header.across.strip('_')} {level} {header.countries.get(at, '')}".strip()
            for at, level in header.wide.items()
        )
        meanings.update(f"{f.column.stem.strip('_')} at age {a}" for f, a in header.beside.values())
        if twice := [meaning for meaning, count in meanings.items() if count > 1]:
            raise UnreadableError(f"has more than one column for {listing(twice)}.", row)
        self._note_unknown_headings()
        given = {*meanings, *fixed, header.across}
        if absent := [n for n in schema.key if n not in given and not schema[n].optional]:
            remedy = _REMEDIES.get(absent[0], "") if len(absent) == 1 else ""
            raise UnreadableError(
                f"has no column for {listing(absent)}. Give it the columns: {schema.layout()}."
                + remedy,
                row,
            )
        if not header.wide and not any(column.name in given for column in schema.values):
            raise UnreadableError(
                f"has no values, such as {schema.values[0].name}. Give it the columns: "
                f"{schema.layout()}." + _WITHOUT_VALUES.get(schema.name, ""),
                row,
            )

    def _note_unknown_headings(self) -> None:
        header = self.header
        known = {*header.named, *header.wide, *header.beside, *header.passed_over}
        unknown = [
            at
            for at, cell in enumerate(header.row.cells)
            if at not in known and plain_name(cell) and not (at == 0 and is_row_names(cell))
        ]
        filled = {at: [cell for cell in self._cells(at) if not is_missing(cell)] for at in unknown}
        # Among ages, it may be a misspelt one, and its fish would be lost.
        lost = [at for at in unknown if header.wide and any(map(looks_numeric, filled[at]))]
        others = [at for at in unknown if filled[at] and at not in lost]
        message = (
            f"is not read: {self.schema.name} has the columns {self.schema.layout()}. Correct the "
            "name or unit, remove it, or map it under `columns` in dataset.toml."
        )
        groups: dict[Severity, list[int]] = {"error": lost, "warning": others}
        for severity, positions in groups.items():
            if positions:
                labels = shortlist(map(header.label, positions))
                self.complain(severity, [header.row.number], labels, message)

    def _wide_field(self) -> Field:
        stated = self.grid.column or self.entry.column
        held = wide_field(self.schema, stated)
        if held is None:
            raise UnreadableError(
                f"does not say what its cells hold{f', as {stated} is unknown' if stated else ''}. "
                f"In dataset.toml, give it as `column` one of: "
                f"{', '.join(column.name for column in self.schema.values)}."
            )
        # In a table by length, the mean weight of a class holds for each of its ages.
        by_row = {"cv", "weight_g"} if "length_cm" in self.schema.key else {"cv"}
        for at, named in self.header.named.items():
            if named.column in self.schema.values and named.column.name not in by_row:
                raise UnreadableError(
                    f"has the column '{self.header.label(at)}', which cannot hold for every "
                    f"{self.header.across} in a row. Give it a file of its own.",
                    self.header.row.number,
                )
        return held

    def _melted(self, frame: pd.DataFrame, held: Field) -> pd.DataFrame:
        header, name = self.header, held.column.name
        if (at := header.position(STATED_TOTAL)) is not None:
            frame[STATED_TOTAL] = self._column(at, self._in_own_unit(at, held), as_total=True)
        pieces = []
        for at, level in header.wide.items():
            labels = {header.across: level if isinstance(level, str) else float(level)}
            piece = frame.assign(**labels, **{name: self._column(at, self._in_own_unit(at, held))})
            piece[HEADING] = header.label(at)
            if header.countries:
                piece[COUNTRY] = header.countries[at]
            for beside, (named, age) in header.beside.items():
                if age == level:
                    piece[named.column.name] = self._column(beside, named)
            if "length_cm" in self.schema.key:
                # Here a gap means no fish. NA stays, and is refused, since it would count as none.
                piece = piece[np.array([c not in {"", *DASHES} for c in self._cells(at)], bool)]
            pieces.append(piece)
        cells = pd.concat(pieces).sort_values(ROW, kind="stable", ignore_index=True)
        if (at := header.position(STATED_TOTAL)) is not None:
            bare = frame[(frame[STATED_TOTAL] > 0) & ~frame[ROW].isin(cells[ROW])]
            if len(bare):
                message = "has fish, but none at any age, so they would be lost. Give them ages."
                self.complain("error", [*bare[ROW]], header.label(at), message)
        return cells

    def _in_own_unit(self, position: int, held: Field) -> Field:
        """A total's unit may be the only one stated, and then holds for the ages too."""
        stated = self.header.wide_units
        return Field(held.column, stated[position] or max(stated.values()) or held.unit)

    def _heed_remarks(self, held: Field) -> None:
        """Wide cells have no heading for their unit, so people put it in a title or footnote."""
        column = held.column
        if held.unit or any(self.header.wide_units.values()) or self.entry.units or not column.unit:
            return
        others = {named.column.unit for named in self.header.named.values()}
        for row in self.body.remarks:
            words = units.mentioned("_".join(map(plain_name, row.cells))) - others
            factors = {word: units.factor(word, column.unit) for word in sorted(words)}
            if factors and 1 not in factors.values():
                message = (
                    f"speaks of {listing(factors)}, but the cells would be read as {column.name}. "
                    "Put their unit in the headings, or in dataset.toml as `column`."
                )
                self.complain(
                    "error" if any(factors.values()) else "warning", [row.number], "", message
                )

    def _cells(self, position: int) -> list[Cell]:
        return [row.cells[position] for row in self.body.rows]

    def _column(self, position: int, named: Field, as_total: bool = False) -> pd.Series:
        column, label, cells = named.column, self.header.label(position), self._cells(position)
        factor = self._factor(position, named)
        midpoints = self._midpoints(cells, label, factor) if column.name == "length_cm" else {}
        values: dict[Cell, Any] = {}
        faults: dict[Cell, str] = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = self._value(midpoints.get(cell, cell), column, factor)
            except ValueError as error:
                values[cell], faults[cell] = math.nan, str(error)
                if column.name == "capelin_percent" and as_text(cell).startswith(("<", "+")):
                    faults[cell] = "is a trace. Write 0, and its limit in capelin_below_percent."
        series = pd.Series([values[cell] for cell in cells], dtype=_working_type(column))
        has_weights = self.header.position("weight_g") is not None
        is_only_a_check = column.name == STATED_BIOMASS and has_weights
        if not as_total and not is_only_a_check:
            self._report_cells(cells, faults, column, label)
            self._check_totals_rows(position, column, series, factor)
        return series

    def _midpoints(self, cells: list[Cell], label: str, to_cm: Fraction) -> dict[Cell, float]:
        midpoints = class_midpoints(cells)
        if self.schema.name.startswith("capelin"):
            for cell, midpoint in open_classes(cells, midpoints, self.notation, to_cm).items():
                midpoints[cell] = midpoint
                message = (
                    f"has the open class '{cell}', which is read as one more class, with its "
                    f"midpoint at {float(midpoint * to_cm):g} cm."
                )
                rows = [
                    r.number for r, own in zip(self.body.rows, cells, strict=True) if own == cell
                ]
                self.complain("warning", rows, label, message)
        return midpoints

    def _factor(self, position: int, named: Field) -> Fraction:
        label, row = self.header.label(position), self.header.row.number
        try:
            factor = unit_factor(named, self.entry)
        except ValueError as error:
            raise UnreadableError(f"its {named.column.stem} {error}", row) from None
        is_named = self.header.named.get(position) is named
        if factor is None and is_named and named.column.scale and named.column.unit:
            message = (
                f"states no unit, and is read as {named.column.name}. Put the unit in its name."
            )
            self.complain("warning", [row], label, message)
        return factor or Fraction(1)

    def _value(self, cell: Cell, column: Column, factor: Fraction) -> float | str:
        if column.kind == "text":
            text = as_written(as_text(cell))
            if column.choices:
                return "" if is_missing(cell) else choice_of(plain_name(cell), column.name) or text
            return "" if text == "NA" and column.optional else text
        if column.name == "month" and plain_name(cell).isalpha() and not is_missing(cell):
            cell = float(MONTHS[plain_name(cell)]) if plain_name(cell) in MONTHS else cell
        if isinstance(cell, str) and column.name == "age":
            cell = cell.removesuffix("+").rstrip()
        if isinstance(cell, str) and cell.endswith("%"):
            if not (from_percent := units.factor("percent", column.unit)):
                raise ValueError("is a percentage, which this column is not.")
            factor = from_percent
        return units.converted(self.notation.read(cell), factor)

    def _report_cells(
        self, cells: list[Cell], faults: dict[Cell, str], column: Column, label: str
    ) -> None:
        by_fault = defaultdict(list)
        for row, cell in zip(self.body.rows, cells, strict=True):
            if cell in faults:
                by_fault[faults[cell]].append((row.number, f"'{as_text(cell)[:40]}'"))
        for fault, found in by_fault.items():
            rows, shown = zip(*found, strict=True)
            self.unread.update(rows)
            self.complain("error", rows, label, f"{shortlist(dict.fromkeys(shown), 3)} {fault}")
        numbered = [*zip((row.number for row in self.body.rows), cells, strict=True)]
        dashed = [row for row, cell in numbered if cell in DASHES]
        by_country = self.header.countries or self.header.across == COUNTRY
        if dashed and column.scale and column.scale.may_vanish and not by_country:
            message = "has a dash, which is read as missing. If there was none, write 0."
            self.complain("warning", dashed, label, message)
        is_guess = self.grid.guessed_encoding and column.kind == "text" and not column.choices
        if is_guess and (foreign := [pair for pair in numbered if not as_text(pair[1]).isascii()]):
            message = (
                f"is read as {self.grid.guessed_encoding}, which gives '{foreign[0][1]}'. If "
                "that is wrong, save the file as UTF-8."
            )
            self.complain("warning", [row for row, _ in foreign], label, message)

    def _check_totals_rows(
        self, position: int, column: Column, values: pd.Series, factor: Fraction
    ) -> None:
        """A row of totals may be of the rows since the last such row, or of all above it."""
        if not (column.scale and (column.scale.summed or column.name == "catch_kt")):
            return
        for row, start, end in self.body.totals:
            try:
                stated = float(self._value(row.cells[position], column, factor))
            except ValueError:
                continue
            if len(row.cells) != len(self.header.row.cells) or math.isnan(stated):
                continue
            block = values.iloc[start:end] if end > start else values.iloc[:end]
            if differs(block, stated) and differs(values.iloc[:end], stated):
                message = (
                    f"gives a total of {number(stated)}, but the rows above add up to "
                    f"{number(block.sum())} ({column.unit}). The rows are used."
                )
                self.complain("warning", [row.number], self.header.label(position), message)


def _working_type(column: Column) -> str:
    """Whole numbers stay floats until they are known to be whole and present."""
    return "str" if column.kind == "text" else "float64"
