"""A set of tidy tables, and where each came from."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from bayes_barents.datasets.schemas import schema_of
from bayes_barents.errors import MissingTableError


class Dataset(Mapping[str, pd.DataFrame]):
    """Validated tables by name. Make one with `load_data`."""

    def __init__(
        self, name: str, tables: Mapping[str, pd.DataFrame], sources: Mapping[str, str]
    ) -> None:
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

    def require(self, table: str, model: str) -> pd.DataFrame:
        """The table, or an error that says what it should look like."""
        if table not in self or self[table].empty:
            schema = schema_of(table)
            raise MissingTableError(
                f"The model '{model}' needs the table '{table}' ({schema.meaning}), which the "
                f"data '{self.name}' lack. Add {table}.csv with the columns: {schema.layout()}."
            )
        return self[table]

    def rows(self, table: str) -> pd.DataFrame:
        """The table, or one with its columns and no rows."""
        if table in self:
            return self[table]
        return pd.DataFrame(columns=[column.name for column in schema_of(table).columns])

    def only(self, tables: Iterable[str]) -> "Dataset":
        """Those of `tables` that are present."""
        kept = [table for table in tables if table in self]
        return Dataset(self.name, {t: self[t] for t in kept}, {t: self.sources[t] for t in kept})
