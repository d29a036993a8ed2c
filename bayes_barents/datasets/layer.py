"""One source of data, such as a folder: from its files' parts to whole tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.consistency.finding import Finding
from bayes_barents.datasets.consistency.within_file import check_file
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.part import Part
from bayes_barents.datasets.problems import Problem, errors_in
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.datasets.validation import validate
from bayes_barents.formatting import listing, number, shortlist

# Further apart than rounding and a slightly different way of adding up would put them.
_DISAGREEMENT = 0.02


@dataclass
class Layer:
    """`problems` starts with what reading found, and `build` adds to it."""

    name: str
    parts: list[Part] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    repairs: list[tuple[str, str, str]] = field(default_factory=list)  # file, fault, remedy
    credits: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    faulty_years: dict[str, set[int]] = field(default_factory=dict)  # by table
    is_simulated: bool = False
    set_aside: dict[str, str] = field(default_factory=dict)  # why a file need not be read
    unread: list[str] = field(default_factory=list)  # files that may hold data

    def build(self) -> "Layer":
        self.parts = [part for part in self.parts if not _is_overruled(part, self.parts)]
        for part in self.parts:
            self._check(part)
        for name, schema in SCHEMAS.items():
            if parts := [part for part in self.parts if part.schema is schema]:
                table = self._joined(schema, parts)
                if len(table):
                    self.tables[name] = table
                    self.sources[name] = shortlist(dict.fromkeys(_origin(p) for p in parts), 8)
        for name in DERIVATIONS:
            self._derive(name)
        return self

    def sound(self, name: str) -> pd.DataFrame:
        """The table without the years that have errors, from which more would only follow."""
        table = self.tables[name]
        return table[~table.year.isin(self.faulty_years.get(name, ()))]

    def locate(self, finding: Finding) -> Problem | None:
        """The finding at its rows in a file of this layer, if it has them."""
        candidates = [(finding.table, finding.column)]
        if derivation := DERIVATIONS.get(finding.table):
            own, names = finding.column.removeprefix("mean_"), SCHEMAS[derivation.source].names
            column = own if own in names else derivation.source_column
            candidates.append((derivation.source, column))
        for table, column in candidates:
            for part in (p for p in self.parts if p.schema.name == table):
                if column and column not in part.frame:
                    continue
                matches = [part.frame[name].isin(values) for name, values in finding.where.items()]
                rows = part.frame[pd.concat(matches, axis=1).all(axis=1)]
                if len(rows):
                    return part.problem(finding.severity, rows, column, finding.message)
        return None

    def _check(self, part: Part) -> None:
        faulty_years = self.faulty_years.setdefault(part.schema.name, set())
        was_empty = part.frame.empty and not errors_in(self.problems)
        if was_empty:
            self.problems.append(Problem("warning", part.file, "has a header, but no rows."))
        faulty_years.update(validate(part, self.problems).year.dropna())
        found = list(check_file(part))
        faulty_years.update(year for problem in errors_in(found) for year in problem.years)
        self.problems += found

    def _joined(self, schema: Schema, parts: list[Part]) -> pd.DataFrame:
        """Files may each give some years, or some columns."""
        key = list(schema.key)
        self.problems += _overlaps(schema, parts)
        frames = [part.frame.reindex(columns=schema.names) for part in parts]
        table = pd.concat(frames).groupby(key, as_index=False).first()
        required = [c.name for c in schema.values if not c.optional]
        if absent := [name for name in required if all(name not in p.frame for p in parts)]:
            if not any(problem.table == schema.name for problem in errors_in(self.problems)):
                message = (
                    f"has no column for {listing(absent)}. Give it the columns {schema.layout()}, "
                    "or map a file for each in dataset.toml."
                )
                self.problems.append(Problem("error", parts[0].file, message, table=schema.name))
            return table[:0]
        lacking = table[required].isna()
        if "weight_g" in required:
            lacking["weight_g"] &= table.number_billions != 0
        incomplete = table[lacking.any(axis=1)]
        for part in parts:
            if len(rows := part.frame.merge(incomplete[key])):
                wanted = listing(lacking.columns[lacking.any()])
                message = f"is left out, since no file gives the {wanted} for it."
                self.problems.append(part.problem("warning", rows, "", message))
                incomplete = incomplete[~incomplete.year.isin(rows.year)]
        return typed(table[~lacking.any(axis=1)], schema)

    def _derive(self, name: str) -> None:
        source, column, source_column, derive, lacks = DERIVATIONS[name]
        if source not in self.tables or (detail := self.sound(source)).empty:
            return
        derived = typed(derive(detail).round(9), SCHEMAS[name])
        stated = self.tables.get(name, derived[:0])
        findings = []
        if years := sorted({*detail.year} - {*derived.year} - {*stated.year}):
            message = (
                f"gives no {name}, since {lacks}. If the base has that year's, it is used instead."
            )
            findings.append(Finding("warning", source, source_column, {"year": years}, message))
        totals = [table.groupby("year")[column].sum() for table in (stated, derived)]
        for year, gap in (totals[0] / totals[1] - 1).abs().items():
            if gap > _DISAGREEMENT and year not in self.faulty_years.get(name, ()):
                message = (
                    f"has {number(totals[0][year])} {SCHEMAS[name][column].unit}, but {source} "
                    f"adds up to {number(totals[1][year])}. This file's figure is used; remove its "
                    "year to use the other."
                )
                findings.append(Finding("warning", name, column, {"year": [year]}, message))
        self.problems += filter(None, map(self.locate, findings))
        if len(added := derived[~derived.year.isin(stated.year)]):
            self.tables[name] = typed(pd.concat([stated, added]), SCHEMAS[name])
            origins = [self.sources.get(name), f"added up from {self.sources[source]}"]
            self.sources[name] = "; ".join(filter(None, origins))


def typed(table: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """With all the schema's columns, in its order and types, and sorted."""
    table = table.reindex(columns=schema.names)
    found = table.dtypes
    if changed := {c.name: c.dtype for c in schema.columns if found[c.name] != c.dtype}:
        table = table.astype(changed)
    return table.sort_values(list(schema.key), ignore_index=True)


