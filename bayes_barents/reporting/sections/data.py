"""The data in a report: their warnings, repairs and sources."""

from bayes_barents.datasets.dataset import Notes
from bayes_barents.reporting.document import Block, Bullets, Section, Table


def data_section(notes: Notes) -> Section | None:
    """What a reader of a fit should know of its data."""
    blocks = [Block("Warnings", [Bullets(notes.warnings)])] if notes.warnings else []
    blocks += origin_blocks(notes)
    return Section("The data", blocks) if blocks else None


def origin_blocks(notes: Notes) -> list[Block]:
    repairs = Table(["File", "Fault", "What is done"], "ttt", notes.repairs)
    return [
        *([Block("Repairs to the public files", [repairs])] if notes.repairs else []),
        *([Block("Credit", [Bullets(notes.credits)])] if notes.credits else []),
    ]
