"""Bayesian models of Barents Sea capelin and cod, with catch advice."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bayes_barents import models as _models  # noqa: F401  (which enters them in the registry)
from bayes_barents.errors import DataWarning, InputError, NotConvergedError, UnusedWarning
from bayes_barents.runtime.garbage import collecting_seldom
from bayes_barents.runtime.moved import keep_released_paths
from bayes_barents.runtime.sources import watch_for_patches
from bayes_barents.version import __version__

if TYPE_CHECKING:
    from bayes_barents.advice.bridge import Bridge, bridge
    from bayes_barents.advice.projection import project
    from bayes_barents.advice.rule import Advice, advise
    from bayes_barents.advice.uncertainty import uncertainty_costs
    from bayes_barents.checks.dispatch import check
    from bayes_barents.checks.evaluation import Evaluation
    from bayes_barents.checks.loo import compare
    from bayes_barents.datasets.dataset import Dataset
    from bayes_barents.datasets.export import export_data
    from bayes_barents.datasets.inspection import DataCheck
    from bayes_barents.datasets.loading import check_data, load_data
    from bayes_barents.datasets.papers import paper_table
    from bayes_barents.formatting import estimate
    from bayes_barents.inference.building import build
    from bayes_barents.inference.fitting import fit
    from bayes_barents.inference.result import Fit, load_fit
    from bayes_barents.reporting.advice_sheet import write_advice
    from bayes_barents.reporting.documents.exporting import export
    from bayes_barents.reporting.figures.naming import Plot
    from bayes_barents.reporting.page import report
    from bayes_barents.reporting.plotting import plot, plots
    from bayes_barents.runtime.replacing import replace_equations
    from bayes_barents.runtime.running import workers
    from bayes_barents.simulation.dispatch import simulate
    from bayes_barents.simulation.replay import replay
    from bayes_barents.simulation.result import Simulation, load_simulation
    from bayes_barents.simulation.standard_run import standard_run
    from bayes_barents.simulation.strategy.procedure import Outlook
    from bayes_barents.specification.users_models import register_model

keep_released_paths()
watch_for_patches()

__all__ = [
    "Advice",
    "Bridge",
    "DataCheck",
    "DataWarning",
    "Dataset",
    "Evaluation",
    "Fit",
    "InputError",
    "NotConvergedError",
    "Outlook",
    "Plot",
    "Simulation",
    "UnusedWarning",
    "__version__",
    "advise",
    "bridge",
    "build",
    "check",
    "check_data",
    "compare",
    "estimate",
    "export",
    "export_data",
    "fit",
    "load_data",
    "load_fit",
    "load_simulation",
    "paper_table",
    "plot",
    "plots",
    "project",
    "register_model",
    "replace_equations",
    "replay",
    "report",
    "simulate",
    "standard_run",
    "uncertainty_costs",
    "workers",
    "write_advice",
]

# Imported on first use: JAX and PyMC take seconds to load, and `--help` needs neither.
_HOMES = {
    "Advice": "advice.rule",
    "Bridge": "advice.bridge",
    "DataCheck": "datasets.inspection",
    "Dataset": "datasets.dataset",
    "Evaluation": "checks.evaluation",
    "Fit": "inference.result",
    "Outlook": "simulation.strategy.procedure",
    "Plot": "reporting.figures.naming",
    "Simulation": "simulation.result",
    "advise": "advice.rule",
    "bridge": "advice.bridge",
    "build": "inference.building",
    "check": "checks.dispatch",
    "check_data": "datasets.loading",
    "compare": "checks.loo",
    "estimate": "formatting",
    "export": "reporting.documents.exporting",
    "export_data": "datasets.export",
    "fit": "inference.fitting",
    "load_data": "datasets.loading",
    "load_fit": "inference.result",
    "load_simulation": "simulation.result",
    "paper_table": "datasets.papers",
    "plot": "reporting.plotting",
    "plots": "reporting.plotting",
    "project": "advice.projection",
    "register_model": "specification.users_models",
    "replace_equations": "runtime.replacing",
    "replay": "simulation.replay",
    "standard_run": "simulation.standard_run",
    "report": "reporting.page",
    "simulate": "simulation.dispatch",
    "uncertainty_costs": "advice.uncertainty",
    "workers": "runtime.running",
    "write_advice": "reporting.advice_sheet",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with collecting_seldom():
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