def _is_overruled(part: Part, parts: list[Part]) -> bool:
    others = (other for other in parts if other.schema is part.schema and other is not part)
    return part.gives_way and any(other.frame.year.isin(part.frame.year).any() for other in others)


def _origin(part: Part) -> str:
    return part.file.partition(" [")[0]


def _differ(one: pd.Series, other: pd.Series) -> pd.Series:
    """An empty cell contradicts nothing."""
    if pd.api.types.is_numeric_dtype(one) and pd.api.types.is_numeric_dtype(other):
        return (one - other).abs() > 1e-9 * one.abs()
    return (one != other) & one.notna() & other.notna()


def _has_other_rows(part: Part, other: Part, both: pd.DataFrame) -> bool:
    pairs = ((part.frame, other.frame), (other.frame, part.frame))
    return any(one.year.isin(rest.year).sum() > len(both) for one, rest in pairs)


def _overlaps(schema: Schema, parts: list[Part]) -> Iterator[Problem]:
    key = list(schema.key)
    years = [{*part.frame.year} for part in parts]
    for later, part in enumerate(parts):
        for other in (parts[at] for at in range(later) if years[at] & years[later]):
            names = [
                c.name for c in schema.values if c.name in part.frame and c.name in other.frame
            ]
            both = part.frame.merge(other.frame[[*key, *names]], on=key, suffixes=("", "_other"))
            clashes = {name: both[_differ(both[name], both[f"{name}_other"])] for name in names}
            if name := next((name for name, rows in clashes.items() if len(rows)), ""):
                message = f"differs from {other.file}, which gives the same rows. Keep one of them."
                yield part.problem("error", clashes[name], name, message)
            elif names and (part.is_whole or other.is_whole) and _has_other_rows(part, other, both):
                message = (
                    f"is of the same survey as {other.file}, with other rows. Keep one of them."
                )
                shared = part.frame[part.frame.year.isin(other.frame.year)]
                yield part.problem("error", shared, "", message)
            elif names and len(both):
                yield part.problem("warning", both, "", f"repeats {other.file}, and counts once.")
