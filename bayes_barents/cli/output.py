"""What commands print, and how they exit."""

from __future__ import annotations

import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from bayes_barents.errors import DataWarning, InputError, NotConvergedError

if TYPE_CHECKING:
    from bayes_barents.datasets.dataset import Dataset
    from bayes_barents.datasets.loading import DataSource
    from bayes_barents.reporting.document import Table
    from bayes_barents.reporting.page import Chapter

BAD_INPUT = 2
NOT_CONVERGED = 3


@contextmanager
def exit_statuses() -> Iterator[None]:
    """One message and no traceback for what the user can put right."""
    try:
        yield
    except (InputError, NotConvergedError) as error:
        note(f"Error: {error}")
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else NOT_CONVERGED) from None


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def loaded(source: DataSource) -> Dataset:
    """The data, with their warnings printed as plain lines."""
    from bayes_barents.datasets.loading import load_data

    with warnings.catch_warnings(action="ignore", category=DataWarning):
        data = load_data(source)
    for warning in data.notes.warnings:
        note(f"Warning: {warning}")
    return data


def paragraph(text: str) -> None:
    width = min(shutil.get_terminal_size().columns, 100)
    print(textwrap.fill(text, width) if sys.stdout.isatty() else text)


def table(content: Table) -> None:
    lines = [content.headers, *content.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, widths, content.align, strict=True)
        print("  ".join(c.rjust(w) if align == "r" else c.ljust(w) for c, w, align in cells))
    if content.caption:
        paragraph(content.caption)


def results(chapters: Sequence[Chapter], report: Path) -> None:
    """Print the headline and the report's path; then fail if a fit has not converged."""
    from bayes_barents.reporting.page import INTERVAL_NOTE, alerts, headline

    print()
    for sentence in [*alerts(chapters), *headline(chapters), INTERVAL_NOTE]:
        paragraph(sentence)
    print(f"\nReport: {report.resolve()}", flush=True)
    for chapter in chapters:
        chapter.fit.require_converged("its results are written but marked")
