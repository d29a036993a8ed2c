"""How to read one file: an entry of dataset.toml."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Scalar = str | int | float


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    path: str = ""
    table: str = ""
    sheet: str = ""  # of a workbook; also an object of an .rda file, or a Lowestoft fleet
    column: str = ""  # what the cells of a wide table hold
    year: int | None = None
    constants: dict[str, Scalar] = {}
    units: dict[str, str] = {}
    columns: dict[str, str] = {}  # the tidy heading for one in the file; "" passes over it
    keep: list[str] = []
    where: dict[str, Scalar] = {}
    decimal: Literal[".", ","] | None = None
    encoding: str = ""
    # Stands in for a year that nothing else gives. It is no key of dataset.toml.
    _year_in_name: int | None = None
    _candidates: tuple[str, ...] = ()

    def named_for(self, tables: tuple[str, ...], year: int | None) -> "Entry":
        """With what the file's name tells: its table, or several that its header decides among."""
        table = self.table or (tables[0] if len(tables) == 1 else "")
        entry = self.model_copy(update={"table": table})
        entry._year_in_name, entry._candidates = year, () if table else tables
        return entry

    @property
    def candidates(self) -> tuple[str, ...]:
        return self._candidates

    @property
    def year_in_name(self) -> int | None:
        return self._year_in_name

    @property
    def fixed(self) -> dict[str, Scalar]:
        """The columns that have one value for the whole file."""
        return self.constants if self.year is None else {**self.constants, "year": self.year}
