"""What the chapters of all kinds of simulation share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property

from bayes_barents.datasets.dataset import SIMULATED
from bayes_barents.reporting.document import Alert, Block, Bullets, Section
from bayes_barents.reporting.frame import simulation_provenance
from bayes_barents.simulation.result import Simulation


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
            Block("", [Alert(text) for text in self.alerts]),
            *self.findings(),
            Block("Assumptions", [Bullets([*self.assumptions()])]),
            simulation_provenance(self.simulation),
        ]
        return Section(self.title, blocks)
