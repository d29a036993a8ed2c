"""The parts of a report that say so if they cannot be made."""

from collections.abc import Callable, Sequence

from bayes_barents.checks.attempts import attempt
from bayes_barents.reporting.document import Block, Caution, Content, Figure, Panel


def blocks_or_cause(title: str, make: Callable[[], Sequence[Block]]) -> list[Block]:
    return [*attempt(title, make, lambda sentence: [Block(title, [Caution(sentence)])])]


def figure_or_cause(name: str, draw: Callable[[], Sequence[Panel]], caption: str) -> Content:
    def drawn() -> Content:
        return Figure(draw(), caption)

    return attempt(name, drawn, lambda sentence: Caution(f"{name}: {sentence}"))
