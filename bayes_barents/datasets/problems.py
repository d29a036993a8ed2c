"""What can be wrong with data, and where."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from bayes_barents.errors import InputError
from bayes_barents.formatting import runs, shortlist

Severity = Literal["error", "warning"]
Complain = Callable[[Severity, list[int], str, str], None]  # rows, column, message

_MOST_IN_A_MESSAGE = 30


@dataclass(frozen=True)
class Problem:
    """An error stops a fit. A warning goes into its report."""

    severity: Severity
    file: str
    message: str
    rows: tuple[int, ...] = ()
    column: str = ""
    table: str = ""
    years: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        # Values that were added up, or turned from columns into rows, are in no one row.
        object.__setattr__(self, "rows", tuple(row for row in self.rows if row > 0))

    @property
    def place(self) -> str:
        rows = f"row{'s' * (len(self.rows) > 1)} {shortlist(runs(self.rows))}" if self.rows else ""
        years = f" ({shortlist(runs(self.years))})" if self.years else ""
        several = "s" * (" and " in self.column)
        column = f"column{several} {self.column}" if self.column else ""
        return ", ".join(filter(None, [self.file, rows, column])) + years

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class UnreadableError(InputError):
    """A file cannot be read at all. The message is about the file, and does not name it."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.rows = () if row is None else (row,)


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def as_lines(problems: Sequence[Problem]) -> str:
    lines = [f"- {problem}" for problem in problems[:_MOST_IN_A_MESSAGE]]
    if more := len(problems) - len(lines):
        lines.append(f"- and {more:,} more, which `bayes-barents data check` lists.")
    return "\n".join(lines)
