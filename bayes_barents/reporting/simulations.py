"""A simulation's part of a report, by its kind."""

from collections.abc import Callable, Sequence

from bayes_barents.inference.result import Fit
from bayes_barents.reporting.movement import MovementChapter
from bayes_barents.reporting.simulation_chapter import SimulationChapter
from bayes_barents.reporting.strategy import StrategyChapter
from bayes_barents.reporting.sustainable_yield import YieldChapter
from bayes_barents.simulation.result import Simulation

_CHAPTERS: dict[str, Callable[[Simulation, Sequence[Fit]], SimulationChapter]] = {
    "yield": YieldChapter,
    "strategy": StrategyChapter,
    "movement": MovementChapter,
}


def chapter_of(simulation: Simulation, beside: Sequence[Fit] = ()) -> SimulationChapter:
    """`beside` are the fits that share its report."""
    return _CHAPTERS[simulation.kind](simulation, beside)
