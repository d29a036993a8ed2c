"""`report`: fits as one self-contained HTML file."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from bayes_barents.advice.rule import Advice, advise
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.loo import comparable, compare
from bayes_barents.errors import InputError, require_kind
from bayes_barents.files import StrPath
from bayes_barents.inference.result import Fit
from bayes_barents.models.registry import definition_of
from bayes_barents.reporting.advice_section import advice_sentence, options_block
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Bullets,
    Content,
    Figure,
    Section,
)
from bayes_barents.reporting.drawing import house_style
from bayes_barents.reporting.evaluation_page import write_evaluation
from bayes_barents.reporting.fit_section import comparison_block, fit_section
from bayes_barents.reporting.frame import INTERVAL_NOTE, alerts_of, changes_of, render_with_notes
from bayes_barents.reporting.stories import story_of
from bayes_barents.reporting.sustainable_yield import YieldChapter
from bayes_barents.simulation.result import Simulation


class Chapter:
    """All that is said about one fit. It is worked out once, however many pages it appears on."""

    def __init__(self, fit: Fit, advice: Advice | None = None, name: str = "") -> None:
        self.fit = fit
        self.name = name or fit.fingerprint
        self.variant = story_of(fit).variant(fit)
        self.title = ": ".join(filter(None, [definition_of(fit.model).title, self.variant]))
        self.alerts = alerts_of(fit)
        self.advice, self._why_no_advice = advice, ""
        if advice is None and fit.converged and definition_of(fit.model).project:
            try:
                self.advice = advise(fit)
            except InputError as error:
                self._why_no_advice = str(error)

    @cached_property
    def sentences(self) -> list[str]:
        verdict = [advice_sentence(self.advice)] if self.advice else []
        results = story_of(self.fit).headline(self.fit, self.advice)
        return [*verdict, *results, *filter(None, [self._why_no_advice]), *changes_of(self.fit)]

    @cached_property
    def figure(self) -> Figure | None:
        return story_of(self.fit).lead_figure(self.fit, self.advice)

    @cached_property
    def section(self) -> Section:
        section = fit_section(self.fit, self.title)
        if self.alerts:
            section.blocks.insert(0, Block("", [Alert(text) for text in self.alerts]))
        return section


def report(
    fits: Fit | Simulation | Evaluation | Sequence[Fit | Simulation],
    path: StrPath,
    *,
    advice: Advice | None = None,
) -> Path:
    """Write the report of fits and simulations. Fits of one model to the same data are compared.

    A fit that forecasts gets the advice of the default rule, unless `advice` was made from it.
    A check gets a report of its own.
    """
    if isinstance(fits, Evaluation):
        return write_evaluation(fits, Path(path))
    given = [fits] if isinstance(fits, Fit | Simulation) else list(fits)
    for one in given:
        require_kind(one, (Fit, Simulation), "A report needs a Fit, from `fit` or `load_fit`")
    if not given:
        raise InputError("There is no fit to report.")
    chosen = [one for one in given if isinstance(one, Fit)]
    if advice and all(fit.fingerprint != advice.fingerprint for fit in chosen):
        raise InputError("This advice was made from a fit that is not among those to report.")
    chapters = [
        Chapter(fit, advice if advice and advice.fingerprint == fit.fingerprint else None)
        for fit in chosen
    ]
    yields = [YieldChapter(one, chosen) for one in given if isinstance(one, Simulation)]
    return write_report(chapters, Path(path), yields)


def write_report(
    chapters: Sequence[Chapter], path: Path, yields: Sequence[YieldChapter] = ()
) -> Path:
    with house_style():
        lead: list[Content] = [Alert(text) for text in alerts(chapters, yields)]
        lead += [Bullets(headline(chapters, yields)), INTERVAL_NOTE]
        if chapters and (figure := chapters[0].figure):
            lead.append(figure._replace(caption=_named(chapters[0], chapters, figure.caption)))
        options = [
            block._replace(title=_named(chapter, chapters, block.title))
            for chapter in _headlined(chapters)
            for block in ([options_block(chapter.advice)] if chapter.advice else [])
            if not _gives_way(chapter, chapters)
        ]
        sections = [Section("Summary", [Block("", lead), *options])]
        sections += [Section(_named(c, chapters, c.title), _blocks(c, chapters)) for c in chapters]
        sections += [chapter.section for chapter in yields]
        sections += _comparisons(chapters)
    titles = [*(c.title for c in chapters), *(c.title for c in yields)]
    origins = [(c.fit.data.name, c.fit.data.notes) for c in chapters]
    origins += [(c.simulation.record["data"], c.simulation.notes) for c in yields]
    return render_with_notes(
        titles[0] if len(titles) == 1 else "Reanalysis", origins, sections, path
    )


def _blocks(chapter: Chapter, chapters: Sequence[Chapter]) -> list[Block]:
    """The summary has the first chapter's figure, and any other has its own, below its alerts."""
    blocks = list(chapter.section.blocks)
    if chapter is not chapters[0] and chapter.figure:
        blocks.insert(bool(chapter.alerts), Block("", [chapter.figure]))
    if chapter.advice and _gives_way(chapter, chapters):
        aside = "This model's advice is for comparison. That in the summary is the assessment's."
        own = [Block("", [aside, Bullets(chapter.sentences)]), options_block(chapter.advice)]
        blocks[bool(chapter.alerts) : bool(chapter.alerts)] = own
    return blocks


