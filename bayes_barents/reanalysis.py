"""Whole jobs: fit, save, advise and report into a folder."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.files import ensure_writable
from bayes_barents.inference.fitting import fit
from bayes_barents.inference.result import POSTERIOR_FILE, Fit, load_fit
from bayes_barents.reporting.advice_sheet import write_advice
from bayes_barents.reporting.chapter import Chapter
from bayes_barents.reporting.page import write_report
from bayes_barents.reporting.simulations import SimulationChapter, chapter_of
from bayes_barents.simulation.dispatch import simulate
from bayes_barents.simulation.result import SIMULATION_FILE, Simulation, load_simulation

REPORT_FILE = "report.html"
# The kind of simulation that `run` makes from a model's fit, and saves under that name.
_SIMULATIONS = {"stock": "yield", "multispecies": "strategy"}


class Results(NamedTuple):
    chapters: Sequence[Chapter]
    simulated: Sequence[SimulationChapter] = ()


class _Analysis(NamedTuple):
    model: str
    options: dict[str, Any]
    always: bool = True


# By folder, in the order of the report.
_ANALYSES = {
    "assessment": _Analysis("assessment", {}),
    "consumption": _Analysis("consumption", {}),
    "recruitment": _Analysis("recruitment", {}),
    "recruitment_ricker": _Analysis("recruitment", {"curve": "ricker"}, always=False),
    "recruitment_lognormal": _Analysis("recruitment", {"likelihood": "lognormal"}, always=False),
    "recruitment_ricker_lognormal": _Analysis(
        "recruitment", {"curve": "ricker", "likelihood": "lognormal"}, always=False
    ),
    "cohort": _Analysis("cohort", {}),
    "stock": _Analysis("stock", {}),
    "maturation": _Analysis("maturation", {}),
    "predation": _Analysis("predation", {}),
    "predation_t": _Analysis("predation", {"likelihood": "t"}, always=False),
    "multispecies": _Analysis("multispecies", {}, always=False),
    "movement_fit": _Analysis("movement", {}, always=False),
}


def run(
    data: Dataset, out: Path, everything: bool, seed: int | None, say: Callable[[str], None]
) -> Results:
    """Fit each model that the data have the tables for, and report on them together."""
    ensure_writable(out)
    chapters: list[Chapter] = []
    skipped: dict[str, str] = {}
    for folder, analysis in _ANALYSES.items():
        if not (everything or analysis.always) or analysis.model in skipped:
            continue
        say(f"Fitting {folder}")
        try:
            fitted = fit(analysis.model, data, options=analysis.options, seed=seed)
        except MissingTableError as error:
            skipped[analysis.model] = str(error)
            say(f"Skipped. {error}")
        else:
            chapters.append(publish(fitted, out / folder))
    if not chapters:
        raise InputError(f"No model can be fitted to the data '{data.name}'.")
    simulated = []
    for fitted in (chapter.fit for chapter in chapters):
        if kind := _SIMULATIONS.get(fitted.model):
            say(f"Simulating the {kind}")
            simulated.append(publish_simulation(simulate(kind, fits=fitted), out / kind))
    if everything:
        say("Simulating the movement")
        fits = [chapter.fit for chapter in chapters if chapter.fit.model == "movement"]
        moved = simulate("movement", fits=fits, seed=seed)
        simulated.append(publish_simulation(moved, out / "movement"))
    write_report(chapters, out / REPORT_FILE, simulated)
    return Results(chapters, simulated)


def publish(fitted: Fit, folder: Path) -> Chapter:
    """Save a fit, with its report and any advice. The fit comes first: it took longest to make."""
    fitted.save(folder)
    chapter = Chapter(fitted)
    if chapter.advice:
        write_advice(fitted, chapter.advice, folder)
    write_report([chapter], folder / REPORT_FILE)
    return chapter


def publish_simulation(simulation: Simulation, folder: Path) -> SimulationChapter:
    """Save a simulation with its report, and the report of the main fit that it made."""
    simulation.save(folder)
    chapter = chapter_of(simulation)
    write_report([], folder / REPORT_FILE, [chapter])
    for model in simulation.fits.keys() & {*_SIMULATIONS, "movement"}:
        write_report([Chapter(simulation.fits[model])], folder / model / REPORT_FILE)
    return chapter


def report_again(folder: Path) -> Results:
    """Rewrite the report of a saved fit or simulation, or of a run with one in each subfolder."""
    if (folder / SIMULATION_FILE).is_file() and not (folder / POSTERIOR_FILE).is_file():
        results = Results([], [chapter_of(load_simulation(folder))])
    else:
        chapters = [Chapter(load_fit(path), name=path.parent.name) for path in _saved_fits(folder)]
        fits, is_run = [c.fit for c in chapters], not (folder / POSTERIOR_FILE).is_file()
        saved = sorted(folder.glob(f"*/{SIMULATION_FILE}"), reverse=True) if is_run else []
        results = Results(chapters, [chapter_of(load_simulation(path), fits) for path in saved])
    write_report(results.chapters, folder / REPORT_FILE, results.simulated)
    return results


def _saved_fits(folder: Path) -> Sequence[Path]:
    if (folder / POSTERIOR_FILE).is_file():
        return [folder / POSTERIOR_FILE]
    found = {path.parent.name: path for path in sorted(folder.glob(f"*/{POSTERIOR_FILE}"))}
    if not found:
        raise InputError(f"{folder}: holds no {POSTERIOR_FILE}. Give the folder of a fit or a run.")
    return [found[name] for name in dict.fromkeys([*_ANALYSES, *found]) if name in found]
