"""A set of tidy tables, and where each came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.schemas import schema_of
from bayes_barents.errors import MissingTableError
from bayes_barents.formatting import notebook_table, year_ranges
from bayes_barents.runtime.files import write_bytes

SIMULATED = "SIMULATED DATA. These figures come from an invented stock, and not from the real one."
_MARK_FILE = "SIMULATED.txt"


class Notes(NamedTuple):
    """What a report tells of the data."""

    warnings: Sequence[str] = ()
    repairs: Sequence[Sequence[str]] = ()  # each a file, its fault, and what was done
    credits: Sequence[str] = ()
    is_simulated: bool = False  # in whole or in part


def mark_if_simulated(folder: Path, is_simulated: bool) -> None:
    """A CSV file has no place to say so itself."""
    if is_simulated:
        write_bytes(folder / _MARK_FILE, f"{SIMULATED}\n".encode())
    else:
        (folder / _MARK_FILE).unlink(missing_ok=True)


class Dataset(Mapping[str, pd.DataFrame]):
    """Validated tidy tables by name, each a DataFrame. Make one with `load_data`.

    Attributes
    ----------
    name
        What reports call these data.
    sources
        Where each table came from.
    notes
        The warnings, repairs and credits, and whether any of the data are simulated.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> int(bb.load_data("example")["capelin_at_age"].year.max())
    2030
    """

    def __init__(
        self,
        name: str,
        tables: Mapping[str, pd.DataFrame],
        sources: Mapping[str, str],
        notes: Notes | None = None,
    ) -> None:
        self.notes = notes or Notes()
        self.name = name
        self.sources = dict(sources)
        self._tables = dict(tables)

    def __getitem__(self, table: str) -> pd.DataFrame:
        # A copy, so that what was validated is what gets fitted.
        return self._tables[table].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}: {', '.join(self)})"

    def _repr_html_(self) -> str:
        rows = [
            (
                name,
                len(table),
                year_ranges(table.year) if "year" in table else "",
                self.sources[name],
            )
            for name, table in self._tables.items()
        ]
        notes = [*[SIMULATED] * self.notes.is_simulated, *self.notes.warnings]
        table = pd.DataFrame(rows, columns=["table", "rows", "years", "source"])
        return notebook_table(f"Dataset {self.name!r}", table, notes)

    def require(self, table: str, model: str) -> pd.DataFrame:
        """The table, or an error that says what it should look like."""
        if table not in self or self[table].empty:
            schema = schema_of(table)
            other = ""
            if table in DERIVATIONS:
                source = schema_of(DERIVATIONS[table].source)
                other = f" It also follows from {source.name}.csv: {source.layout()}."
            raise MissingTableError(
                f"The model '{model}' needs the table '{table}' ({schema.meaning}), which the "
                f"data '{self.name}' lack. Add {table}.csv with the columns: {schema.layout()}."
                + other
            )
        return self[table]

    def rows(self, table: str) -> pd.DataFrame:
        """The table, or one with its columns and no rows."""
        if table in self:
            return self[table]
        return pd.DataFrame(columns=schema_of(table).names)

    def only(self, tables: Iterable[str]) -> "Dataset":
        """Those of `tables` that are present."""
        kept = [table for table in tables if table in self]
        sources = {table: source for table, source in self.sources.items() if table in kept}
        return Dataset(self.name, {table: self[table] for table in kept}, sources, self.notes)
