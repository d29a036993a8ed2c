"""The parts of a report. All text in them is plain, and is escaped when the page is made."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bayes_barents.inference.convergence import Criterion


class Panel(NamedTuple):
    """One picture. A figure's panels stand side by side where there is room.

    It has a `source` for a page, or under `drawing.keeping_figures` the figure that was `drawn`.
    """

    source: str
    description: str
    drawn: Any = None


class Figure(NamedTuple):
    panels: Sequence[Panel]
    caption: str


@dataclass(frozen=True)
class Table:
    """`align` has a letter a column: l for a label, r for a number, t for running text."""

    headers: Sequence[str]
    align: str
    rows: Iterable[Sequence[str]]
    caption: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", list(self.rows))

    @property
    def has_long_labels(self) -> bool:
        return self.align.count("r") > 2 and any(len(row[0]) > 14 for row in self.rows)


class Alert(NamedTuple):
    text: str


class Caution(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Checklist(NamedTuple):
    """A failed `gate` item blocks advice; a failed one of `cautions` asks for a look."""

    gate: Sequence[Criterion]
    cautions: Sequence[Criterion]


Content = str | Alert | Caution | Bullets | Checklist | Figure | Table


class Block(NamedTuple):
    title: str
    contents: Sequence[Content]


@dataclass
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)
