"""What every page about a fit or a simulation starts and ends with."""

from collections.abc import Sequence
from pathlib import Path

from bayes_barents.checks.survival import check_survival
from bayes_barents.datasets.dataset import SIMULATED, Notes
from bayes_barents.formatting import counted
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Block, Caution, Section, Table
from bayes_barents.reporting.doubts import doubts_of
from bayes_barents.reporting.html.rendering import render
from bayes_barents.reporting.sections.data import data_section
from bayes_barents.simulation.result import Simulation
from bayes_barents.specification.extensions import extension_caution
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import departures
from bayes_barents.specification.revisions import older_revision_caution
from bayes_barents.specification.usage import unused_sentence


def alerts_of(fit: Fit) -> list[str]:
    """What must be read before any of the fit's figures."""
    definition = definition_of(fit.spec)
    cautions = [
        *[SIMULATED] * fit.data.notes.is_simulated,
        *doubts_of(fit),
        *older_revision_caution(fit.model, fit.spec.revision),
        *extension_caution(fit.spec),
        *definition.cautions(fit.data, fit.spec),
    ]
    if not fit.converged:
        verdict = "Its figures cannot be trusted, and it gives no advice."
        return [f"NOT CONVERGED: {definition.title}. {verdict}", *cautions]
    survival = check_survival(fit)
    return [*cautions, *([survival.sentence] if survival and not survival.passed else [])]


def changes_of(fit: Fit) -> list[str]:
    changes = departures(fit.spec, fit.unused)
    return [
        *[f"This {fit.model} fit departs from the default: {'; '.join(changes)}."] * bool(changes),
        *unused_sentence(fit.spec, fit.unused),
    ]


def simulation_provenance(simulation: Simulation) -> Block:
    record = simulation.record
    options = ", ".join(f"{name} = {value}" for name, value in record["options"].items())
    fits = (
        (
            f"Fit for {fit['use']}",
            f"{fit['model']} on {fit['data']}; fingerprint {fit['fingerprint']}; "
            f"{'converged' if fit['converged'] else 'NOT converged'}. "
            "bayes-barents report on its folder gives its checks.",
        )
        for fit in record["fits"]
    )
    facts = [("Simulated", f"{record['created']}; seed {record['seed']}"), ("Options", options)]
    return Block("Provenance", [Table(["Item", "Record"], "tt", [*facts, *fits])])


def render_with_notes(
    title: str, origins: Sequence[tuple[str, Notes]], sections: Sequence[Section], path: Path
) -> Path:
    """The page, which ends in what is known of the data, and starts by pointing to any warnings."""
    of_each = [notes for _, notes in origins]
    notes = Notes(
        [*dict.fromkeys(warning for one in of_each for warning in one.warnings)],
        [*dict.fromkeys(tuple(repair) for one in of_each for repair in one.repairs)],
        [*dict.fromkeys(credit for one in of_each for credit in one.credits)],
    )
    if notes.warnings:
        pointer = f"The data have {counted(len(notes.warnings), 'warning')}; see the last section."
        sections[0].blocks.insert(0, Block("", [Caution(pointer)]))
    data = "; ".join(dict.fromkeys(name for name, _ in origins))
    return render(title, data, [*sections, *filter(None, [data_section(notes)])], path)
