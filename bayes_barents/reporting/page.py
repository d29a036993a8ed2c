"""`report`: fits as one self-contained HTML file."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from bayes_barents.advice.rule import Advice, advise
from bayes_barents.checks.loo import comparable, compare
from bayes_barents.checks.survival import check_survival
from bayes_barents.datasets.dataset import Notes
from bayes_barents.errors import InputError
from bayes_barents.files import StrPath
from bayes_barents.formatting import counted
from bayes_barents.inference.result import Fit
from bayes_barents.models.registry import definition_of
from bayes_barents.reporting.advice_section import advice_sentence, options_block, risk_panel
from bayes_barents.reporting.document import Alert, Block, Bullets, Caution, Content, Figure, Section
from bayes_barents.reporting.drawing import house_style
from bayes_barents.reporting.fit_section import comparison_block, fit_section
from bayes_barents.reporting.stories import story_of
from bayes_barents.reporting.rendering import render
from bayes_barents.reporting.data_section import data_section

INTERVAL_NOTE = (
    "Figures are medians, with 90% credible intervals in brackets; kt is thousand tonnes."
)


class Chapter:
    """All that is said about one fit. It is worked out once, however many pages it appears on."""

    def __init__(self, fit: Fit, advice: Advice | None = None) -> None:
        self.fit = fit
        self.variant = story_of(fit).variant(fit)
        self.title = ": ".join(filter(None, [definition_of(fit.model).title, self.variant]))
        self.advice, self._why_no_advice = advice, ""
        if advice is None and fit.converged and definition_of(fit.model).project:
            try:
                self.advice = advise(fit)
            except InputError as error:
                self._why_no_advice = str(error)

    @property
    def alerts(self) -> list[str]:
        if self.fit.converged:
            survival = check_survival(self.fit)
            return [survival.sentence] if survival and not survival.passed else []
        return [
            f"NOT CONVERGED: {self.title}. Its figures cannot be trusted, and it gives no advice."
        ]

    @cached_property
    def sentences(self) -> list[str]:
        verdict = advice_sentence(self.advice) if self.advice else self._why_no_advice
        return [*filter(None, [verdict]), *story_of(self.fit).headline(self.fit, self.advice)]

    @cached_property
    def figure(self) -> Figure | None:
        return story_of(self.fit).lead_figure(self.fit, self.advice)

    @cached_property
    def section(self) -> Section:
        section = fit_section(self.fit, self.title)
        if self.alerts:
            section.blocks.insert(0, Block("", [Alert(text) for text in self.alerts]))
        return section


def report(fits: Fit | Sequence[Fit], path: StrPath, *, advice: Advice | None = None) -> Path:
    """Write the report of one fit or several. Fits of one model to the same data are compared.

    A fit that forecasts gets the advice of the default rule, unless `advice` was made from it.
    """
    chosen = [fits] if isinstance(fits, Fit) else list(fits)
    if not chosen:
        raise InputError("There is no fit to report.")
    if advice and all(fit.fingerprint != advice.fingerprint for fit in chosen):
        raise InputError("This advice was made from a fit that is not among those to report.")
    chapters = [
        Chapter(fit, advice if advice and advice.fingerprint == fit.fingerprint else None)
        for fit in chosen
    ]
    return write_report(chapters, Path(path))


def write_report(chapters: Sequence[Chapter], path: Path) -> Path:
    with house_style():
        lead: list[Content] = [Alert(text) for chapter in chapters for text in chapter.alerts]
        lead += [Bullets(headline(chapters)), INTERVAL_NOTE]
        lead += [chapter.figure for chapter in chapters[:1] if chapter.figure]
        options = [options_block(c.advice) for c in _first_of_each_model(chapters) if c.advice]
        sections = [Section("Summary", [Block("", lead), *options])]
        sections += [*(chapter.section for chapter in chapters), *_comparisons(chapters)]
    title = chapters[0].title if len(chapters) == 1 else "Reanalysis"
    return _render(title, [chapter.fit for chapter in chapters], sections, path)


def write_advice(fit: Fit, advice: Advice, folder: Path) -> Path:
    """Write advice.csv, and advice.html, which also records the rule and the fit."""
    advice.save(folder)
    with house_style():
        figure = Figure([risk_panel(advice)], "The risk at each catch.")
    assumptions = Bullets(definition_of(fit.model).assumptions(fit.data, fit.spec))
    blocks = [
        Block("", [Bullets([advice_sentence(advice)]), figure]),
        options_block(advice),
        Block(
            "Basis", [f"The {fit.model} fit with the fingerprint {fit.fingerprint}.", assumptions]
        ),
    ]
    sections = [Section("Advice", blocks)]
    return _render(f"Catch advice for {advice.year}", [fit], sections, folder / "advice.html")


def headline(chapters: Sequence[Chapter]) -> list[str]:
    return [
        sentence for chapter in _first_of_each_model(chapters) for sentence in chapter.sentences
    ]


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
    return {f"Fit {n} ({c.fit.fingerprint})": c.fit for n, c in enumerate(rivals, start=1)}


def _render(title: str, fits: Sequence[Fit], sections: Sequence[Section], path: Path) -> Path:
    """The page, which ends in what is known of the data, and starts by pointing to any warnings."""
    of_each = zip(*(fit.data.notes for fit in fits), strict=True)
    warnings, repairs, credits = ([item for some in kind for item in some] for kind in of_each)
    notes = Notes(
        [*dict.fromkeys(warnings)], [*dict.fromkeys(map(tuple, repairs))], [*dict.fromkeys(credits)]
    )
    if notes.warnings:
        pointer = f"The data have {counted(len(notes.warnings), 'warning')}; see the last section."
        sections[0].blocks.insert(0, Block("", [Caution(pointer)]))
    data = ", ".join(dict.fromkeys(fit.data.name for fit in fits))
    return render(title, data, [*sections, *filter(None, [data_section(notes)])], path)
