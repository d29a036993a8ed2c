"""The section of a fit. A model's own subclass fills in what is particular to it."""

from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.advice.basis import Basis
from bayes_barents.advice.rule import Advice, advise, with_split
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Alert, Block, Figure
from bayes_barents.reporting.figures.drawing import BLUE, ORANGE
from bayes_barents.reporting.frame import alerts_of, changes_of
from bayes_barents.reporting.sections.advice import advice_sentence
from bayes_barents.reporting.sections.attempts import blocks_or_cause
from bayes_barents.reporting.sections.base import ResultSection
from bayes_barents.reporting.sections.basis import rests_on_block
from bayes_barents.reporting.sections.checklist import Checks, checks_of
from bayes_barents.reporting.sections.fit_checks import checked_blocks
from bayes_barents.specification.registry import definition_of

# The colour and label of the two series that models of the winter show first.
WINTER_SERIES = {"spawning_biomass": (BLUE, "SSB"), "consumption": (ORANGE, "Consumption")}


class FitSection(ResultSection):
    """A fit that forecasts gets the advice of the default rule, unless `advice` is given."""

    about_the_prior: tuple[str, ...] = ()
    shown_elsewhere: tuple[str, ...] = ()  # variables that its own findings tabulate or plot

    def __init__(self, fit: Fit, advice: Advice | None = None, name: str = "") -> None:
        self.fit = fit
        self.name = name or fit.fingerprint
        self.title = ": ".join(filter(None, [definition_of(fit.spec).title, self.variant()]))
        self.alerts = alerts_of(fit)
        self.advice, self._why_no_advice = advice, ""
        if advice is None and fit.converged and definition_of(fit.spec).project:
            try:
                self.advice = advise(fit)
            except InputError as error:
                self._why_no_advice = str(error)

    @cached_property
    def summary(self) -> list[str]:
        verdict = [advice_sentence(self.advice)] if self.advice else []
        refusal = filter(None, [self._why_no_advice])
        return [*verdict, *self.beside_advice(), *self.results(), *refusal, *changes_of(self.fit)]

    @cached_property
    def blocks(self) -> list[Block]:
        alerts = [Block("", [*map(Alert, self.alerts)])] * bool(self.alerts)
        rests_on = [rests_on_block(self.bases(), self.doubts())] if self.winter else []
        own = ([*rests_on, *self.own_blocks], self.explain, self.about_the_prior)
        checked = checked_blocks(self.fit, self.checks, *own, self.shown_elsewhere, self.forecast)
        return [*alerts, *checked]

    @cached_property
    def checks(self) -> Checks:
        return checks_of(self.fit)

    @cached_property
    def own_blocks(self) -> list[Block]:
        return blocks_or_cause("The model's own findings", self.findings)

    @cached_property
    def winter(self) -> Basis | None:
        """The projections behind the advice, if there is any."""
        if not (advice := self.advice):
            return None
        spec = with_split(self.fit.spec, advice.split and [*advice.split])
        return Basis(self.fit, spec, advice.escapement, advice.risk, advice.projections)

    @cached_property
    def forecast(self) -> pd.DataFrame:
        """q05, q50 and q95 of the coming winter with `own_catch`, by variable and year.

        They stand in for the posterior's own few draws, so that a quantity has one value.
        """
        if not self.winter:
            return pd.DataFrame()
        table, posterior = self.winter.with_catch(self.own_catch()), self.fit.group("posterior")
        table = table[table.index.isin([*posterior])]
        is_autumn = ["survey_year" in posterior[name].dims for name in table.index]
        return table.set_index(self.winter.year - np.array(is_autumn, int), append=True)

    def own_catch(self) -> float:
        """kt that the fit itself takes in the coming winter."""
        return 0.0

    def bases(self) -> dict[str, Basis]:
        """The columns of the table of the advice's basis, of which this fit's is the first."""
        return {"Median (90% interval)": self.winter} if self.winter else {}

    def doubts(self) -> dict[str, str]:
        """What is assumed of a source of uncertainty, in a few words, by the source's name."""
        return {}

    def beside_advice(self) -> list[str]:
        """What other methods advise."""
        return []

    def variant(self) -> str:
        """What sets this fit apart from others of its model."""
        return ""

    def results(self) -> list[str]:
        """The model's own sentences in the summary."""
        return []

    def findings(self) -> list[Block]:
        """The model's own tables and figures."""
        return []

    def explain(self, published: pd.DataFrame) -> list[str]:
        """Why the posterior differs from the paper, given the table of `check_published`."""
        return []

    def sheet_figure(self, advice: Advice) -> Figure:
        return self.figure or Figure([], "")

    def basis(self, advice: Advice) -> list[str]:
        """What the advice sheet says that the advice rests on."""
        return definition_of(self.fit.spec).assumptions(self.fit.data, self.fit.spec)
