"""The text tables of StoX 3 and 4: super-individuals, and reports of their sums."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bayes_barents.datasets import units
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.body import has_row_names, selected
from bayes_barents.datasets.readers.grid import Cell, Grid, Row, as_text, plain_name
from bayes_barents.datasets.readers.numbers import Notation, is_missing
from bayes_barents.datasets.readers.stox.estimate import (
    DATE_CHARACTERS,
    NUMBERS,
    TEXTS,
    Estimate,
    Kind,
    estimate_of,
)
from bayes_barents.datasets.readers.text import LINES_BEFORE_HEADER

# What each report holds, and the unit that it is in if it states none.
_REPORTS: dict[str, tuple[Kind, str, str]] = {
    "Abundance": ("numbers", "fish", "individuals"),
    "Biomass": ("biomass", "grams", "g"),
}
_OWN_HEADINGS = {
    *("IndividualAge", "IndividualTotalLength", "SpeciesCategory"),
    *(f"{name}_sum{mean}" for name in _REPORTS for mean in ("", "_mean")),
}
_SPELLINGS = {plain_name(name): name for name in (*NUMBERS, *TEXTS, *_OWN_HEADINGS, "Unit")}
_SPELLINGS["abundance_sum_cv"] = "Abundance_sum_cv"


def stox_header(rows: Sequence[Row]) -> Row | None:
    """The row near the top that has StoX's own headings."""
    headers = (
        row
        for row in rows[:LINES_BEFORE_HEADER]
        if len(row.cells) > 1 and _OWN_HEADINGS & {*_headings(row)}
    )
    return next(headers, None)


def table_estimate(grid: Grid, header: Row, entry: Entry) -> Estimate | None:
    """None for a table of something else than abundance or biomass, such as mean lengths."""
    table = _Table(grid, header, entry)
    if {"Abundance", "Biomass"} & {*table.headings}:
        wanted = ("IndividualTotalLength", "IndividualAge", "Abundance", "Biomass")
        if lacking := [name for name in wanted if name not in table.headings]:
            raise UnreadableError(f"has super-individuals without the column {lacking[0]}.")
        return estimate_of(table.frame(), "individuals", entry)
    for name, (kind, amount, unit) in _REPORTS.items():
        for heading in {f"{name}_sum_mean", f"{name}_sum"} & {*table.headings}:
            rows = table.frame()
            rows[amount] = table.numbers(heading) * table.unit_factors(name.lower(), unit)
            if "Abundance_sum_cv" in table.headings:
                rows["cv"] = table.numbers("Abundance_sum_cv")
            estimate = estimate_of(rows, kind, entry)
            estimate.is_mean = heading.endswith("_mean")
            return estimate
    if any(heading.startswith(("abundance_sum", "biomass_sum")) for heading in table.headings):
        raise UnreadableError("is a report on a bootstrap without its mean. Add that in StoX.")
    return None


def _headings(row: Row) -> list[str]:
    return [_SPELLINGS.get(name, name) for name in map(plain_name, row.cells)]


class _Table:
    def __init__(self, grid: Grid, header: Row, entry: Entry) -> None:
        rows = grid.rows[grid.rows.index(header) + 1 :]
        if grid.delimiter and has_row_names(rows, header, is_doubtful=grid.delimiter == ","):
            header = Row(header.number, ["", *header.cells])
        self.headings, self.entry = _headings(header), entry
        if twice := [name for name in _SPELLINGS.values() if self.headings.count(name) > 1]:
            raise UnreadableError(f"has more than one column {twice[0]}.", header.number)
        for row in rows:
            if grid.delimiter and len(row.cells) != len(self.headings):
                raise UnreadableError(
                    f"has {len(row.cells)} values under {len(self.headings)} headings, so it may "
                    "be cut short or edited. Give the file as StoX wrote it.",
                    row.number,
                )
        self.rows = selected(rows, header, entry)
        numeric = (h for h in self.headings if h in NUMBERS or "_sum" in h)
        cells = (cell for heading in numeric for cell in self._cells(heading))
        self.notation = Notation(cells, grid.delimiter, entry.decimal)

    def frame(self) -> pd.DataFrame:
        columns = {NUMBERS[h]: self.numbers(h) for h in self.headings if h in NUMBERS}
        frame = pd.DataFrame(columns, index=range(len(self.rows)))
        for heading in TEXTS.keys() & self.headings:
            frame[TEXTS[heading]] = pd.Series(self._texts(heading), dtype="str")
        return frame.assign(date=frame.date.str[:DATE_CHARACTERS]) if "date" in frame else frame

    def numbers(self, heading: str) -> np.ndarray:
        values = np.empty(len(self.rows))
        for at, cell in enumerate(self._cells(heading)):
            # A report writes its plus group as 5+.
            bare = as_text(cell).removesuffix("+") if heading == "IndividualAge" else cell
            try:
                values[at] = self.notation.read(bare)
            except ValueError as error:
                message = f"has the {heading} '{as_text(cell)[:40]}', which {error}"
                raise UnreadableError(message, self.rows[at].number) from None
        return values

    def unit_factors(self, quantity: str, own_unit: str) -> np.ndarray:
        written = self._texts("Unit") if "Unit" in self.headings else [""] * len(self.rows)
        given = [*self.entry.units.values(), own_unit][0]
        factors = {}
        for unit in {*written}:
            if not (factor := units.factor(plain_name(unit or given), own_unit)):
                raise UnreadableError(f"has the unit '{unit or given}', which is no {quantity}'s.")
            factors[unit] = float(factor)
        return np.array([factors[unit] for unit in written])

    def _texts(self, heading: str) -> list[str]:
        return ["" if is_missing(cell) else as_text(cell) for cell in self._cells(heading)]

    def _cells(self, heading: str) -> list[Cell]:
        at = self.headings.index(heading)
        return [row.cells[at] if at < len(row.cells) else "" for row in self.rows]
