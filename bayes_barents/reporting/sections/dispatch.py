"""The section of a fit by its model, and of a simulation by its kind."""

from collections.abc import Callable, Sequence

from bayes_barents.advice.rule import Advice
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.assessment import AssessmentSection
from bayes_barents.reporting.sections.models.captool import CaptoolSection
from bayes_barents.reporting.sections.models.cohort import CohortSection
from bayes_barents.reporting.sections.models.consumption import ConsumptionSection
from bayes_barents.reporting.sections.models.maturation import MaturationSection
from bayes_barents.reporting.sections.models.movement import MovementFitSection
from bayes_barents.reporting.sections.models.multispecies import MultispeciesSection
from bayes_barents.reporting.sections.models.predation import PredationSection
from bayes_barents.reporting.sections.models.recruitment import RecruitmentSection
from bayes_barents.reporting.sections.models.stock import StockSection
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.reporting.sections.simulations.harvest_rules import HarvestRulesSection
from bayes_barents.reporting.sections.simulations.movement import MovementSection
from bayes_barents.reporting.sections.simulations.strategy import StrategySection
from bayes_barents.reporting.sections.simulations.sustainable_yield import YieldSection
from bayes_barents.simulation.result import Simulation
from bayes_barents.specification.extensions import has_its_equations

_OF_FITS: dict[str, type[FitSection]] = {
    "assessment": AssessmentSection,
    "captool": CaptoolSection,
    "consumption": ConsumptionSection,
    "recruitment": RecruitmentSection,
    "cohort": CohortSection,
    "stock": StockSection,
    "maturation": MaturationSection,
    "predation": PredationSection,
    "multispecies": MultispeciesSection,
    "movement": MovementFitSection,
}
_OF_SIMULATIONS: dict[str, Callable[[Simulation, Sequence[Fit]], SimulationSection]] = {
    "yield": YieldSection,
    "strategy": StrategySection,
    "movement": MovementSection,
}


def fit_section(fit: Fit, advice: Advice | None = None, name: str = "") -> FitSection:
    """A model's own figures run its equations again, so they need those that it was fitted with."""
    kind = _OF_FITS.get(fit.model, FitSection) if has_its_equations(fit.spec) else FitSection
    return kind(fit, advice, name)


def simulation_section(simulation: Simulation, beside: Sequence[Fit] = ()) -> SimulationSection:
    """`beside` are the fits that share its report."""
    if simulation.record.get("operating_model") == "assessment":
        return HarvestRulesSection(simulation)
    return _OF_SIMULATIONS[simulation.kind](simulation, beside)
