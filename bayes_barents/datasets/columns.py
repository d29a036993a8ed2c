"""The terms in which a tidy table is described."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from bayes_barents.datasets.translations import words_for


class Scale(NamedTuple):
    """Where a year's largest value lies, or with `summed` its sum, if the unit is right.

    A series that `may_vanish`, as a catch does, can have single years far below `low`.
    """

    low: float
    high: float
    summed: bool = False
    may_vanish: bool = False


@dataclass(frozen=True)
class Column:
    name: str
    meaning: str
    kind: Literal["integer", "number", "text"] = "number"
    unit: str = ""
    aliases: tuple[str, ...] = ()  # other words for it in a header, without the unit
    optional: bool = False
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    scale: Scale | None = None
    measured: bool = False  # found anew each year, so that an exact repeat is suspect

    @property
    def dtype(self) -> str:
        return {"integer": "int64", "number": "float64", "text": "str"}[self.kind]

    @property
    def stem(self) -> str:
        return self.name.removesuffix(f"_{self.unit}")

    @cached_property
    def headings(self) -> tuple[str, ...]:
        """Every word for it in a header, without the unit. MeanWeight is as good as mean_weight."""
        words = (*words_for(self.stem), *self.aliases)
        return tuple(dict.fromkeys([*words, *(word.replace("_", "") for word in words)]))


@dataclass(frozen=True)
class Schema:
    name: str
    meaning: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    wide_value: str = ""  # what the cells of a wide table hold, unless dataset.toml says otherwise
    needs_its_name: bool = False  # its header alone would pass for another table's

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def values(self) -> list[Column]:
        return [column for column in self.columns if column.name not in self.key]

    def layout(self) -> str:
        """The header of the table, with its optional columns in brackets."""
        return ", ".join(f"[{c.name}]" if c.optional else c.name for c in self.columns)
