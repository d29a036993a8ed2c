"""The report of a check."""

from pathlib import Path

from bayes_barents.checks.evaluation import Evaluation, is_held_out
from bayes_barents.reporting.checks.calibration import calibration_blocks
from bayes_barents.reporting.checks.hindcast import hindcast_blocks
from bayes_barents.reporting.checks.leave_out import leave_out_blocks
from bayes_barents.reporting.checks.residuals import residual_blocks
from bayes_barents.reporting.checks.retro import retro_blocks
from bayes_barents.reporting.checks.risk import risk_blocks
from bayes_barents.reporting.checks.sensitivity import sensitivity_blocks
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Bullets,
    Content,
    Section,
)
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.frame import alerts_of, changes_of, render_with_notes
from bayes_barents.reporting.sections.simulations.movement.held_out import held_out_blocks
from bayes_barents.specification.revisions import older_revision_caution


def alerts_for(result: Evaluation) -> list[str]:
    """A check on simulated data uses none of the fit's draws, and no observed values."""
    if result.kind in ("calibration", "risk"):
        return older_revision_caution(result.fit.model, result.fit.spec.revision)
    return alerts_of(result.fit)


def sentences_of(result: Evaluation) -> list[str]:
    verdict = {True: "Passed. ", False: "Not passed. ", None: ""}[result.passed]
    return [verdict + result.sentence, *changes_of(result.fit)]


def blocks_of(result: Evaluation) -> list[Block]:
    if is_held_out(result.kind, result.fit):
        return held_out_blocks(result)
    return _BLOCKS[result.kind](result)


def write_evaluation(result: Evaluation, path: Path) -> Path:
    fit = result.fit
    with drawing.house_style():
        blocks = blocks_of(result)
    opening: list[Content] = [*map(Alert, alerts_for(result)), Bullets(sentences_of(result))]
    record = f"The check is of the {fit.model} fit with the fingerprint {fit.fingerprint}."
    section = Section("Findings", [Block("", opening), *blocks, Block("", [record])])
    return render_with_notes(result.name, [(fit.data.name, fit.data.notes)], [section], path)


_BLOCKS = {
    "residuals": lambda result: residual_blocks(result, in_full=True),
    "leave-out": leave_out_blocks,
    "retro": retro_blocks,
    "hindcast": hindcast_blocks,
    "sensitivity": sensitivity_blocks,
    "calibration": calibration_blocks,
    "risk": risk_blocks,
}
