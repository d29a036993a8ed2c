"""What the chapters of all kinds of simulation share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property

from bayes_barents.datasets.dataset import SIMULATED
from bayes_barents.reporting.document import Alert, Block, Bullets, Section
from bayes_barents.reporting.frame import simulation_provenance
from bayes_barents.simulation.result import Simulation

_SOURCES = {
    "yield": "The paper is Hamre and Tjelmeland (1982).",
    "strategy": "The paper is Tjelmeland (1995).",
    "movement": "The paper is Huse et al. (2004). It tries fifteen rules for how the fish swim, of "
    "which rule 10 fits its surveys best.",
}


class SimulationChapter(ABC):
    """All that is said about a simulation. It is worked out once, for however many pages."""

    def __init__(
        self, simulation: Simulation, title: str, alerts: Iterable[str], sentences: Iterable[str]
    ) -> None:
        self.simulation, self.title, self.sentences = simulation, title, [*sentences]
        self.alerts = [*[SIMULATED] * simulation.notes.is_simulated, *alerts]

    @abstractmethod
    def findings(self) -> Sequence[Block]: ...

    @abstractmethod
    def assumptions(self) -> Iterable[str]: ...

    @cached_property
    def section(self) -> Section:
        blocks = [
            Block("", [*map(Alert, self.alerts), _SOURCES[self.simulation.kind]]),
            *self.findings(),
            Block("Assumptions", [Bullets([*self.assumptions()])]),
            simulation_provenance(self.simulation),
        ]
        return Section(self.title, blocks)
