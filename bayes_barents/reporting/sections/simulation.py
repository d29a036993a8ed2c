"""What the sections of all kinds of simulation share."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property

from bayes_barents.datasets.dataset import SIMULATED
from bayes_barents.reporting.document import Alert, Block, Bullets
from bayes_barents.reporting.frame import simulation_provenance
from bayes_barents.reporting.sections.base import ResultSection
from bayes_barents.simulation.result import Simulation

_SOURCES = {
    "yield": "The paper is Hamre and Tjelmeland (1982).",
    "strategy": "The paper is Tjelmeland (1995).",
    "movement": "The paper is Huse et al. (2004). It tries fifteen rules for how the fish swim, of "
    "which rule 10 fits its surveys best.",
}


class SimulationSection(ResultSection):
    def __init__(
        self, simulation: Simulation, title: str, alerts: Iterable[str], results: Iterable[str]
    ) -> None:
        self.simulation, self.title, self._results = simulation, title, [*results]
        self.alerts = [*[SIMULATED] * simulation.notes.is_simulated, *alerts]

    @cached_property
    def summary(self) -> list[str]:
        return self._results

    def source(self) -> str:
        return _SOURCES[self.simulation.kind]

    @abstractmethod
    def findings(self) -> Sequence[Block]: ...

    @abstractmethod
    def assumptions(self) -> Iterable[str]: ...

    @cached_property
    def blocks(self) -> list[Block]:
        return [
            Block("", [*map(Alert, self.alerts), self.source()]),
            *self.findings(),
            Block("Assumptions", [Bullets([*self.assumptions()])]),
            simulation_provenance(self.simulation),
        ]