def alerts(chapters: Sequence[Chapter], yields: Sequence[YieldChapter] = ()) -> list[str]:
    """Where a model has several fits, each alert says which it is about."""
    models = [chapter.fit.model for chapter in chapters]
    of_fits = (
        f"{c.name}: {text}" if models.count(c.fit.model) > 1 else text
        for c in chapters
        for text in c.alerts
    )
    return [*dict.fromkeys([*of_fits, *(text for c in yields for text in c.alerts)])]


def headline(chapters: Sequence[Chapter], yields: Sequence[YieldChapter] = ()) -> list[str]:
    of_fits = [
        _named(chapter, chapters, text)
        for chapter in _headlined(chapters)
        if not _gives_way(chapter, chapters)
        for text in chapter.sentences
    ]
    return [*of_fits, *(text for chapter in yields for text in chapter.sentences)]


def _headlined(chapters: Sequence[Chapter]) -> list[Chapter]:
    """The first fit of each model, and any that a reader could take for it."""
    titles = {chapter.title for chapter in _first_of_each_model(chapters)}
    return [chapter for chapter in chapters if chapter.title in titles]


def _named(chapter: Chapter, chapters: Sequence[Chapter], text: str) -> str:
    has_twin = sum(other.title == chapter.title for other in chapters) > 1
    return f"{chapter.name}: {text}" if has_twin else text


def _gives_way(chapter: Chapter, chapters: Sequence[Chapter]) -> bool:
    """Beside an assessment's advice, a summary has no other model's."""
    leads = any(other.fit.model == "assessment" and other.advice for other in chapters)
    return bool(leads and chapter.advice and chapter.fit.model != "assessment")


def _first_of_each_model(chapters: Sequence[Chapter]) -> list[Chapter]:
    first: dict[str, Chapter] = {}
    for chapter in chapters:
        first.setdefault(chapter.fit.model, chapter)
    return list(first.values())


def _comparisons(chapters: Sequence[Chapter]) -> list[Section]:
    converged = [chapter for chapter in chapters if chapter.fit.converged]
    sections = []
    for first in _first_of_each_model(converged):
        rivals = [chapter for chapter in converged if comparable(chapter.fit, first.fit)]
        if len(rivals) > 1:
            title = f"{definition_of(first.fit.model).title}: comparison by LOO"
            sections.append(Section(title, [comparison_block(compare(_labelled(rivals)))]))
    return sections


def _labelled(rivals: Sequence[Chapter]) -> Mapping[str, Fit]:
    if len({chapter.variant for chapter in rivals} - {""}) == len(rivals):
        return {chapter.variant: chapter.fit for chapter in rivals}
    return {f"{n}. {chapter.name}": chapter.fit for n, chapter in enumerate(rivals, start=1)}
