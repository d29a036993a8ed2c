"""What commands print, and how they exit."""

from __future__ import annotations

import shutil
import sys
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from bayes_barents.cli.library_log import sorted_warnings
from bayes_barents.errors import DataWarning, InputError, NotConvergedError, UnusedWarning
from bayes_barents.runtime.quiet import quietly

if TYPE_CHECKING:
    from bayes_barents.cli.reanalysis import Results
    from bayes_barents.datasets.dataset import Dataset
    from bayes_barents.datasets.loading import DataSource
    from bayes_barents.reporting.document import Table

BAD_INPUT = 2
NOT_CONVERGED = 3
_PROGRAM = "bayes-barents"
_OF_DOCUMENTS = (".html", ".htm", ".pdf", ".docx", ".md", ".txt", ".csv", ".xlsx", ".nc")


@contextmanager
def exit_statuses() -> Iterator[None]:
    """One message and no traceback for what the user can put right."""
    try:
        # Those of the data are printed on loading, and a fit's with its results.
        with sorted_warnings(note), quietly():
            warnings.simplefilter("ignore", DataWarning)
            warnings.simplefilter("ignore", UnusedWarning)
            yield
    except (InputError, NotConvergedError) as error:
        note(f"Error: {error}")
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else NOT_CONVERGED) from None


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@contextmanager
def writing_in(folder: Path, scheduler: str | None = None) -> Iterator[None]:
    """Keep other runs out of `folder`, and tell where any result that it held has gone."""
    from bayes_barents.runtime.folders import SUPERSEDED, claimed, times_superseded
    from bayes_barents.runtime.running import workers

    if folder.suffix.lower() in _OF_DOCUMENTS and not folder.exists():
        note(f"Warning: {folder} will be a folder, not a file. The pages in it are .html files.")
    with workers(scheduler), claimed(folder, note):
        before = times_superseded(folder)
        yield
        if (now := times_superseded(folder)) > before:
            note(f"What was in {folder} is now in {folder / SUPERSEDED / str(now)}.")


def loaded(source: DataSource) -> Dataset:
    """The data, with their warnings printed as plain lines."""
    from bayes_barents.datasets.loading import load_data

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


def results(found: Results, report: Path) -> None:
    """Print the summary and the report's path; then fail if a fit has not converged."""
    from bayes_barents.reporting.summary import alerts, interval_note, summary

    print()
    for sentence in [*alerts(*found), *summary(*found), interval_note(found.simulated)]:
        paragraph(sentence)
    _closing(found, report)


def overview(found: Results, report: Path, is_of_the_papers: bool) -> None:
    """As `results`, with a short table in place of the summary, which is in the report."""
    from bayes_barents.reporting.headlines import headlines
    from bayes_barents.reporting.sections.advice import advice_sentence
    from bayes_barents.reporting.summary import alerts

    print()
    for sentence in alerts(*found):
        paragraph(sentence)
    table(headlines(*found))
    print()
    if advised := next((section.advice for section in found.sections if section.advice), None):
        paragraph(advice_sentence(advised))
    if is_of_the_papers:
        paragraph("The papers' data end in 1993. For advice on the real stock, run")
        print(f"\n    {_program()} fit assessment --data public")
    _closing(found, report)


def _program() -> str:
    """As it must be typed. After `make run`, it is not on the PATH."""
    is_called_by_path = Path(sys.argv[0]).stem == _PROGRAM and not shutil.which(_PROGRAM)
    return sys.argv[0] if is_called_by_path else _PROGRAM


def _closing(found: Results, report: Path) -> None:
    print(f"\nReport: {report.resolve()}", flush=True)
    for section in found.sections:
        section.fit.require_converged("its results are written but marked")
    for simulation in (section.simulation for section in found.simulated):
        simulation.require_converged(f"the {simulation.kind} is written but marked")
