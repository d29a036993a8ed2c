"""The advice on one page, in the order of ICES's sheets."""

import re
from pathlib import Path

from bayes_barents.advice.rule import Advice
from bayes_barents.advice.standard_graphs import standard_graphs
from bayes_barents.errors import InputError, require_kind
from bayes_barents.formatting import counted
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Alert, Block, Bullets, Section
from bayes_barents.reporting.figures.drawing import house_style
from bayes_barents.reporting.frame import changes_of
from bayes_barents.reporting.html.rendering import render
from bayes_barents.reporting.sections.advice import advice_sentence, options_table
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.runtime.files import StrPath, write_bytes
from bayes_barents.runtime.folders import claimed

_RECENT_YEARS = 3


def write_advice(fit: Fit, advice: Advice, folder: StrPath, *, contact: str = "") -> Path:
    """Write advice.csv and the sheet advice.html. An assessment also gets advice.xml, for ICES.

    Parameters
    ----------
    fit, advice
        A fit, and advice that was made from it.
    folder
        Where the files go.
    contact
        The contact person that advice.xml names.

    Returns
    -------
    pathlib.Path
        That of the sheet.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> fit = bb.fit("consumption")
    >>> bb.write_advice(fit, bb.advise(fit), "out/advice").name
    'advice.html'
    """
    require_kind(fit, Fit, "The sheet needs a Fit, from `fit` or `load_fit`")
    require_kind(advice, Advice, "The sheet needs an Advice, from `advise`")
    if advice.fingerprint != fit.fingerprint:
        raise InputError("This advice was made from another fit.")
    with claimed(Path(folder)):
        return _write(fit, advice, Path(folder), contact)


def _write(fit: Fit, advice: Advice, folder: Path, contact: str) -> Path:
    if fit.model == "assessment":
        write_bytes(folder / "advice.xml", standard_graphs(fit, advice, contact))
    advice.save(folder)
    section = fit_section(fit, advice)
    with house_style():
        figure = section.sheet_figure(advice)
    blocks = [
        Block("", [*map(Alert, section.alerts), Bullets([advice_sentence(advice)])]),
        Block("Stock development and outlook", [figure]),
        Block("Catch scenarios", [options_table(advice)]),
        Block("Basis of the advice", [Bullets([*section.basis(advice), *_record(fit, advice)])]),
    ]
    title, sections = f"Catch advice for {advice.year}", [Section("Fishing opportunities", blocks)]
    return render(title, fit.data.name, sections, folder / "advice.html", is_sheet=True)


def _record(fit: Fit, advice: Advice) -> list[str]:
    """Only warnings about the latest years are quoted, as the advice rests most on those."""
    warned = len(fit.data.notes.warnings)
    recent = "|".join(str(advice.year - back) for back in range(_RECENT_YEARS))
    return [
        *(f"Warning: {w}" for w in fit.data.notes.warnings if re.search(rf"\b({recent})\b", w)),
        *changes_of(fit),
        f"From the {fit.model} fit with the fingerprint {fit.fingerprint}. Its report has the "
        "checks, priors and sources"
        + (f", and the {counted(warned, 'warning')} about the data." if warned else "."),
    ]
