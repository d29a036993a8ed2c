"""Whole jobs: fit, save, advise and report into a folder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import listing
from bayes_barents.inference.fitting import fit
from bayes_barents.inference.result import Fit, load_fit
from bayes_barents.reporting.advice_sheet import write_sheet
from bayes_barents.reporting.figures.drawing import house_style
from bayes_barents.reporting.page import write_report
from bayes_barents.reporting.sections.dispatch import fit_section, simulation_section
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.runtime.files import ensure_writable
from bayes_barents.runtime.folders import POSTERIOR_FILE, SIMULATION_FILE, refuse_folder_of_another
from bayes_barents.runtime.progress import stages
from bayes_barents.simulation.dispatch import simulate
from bayes_barents.simulation.result import Simulation, load_simulation

REPORT_FILE = "report.html"
# The kind of simulation that `run` makes from the fit in a folder, and saves under that name.
_SIMULATIONS = {"stock": "yield", "multispecies": "strategy", "movement_fit": "movement"}
_AT_ONCE = 2
_LONGEST = ("assessment", "movement", "predation")


class Results(NamedTuple):
    sections: Sequence[FitSection]
    simulated: Sequence[SimulationSection] = ()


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
    refuse_folder_of_another(out, "")
    analyses = {name: one for name, one in _ANALYSES.items() if everything or one.always}
    # The longest start first, so that the others' reports are written while those are sampled.
    in_turn = sorted(analyses.items(), key=lambda item: item[1].model not in _LONGEST)
    say(f"Fitting those of {listing(analyses)} that the data allow")
    with _in_background() as started:
        fitting = {
            folder: started(fit, model, data, options=options, seed=seed)
            for folder, (model, options, _) in in_turn
        }
        simulating = {
            kind: started(_simulated, kind, fitting[folder], seed)
            for folder, kind in _SIMULATIONS.items()
            if folder in fitting
        }
        published, skipped = {}, set()
        for folder in _as_finished(fitting):
            try:
                fitted = fitting[folder].result()
                # If this run is stopped, the last one's report must not stand over its fits.
                (out / REPORT_FILE).unlink(missing_ok=True)
                published[folder] = publish(fitted, out / folder)
                say(f"Fitted {folder}")
            except MissingTableError as error:
                if analyses[folder].model not in skipped:
                    say(f"Skipped. {error}")
                skipped.add(analyses[folder].model)
        sections = [published[folder] for folder in analyses if folder in published]
        if not sections:
            raise InputError(f"No model can be fitted to the data '{data.name}'.")
        simulated = []
        for kind, future in simulating.items():
            _first_finished({kind: future})
            if simulation := future.result():
                say(f"Simulated the {kind}")
                simulated.append(publish_simulation(simulation, out / kind))
    write_report(sections, out / REPORT_FILE, simulated)
    return Results(sections, simulated)


@contextmanager
def _in_background() -> Iterator[Callable[..., Future[Any]]]:
    """Building, compiling and reporting each keep only one core busy, so they overlap."""
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        yield lambda *call, **settings: pool.submit(copy_context().run, *call, **settings)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _as_finished(futures: Mapping[str, Future[Any]]) -> Iterator[str]:
    waiting = dict(futures)
    while waiting:
        del waiting[name := _first_finished(waiting)]
        yield name


def _first_finished(futures: Mapping[str, Future[Any]]) -> str:
    with stages(listing([*futures][:_AT_ONCE]), None) as bar:
        bar.begin("working")
        # Windows delivers Ctrl-C only between timed waits.
        while not (done := wait(futures.values(), 0.2, FIRST_COMPLETED).done):
            pass
    return next(name for name, future in futures.items() if future in done)


def _simulated(kind: str, fitting: Future[Fit], seed: int | None) -> Simulation | None:
    """The movement alone can do without a fit."""
    try:
        fitted = fitting.result()
    except MissingTableError:
        return simulate(kind, seed=seed) if kind == "movement" else None
    return simulate(kind, fits=fitted, seed=seed)


def publish(fitted: Fit, folder: Path) -> FitSection:
    """Save a fit, with its report and any advice. The fit comes first: it took longest to make."""
    # Compressing the file leaves a core free.
    with ThreadPoolExecutor(1) as pool:
        making = pool.submit(copy_context().run, _worked_out, fitted)
        fitted.save(folder)
    section = making.result()
    if section.advice:
        write_sheet(section, folder)
    write_report([section], folder / REPORT_FILE)
    return section


def _worked_out(fitted: Fit) -> FitSection:
    with house_style():
        section = fit_section(fitted)
        attrgetter("summary", "blocks")(section)  # which it then remembers
    return section


def publish_simulation(simulation: Simulation, folder: Path) -> SimulationSection:
    """Save a simulation with its report, and the report of the main fit that it made."""
    simulation.save(folder)
    section = simulation_section(simulation)
    write_report([], folder / REPORT_FILE, [section])
    for model in simulation.fits.keys() & {_ANALYSES[name].model for name in _SIMULATIONS}:
        write_report([fit_section(simulation.fits[model])], folder / model / REPORT_FILE)
    return section


def report_again(folder: Path) -> Results:
    """Rewrite the report of a saved fit or simulation, or of a run with one in each subfolder."""
    if (folder / SIMULATION_FILE).is_file() and not (folder / POSTERIOR_FILE).is_file():
        results = Results([], [simulation_section(load_simulation(folder))])
    else:
        sections = [
            fit_section(load_fit(path), name=path.parent.name) for path in _saved_fits(folder)
        ]
        fits, is_run = [c.fit for c in sections], not (folder / POSTERIOR_FILE).is_file()
        saved = sorted(folder.glob(f"*/{SIMULATION_FILE}"), reverse=True) if is_run else []
        results = Results(
            sections, [simulation_section(load_simulation(path), fits) for path in saved]
        )
    write_report(results.sections, folder / REPORT_FILE, results.simulated)
    return results


def _saved_fits(folder: Path) -> Sequence[Path]:
    if (folder / POSTERIOR_FILE).is_file():
        return [folder / POSTERIOR_FILE]
    found = {path.parent.name: path for path in sorted(folder.glob(f"*/{POSTERIOR_FILE}"))}
    if not found:
        raise InputError(f"{folder}: holds no {POSTERIOR_FILE}. Give the folder of a fit or a run.")
    return [found[name] for name in dict.fromkeys([*_ANALYSES, *found]) if name in found]
