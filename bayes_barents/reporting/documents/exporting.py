"""`export`: the figures, the workbook and the chapter of one fit."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bayes_barents.advice.rule import Advice
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.datasets.dataset import SIMULATED, mark_if_simulated
from bayes_barents.errors import InputError, require_kind
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.documents.chapter import chapter_of, report_of
from bayes_barents.reporting.documents.sheets import sheets_of
from bayes_barents.reporting.documents.word import as_docx
from bayes_barents.reporting.documents.workbook import as_xlsx
from bayes_barents.reporting.figures.drawing import RED, keeping_figures
from bayes_barents.reporting.figures.naming import Plot, named
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.reporting.sections.models.assessment import AssessmentSection
from bayes_barents.runtime.files import StrPath, as_csv, write_bytes
from bayes_barents.runtime.folders import claimed, supersede

CHAPTER_FILE, WORKBOOK_FILE, FIGURES = "chapter.docx", "tables.xlsx", "figures"
_DOTS_AN_INCH = 200


def export(
    fit: Fit, folder: StrPath, *, checks: Sequence[Evaluation] = (), advice: Advice | None = None
) -> Path:
    """Write chapter.docx, tables.xlsx, and each of the chapter's figures as PNG and PDF.

    An earlier export in that folder, which you may have edited, moves to superseded/.

    Parameters
    ----------
    fit
        A converged fit.
    folder
        Where the files go.
    checks
        Results of `check` on this fit, to go into the chapter and the workbook.
    advice
        By default it is that of the usual rule.

    Returns
    -------
    pathlib.Path
        That of the chapter.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.export(bb.fit("consumption"), "out/export").name
    'chapter.docx'
    """
    require_kind(fit, Fit, "An export needs a Fit, from `fit` or `load_fit`")
    require_kind(checks, (list, tuple), "Give the checks as a list of results of `check`")
    for one in checks:
        require_kind(one, Evaluation, "Give the checks as a list of results of `check`")
    if advice is not None:
        require_kind(advice, Advice, "The advice is an Advice, from `advise`")
    made_from = [
        *(one.fit.fingerprint for one in checks),
        *([advice.fingerprint] if advice else []),
    ]
    if {*made_from} - {fit.fingerprint}:
        raise InputError("A check or the advice was made from another fit.")
    fit.require_converged("it cannot be exported")
    folder, is_simulated = Path(folder), fit.data.notes.is_simulated
    with claimed(folder), keeping_figures():
        section = fit_section(fit, advice)
        is_assessment = isinstance(section, AssessmentSection)
        # The assessment's chapter has its residuals in any case.
        shown = [one for one in checks if one.kind != "residuals"]
        sections = (chapter_of if is_assessment else report_of)(section, shown)
        plots: dict[str, Plot] = {}
        for block in (block for one in sections for block in one.blocks):
            kind = next((f"{one.kind}_" for one in shown if one.name == block.title), "")
            plots |= named(block.contents, kind, taken=plots)
        files, pictures = {}, {}
        for name, plot in plots.items():
            if is_simulated:
                plot.figure.text(0.995, 0.008, "Simulated data", ha="right", size=6.5, color=RED)
            files[f"{name}.png"] = pictures[id(plot.figure)] = _saved(plot.figure, "png")
            files[f"{name}.pdf"] = _saved(plot.figure, "pdf")
        captions = [(name, plot.caption, plot.alt_text) for name, plot in plots.items()]
        files["captions.csv"] = as_csv(
            pd.DataFrame(captions, columns=["name", "caption", "alt_text"])
        )
        year = f": advice for {section.advice.year}" if section.advice else ""
        chapter = as_docx(f"Barents Sea capelin{year}", sections, pictures)
        marks = [*[SIMULATED] * is_simulated, *filter(None, [fit.approximation])]
        workbook = as_xlsx(sheets_of(section, checks), marks)
        supersede(folder / CHAPTER_FILE, chapter, (WORKBOOK_FILE, FIGURES))
        write_bytes(folder / WORKBOOK_FILE, workbook)
        for name, content in files.items():
            write_bytes(folder / FIGURES / name, content)
        mark_if_simulated(folder, is_simulated)
    return folder / CHAPTER_FILE


def _saved(figure: Any, kind: str) -> bytes:
    quickly = {"pil_kwargs": {"compress_level": 3}} if kind == "png" else {}
    figure.savefig(content := io.BytesIO(), format=kind, dpi=_DOTS_AN_INCH, **quickly)
    return content.getvalue()
