"""The section of a fit by its model, and of a simulation by its kind."""

from collections.abc import Sequence

from bayes_barents.advice.rule import Advice
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.runtime.deferred import deferred
from bayes_barents.simulation.result import Simulation
from bayes_barents.specification.extensions import has_its_equations

# Each is imported with its model, so only when it is needed.
_OF_FITS = {
    model: deferred(f"{__package__}.models.{model}", section)
    for model, section in {
        "assessment": "AssessmentSection",
        "captool": "CaptoolSection",
        "consumption": "ConsumptionSection",
        "recruitment": "RecruitmentSection",
        "cohort": "CohortSection",
        "stock": "StockSection",
        "maturation": "MaturationSection",
        "predation": "PredationSection",
        "multispecies": "MultispeciesSection",
        "movement": "MovementFitSection",
    }.items()
}
_OF_SIMULATIONS = {
    "yield": deferred(f"{__package__}.simulations.sustainable_yield", "YieldSection"),
    "strategy": deferred(f"{__package__}.simulations.strategy", "StrategySection"),
    "movement": deferred(f"{__package__}.simulations.movement", "MovementSection"),
}
_of_harvest_rules = deferred(f"{__package__}.simulations.harvest_rules", "HarvestRulesSection")


def fit_section(fit: Fit, advice: Advice | None = None, name: str = "") -> FitSection:
    """A model's own figures run its equations again, so they need those that it was fitted with."""
    kind = _OF_FITS.get(fit.model, FitSection) if has_its_equations(fit.spec) else FitSection
    return kind(fit, advice, name)


def simulation_section(simulation: Simulation, beside: Sequence[Fit] = ()) -> SimulationSection:
    """`beside` are the fits that share its report."""
    if simulation.record.get("operating_model") == "assessment":
        return _of_harvest_rules(simulation)
    return _OF_SIMULATIONS[simulation.kind](simulation, beside)
