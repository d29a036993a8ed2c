"""One fit's part of a report."""

from functools import cached_property

from bayes_barents.advice.rule import Advice, advise
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.advice_section import advice_sentence
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Figure,
    Section,
)
from bayes_barents.reporting.fit_section import fit_section
from bayes_barents.reporting.frame import alerts_of, changes_of
from bayes_barents.reporting.stories import story_of
from bayes_barents.specification.registry import definition_of


class Chapter:
    """All that is said about one fit. It is worked out once, however many pages it appears on."""

    def __init__(self, fit: Fit, advice: Advice | None = None, name: str = "") -> None:
        self.fit = fit
        self.name = name or fit.fingerprint
        self.variant = story_of(fit).variant(fit)
        self.title = ": ".join(filter(None, [definition_of(fit.spec).title, self.variant]))
        self.alerts = alerts_of(fit)
        self.advice, self._why_no_advice = advice, ""
        if advice is None and fit.converged and definition_of(fit.spec).project:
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
