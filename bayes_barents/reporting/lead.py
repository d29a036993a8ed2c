"""What a report opens with and a command prints, out of all its chapters."""

from collections.abc import Sequence

from bayes_barents.datasets.dataset import SIMULATED
from bayes_barents.reporting.chapter import Chapter
from bayes_barents.reporting.simulation_chapter import SimulationChapter
from bayes_barents.specification.registry import definition_of


def alerts(chapters: Sequence[Chapter], simulated: Sequence[SimulationChapter] = ()) -> list[str]:
    """Where a model has several fits, each alert says which it is about."""
    models = [chapter.fit.model for chapter in chapters]

    def placed(chapter: Chapter, text: str) -> str:
        if models.count(chapter.fit.model) > 1:
            return f"{chapter.name}: {text}"
        is_shared = all(text in other.alerts for other in chapters)
        return text if is_shared else _prefixed(_credit(chapter, chapters), text)

    # The alerts of a fit that gives way stand with its figures, not above another's advice.
    shown = [c for c in chapters if not (gives_way(c, chapters) and c.fit.converged)]
    of_fits = (placed(chapter, text) for chapter in shown for text in chapter.alerts)
    of_runs = (text for c in simulated for text in c.alerts if text not in _asides(c, chapters))
    return [*dict.fromkeys([*of_fits, *of_runs])]


def headline(chapters: Sequence[Chapter], simulated: Sequence[SimulationChapter] = ()) -> list[str]:
    """As lines that each stand alone."""
    return [
        _prefixed(title, text)
        for title, texts in headline_by_title(chapters, simulated).items()
        for text in texts
    ]


def headline_by_title(
    chapters: Sequence[Chapter], simulated: Sequence[SimulationChapter]
) -> dict[str, list[str]]:
    """The leading model's sentences come first, and have the title ""."""
    groups: dict[str, list[str]] = {"": []}
    for chapter in headlined(chapters):
        if not gives_way(chapter, chapters):
            texts = (named(chapter, chapters, text) for text in chapter.sentences)
            groups.setdefault(_credit(chapter, chapters), []).extend(texts)
    for run in simulated:
        own = (*_asides(run, chapters), *run.sentences)
        groups.setdefault(_credit(run, chapters), []).extend(own)
    return groups


def interval_note(simulated: Sequence[SimulationChapter]) -> str:
    """The intervals of strategies and movement are the spread of runs."""
    kind = "credible " * all(chapter.simulation.kind == "yield" for chapter in simulated)
    return f"Figures are medians, with 90% {kind}intervals in brackets; kt is thousand tonnes."


def _is_apart(chapter: Chapter | SimulationChapter, chapters: Sequence[Chapter]) -> bool:
    """Strategies and movement are of other seas than the fits that they stand beside."""
    return (
        bool(chapters) and not isinstance(chapter, Chapter) and chapter.simulation.kind != "yield"
    )


def _asides(chapter: SimulationChapter, chapters: Sequence[Chapter]) -> list[str]:
    """Its alerts that go with its own sentences. Above the advice, they would seem its own."""
    if not _is_apart(chapter, chapters) or not chapter.simulation.converged:
        return []
    return [text for text in chapter.alerts if text != SIMULATED]


def headlined(chapters: Sequence[Chapter]) -> list[Chapter]:
    """The first fit of each model, and any that a reader could take for it."""
    titles = {chapter.title for chapter in first_of_each_model(chapters)}
    return [chapter for chapter in chapters if chapter.title in titles]


def named(chapter: Chapter, chapters: Sequence[Chapter], text: str) -> str:
    has_twin = sum(other.title == chapter.title for other in chapters) > 1
    return f"{chapter.name}: {text}" if has_twin else text


def _credit(chapter: Chapter | SimulationChapter, chapters: Sequence[Chapter]) -> str:
    """Beside the leading model, another's sentence could be taken for one of its own."""
    models = [other.fit.model for other in chapters]
    leader = ["assessment"] if "assessment" in models else models[:1]
    if not chapters or (isinstance(chapter, Chapter) and chapter.fit.model in leader):
        return ""
    return chapter.title.partition(":")[0]


def _prefixed(title: str, text: str) -> str:
    return f"{title}: {text}" if title else text


def gives_way(chapter: Chapter, chapters: Sequence[Chapter]) -> bool:
    """Beside an assessment's advice, a summary has no other model's account of the winters."""
    leads = any(other.fit.model == "assessment" and other.advice for other in chapters)
    model = chapter.fit.model
    return bool(leads and definition_of(model).project and model != "assessment")


def first_of_each_model(chapters: Sequence[Chapter]) -> list[Chapter]:
    first: dict[str, Chapter] = {}
    for chapter in chapters:
        first.setdefault(chapter.fit.model, chapter)
    return list(first.values())
