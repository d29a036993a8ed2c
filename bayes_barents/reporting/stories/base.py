"""The parts of a story, each empty until a model fills it."""

import pandas as pd

from bayes_barents.advice.rule import Advice
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Block, Figure
from bayes_barents.reporting.drawing import BLUE, ORANGE
from bayes_barents.specification.registry import definition_of

# The colour and label of the two series that models of the winter lead with.
WINTER_SERIES = {"spawning_biomass": (BLUE, "Spawned"), "consumption": (ORANGE, "Eaten")}


class Story:
    about_the_prior: tuple[str, ...] = ()
    shown_elsewhere: tuple[str, ...] = ()  # variables that its own blocks tabulate or plot

    def variant(self, fit: Fit) -> str:
        """What sets this fit apart from others of its model."""
        return ""

    def headline(self, fit: Fit, advice: Advice | None) -> list[str]:
        """The results, in plain sentences."""
        return []

    def lead_figure(self, fit: Fit, advice: Advice | None) -> Figure | None:
        return None

    def sheet_figure(self, fit: Fit, advice: Advice) -> Figure:
        return self.lead_figure(fit, advice) or Figure([], "")

    def basis(self, fit: Fit, advice: Advice) -> list[str]:
        """What the advice sheet says that the advice rests on."""
        return definition_of(fit.spec).assumptions(fit.data, fit.spec)

    def explain(self, fit: Fit, published: pd.DataFrame) -> list[str]:
        """Why the posterior differs from the paper, given the table of `check_published`."""
        return []

    def blocks(self, fit: Fit) -> list[Block]:
        return []
