"""`report`: fits as one self-contained HTML file."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from bayes_barents.advice.rule import Advice
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.loo import comparable, compare
from bayes_barents.errors import InputError, require_kind
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.advice_section import options_block
from bayes_barents.reporting.chapter import Chapter
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Bullets,
    Content,
    Section,
)
from bayes_barents.reporting.drawing import house_style
from bayes_barents.reporting.evaluation_page import write_evaluation
from bayes_barents.reporting.fit_section import comparison_block
from bayes_barents.reporting.frame import render_with_notes
from bayes_barents.reporting.lead import (
    alerts,
    first_of_each_model,
    gives_way,
    headline_by_title,
    headlined,
    interval_note,
    named,
)
from bayes_barents.reporting.simulation_chapter import SimulationChapter
from bayes_barents.reporting.simulations import chapter_of
from bayes_barents.runtime.files import StrPath
from bayes_barents.simulation.result import Simulation
from bayes_barents.specification.registry import definition_of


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
    given = list(fits) if isinstance(fits, Iterable) else [fits]
    for one in given:
        require_kind(one, (Fit, Simulation), "A report needs a Fit, from `fit` or `load_fit`")
    if not given:
        raise InputError("There is no fit to report.")
    if advice is not None:
        require_kind(advice, Advice, "The report's advice is an Advice, from `advise`")
    chosen = [one for one in given if isinstance(one, Fit)]
    if advice and all(fit.fingerprint != advice.fingerprint for fit in chosen):
        raise InputError("This advice was made from a fit that is not among those to report.")
    chapters = [
        Chapter(fit, advice if advice and advice.fingerprint == fit.fingerprint else None)
        for fit in chosen
    ]
    simulated = [chapter_of(one, chosen) for one in given if isinstance(one, Simulation)]
    return write_report(chapters, Path(path), simulated)


def write_report(
    chapters: Sequence[Chapter], path: Path, simulated: Sequence[SimulationChapter] = ()
) -> Path:
    with house_style():
        lead: list[Content] = [Alert(text) for text in alerts(chapters, simulated)]
        findings = headline_by_title(chapters, simulated)
        lead += [Bullets(findings.pop("")), interval_note(simulated)]
        if chapters and (figure := chapters[0].figure):
            lead.append(figure._replace(caption=named(chapters[0], chapters, figure.caption)))
        options = [
            block._replace(title=named(chapter, chapters, block.title))
            for chapter in headlined(chapters)
            for block in ([options_block(chapter.advice)] if chapter.advice else [])
            if not gives_way(chapter, chapters)
        ]
        others = [Block(title, [Bullets(texts)]) for title, texts in findings.items()]
        sections = [Section("Summary", [Block("", lead), *options, *others])]
        sections += [Section(named(c, chapters, c.title), _blocks(c, chapters)) for c in chapters]
        sections += [chapter.section for chapter in simulated]
        sections += _comparisons(chapters)
    titles = [*(c.title for c in chapters), *(c.title for c in simulated)]
    origins = [(c.fit.data.name, c.fit.data.notes) for c in chapters]
    origins += [(c.simulation.record["data"], c.simulation.notes) for c in simulated]
    return render_with_notes(
        titles[0] if len(titles) == 1 else "Reanalysis", origins, sections, path
    )


def _blocks(chapter: Chapter, chapters: Sequence[Chapter]) -> list[Block]:
    """The summary has the first chapter's figure, and any other has its own, below its alerts."""
    blocks = list(chapter.section.blocks)
    if chapter is not chapters[0] and chapter.figure:
        blocks.insert(bool(chapter.alerts), Block("", [chapter.figure]))
    if gives_way(chapter, chapters):
        aside = "These figures are for comparison. Those in the summary are the assessment's."
        own = [Block("", [aside, Bullets(chapter.sentences)])]
        own += [options_block(chapter.advice)] if chapter.advice else []
        blocks[bool(chapter.alerts) : bool(chapter.alerts)] = own
    return blocks


def _comparisons(chapters: Sequence[Chapter]) -> list[Section]:
    converged = [chapter for chapter in chapters if chapter.fit.converged]
    sections = []
    for first in first_of_each_model(converged):
        rivals = [chapter for chapter in converged if comparable(chapter.fit, first.fit)]
        if len(rivals) > 1:
            title = f"{definition_of(first.fit.spec).title}: comparison by LOO"
            sections.append(Section(title, [comparison_block(compare(_labelled(rivals)))]))
    return sections


def _labelled(rivals: Sequence[Chapter]) -> Mapping[str, Fit]:
    if len({chapter.variant for chapter in rivals} - {""}) == len(rivals):
        return {chapter.variant: chapter.fit for chapter in rivals}
    return {f"{n}. {chapter.name}": chapter.fit for n, chapter in enumerate(rivals, start=1)}
