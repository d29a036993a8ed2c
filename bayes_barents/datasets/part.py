"""What one file gives to one table, with the place in the file that each value came from."""

from dataclasses import dataclass, field

import pandas as pd

from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.problems import Problem, Severity
from bayes_barents.formatting import shortlist

# Columns of a part that are not the table's.
ROW = "_row"  # not above 0 if no one row of the file has it
HEADING = "_heading"  # in a wide table, the one above the cell
UNREAD = "_unread"  # a cell of this row is already reported as unreadable
STATED_TOTAL = "_total"  # of the row's cells in a wide table
STATED_BIOMASS = "_biomass_kt"  # of the same cells
WHOLE_BIOMASS = "_whole_kt"  # of all lengths, beside the maturing biomass
LOW, HIGH = "_low", "_high"  # a 90% interval, in a table that takes a CV
COUNTRY = "_country"


@dataclass
class Part:
    """`frame` has some of the table's columns, in its units. An absent optional key is ""."""

    schema: Schema
    file: str
    frame: pd.DataFrame
    headings: dict[str, str] = field(default_factory=dict)  # in the file, by column
    wide_value: str = ""
    is_whole: bool = False  # no other file can add rows to its years
    gives_way: bool = False  # to any other file of its layer that has the same table and year

    def problem(self, severity: Severity, rows: pd.DataFrame, column: str, message: str) -> Problem:
        """A problem with `column` in some `rows` of the frame."""
        heading = self.headings.get(column, "")
        if column and column == self.wide_value:
            heading = shortlist(rows[HEADING].unique())
        years = rows.year[rows.year.between(1900, 2200)]
        return Problem(
            severity,
            self.file,
            message,
            tuple(sorted(map(int, rows[ROW].unique()))),
            heading,
            self.schema.name,
            tuple(sorted(map(int, years.unique()))),
        )
