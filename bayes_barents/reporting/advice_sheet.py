"""The advice on one page, in the order of ICES's sheets."""

import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path

import pandas as pd

from bayes_barents.advice.basis import Basis
from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.advice.standard_graphs import Submission, standard_graphs
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.retrospective import retro_record
from bayes_barents.errors import InputError, require_kind
from bayes_barents.formatting import counted, listing, percent, signed
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Alert, Block, Bullets, Section
from bayes_barents.reporting.figures.drawing import house_style
from bayes_barents.reporting.html.rendering import render
from bayes_barents.reporting.plain_words import (
    each_plain,
    in_words,
    plain_warning,
    sentences,
)
from bayes_barents.reporting.sections.advice import advice_sentence, options_table
from bayes_barents.reporting.sections.basis import basis_table, costs_sentence
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.runtime.files import StrPath, write_bytes, write_csv
from bayes_barents.runtime.folders import claimed
from bayes_barents.specification.resolving import departures

_RECENT_YEARS = 3
_TERMS = (
    "kt is thousand tonnes, and TAC the total allowable catch. The escapement is the spawning "
    "stock that the rule is to leave. A CV is a relative error, and Monte Carlo error is the noise "
    "of the simulation."
)


def write_advice(
    fit: Fit,
    advice: Advice,
    folder: StrPath,
    *,
    contact: str = "",
    model_name: str = "",
    recruitment_age: int = 2,
    retro: Evaluation | None = None,
) -> Path:
    """Write advice.csv, uncertainty.csv and the sheet advice.html.

    An assessment also gets advice.xml, for ICES.

    Parameters
    ----------
    fit, advice
        A fit, and advice that was made from it.
    folder
        Where the files go.
    contact, model_name
        The contact person that advice.xml names, and the model's name in ICES's vocabulary.
    recruitment_age
        The age of the recruits in advice.xml: 1 or 2.
    retro
        The result of `check("retro", fit)`. ICES requires its record in advice.xml.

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
    if retro is not None and getattr(retro, "kind", "") != "retro":
        raise InputError('Give as retro the result of check("retro", fit).')
    record = retro_record(retro.table, fit, recruitment_age) if retro else None
    submission = Submission(contact, model_name, recruitment_age, record)
    return write_sheet(fit_section(fit, advice), Path(folder), submission)


def write_sheet(section: FitSection, folder: Path, submission: Submission | None = None) -> Path:
    """`write_advice` from a section that has advice."""
    fit, advice, winter = section.fit, section.advice, section.winter
    assert advice
    assert winter
    xml = None
    if fit.model == "assessment":
        xml = standard_graphs(fit, advice, submission or Submission())
    elif submission and submission._replace(contact="") != Submission():
        raise InputError("Only an assessment has an advice.xml, which those settings are for.")
    with house_style():
        blocks = _blocks(section, advice, winter)
    with claimed(folder):
        if xml:
            write_bytes(folder / "advice.xml", xml)
        advice.save(folder)
        if winter.costs is not None:
            write_csv(folder / "uncertainty.csv", winter.costs)
        title = f"Catch advice for {advice.year}"
        sections = [Section("Fishing opportunities", blocks)]
        today = date.today()
        issued = f"{today.day} {today:%B %Y}"
        return render(title, in_words(fit.data.name), sections, folder / "advice.html", issued)


def _blocks(section: FitSection, advice: Advice, winter: Basis) -> list[Block]:
    last = _last_official(section.fit, advice)
    below = percent(advice.table.p_below_blim[0], 1)
    opening = [
        advice_sentence(advice),
        f"With {'that' if advice.catch_kt else 'no'} catch, the risk that the spawning stock falls "
        f"below its limit B_lim, of {B_LIM_KT} kt, is {below}. {_change(advice, last)}",
        *section.beside_advice(),
    ]
    # An alert need not be said again.
    alerted = " ".join(section.alerts)
    assumed = [
        " ".join(one for one in sentences(text) if one not in alerted)
        for text in section.basis(advice)
    ]
    notes = [
        *costs_sentence(winter, section.doubts()),
        *assumed,
        *_record(section.fit, advice, alerted),
    ]
    notes.append(_TERMS)
    return [
        Block("", [*map(Alert, each_plain(section.alerts)), Bullets(each_plain(opening))]),
        Block("Stock development and outlook", [section.sheet_figure(advice)]),
        Block(
            "Catch scenarios",
            [options_table(advice, {f"{advice.year - 1} {name}": kt for name, kt in last.items()})],
        ),
        Block("Basis of the advice", [basis_table(section.bases()), Bullets(each_plain(notes))]),
    ]


def _last_official(fit: Fit, advice: Advice) -> dict[str, float]:
    """Last year's advice and TAC, as far as the data have them. If equal, they are one entry."""
    rows = fit.data.rows("official_advice").reindex(columns=["year", "advice_kt", "tac_kt"])
    last = rows[rows.year == advice.year - 1].max()
    if last.advice_kt == last.tac_kt:
        return {"advice and TAC": last.advice_kt}
    both = {"advice": last.advice_kt, "TAC": last.tac_kt}
    return {name: kt for name, kt in both.items() if pd.notna(kt)}


def _change(advice: Advice, last: Mapping[str, float]) -> str:
    if not last:
        return f"The data do not have the official advice or TAC for {advice.year - 1}."
    changes = (
        f"{signed(advice.catch_kt - kt, 0)} kt from the official {name} for {advice.year - 1} "
        f"({kt:,g} kt)"
        for name, kt in last.items()
    )
    return f"The change is {listing(changes)}."


def _record(fit: Fit, advice: Advice, alerted: str) -> list[str]:
    """Only warnings about the latest years are quoted, as the advice rests most on those."""
    warnings = fit.data.notes.warnings
    # A rerun of a past year has an alert of its own.
    changes = departures(fit.spec, [*fit.unused, "options.last_year", "options.coming_cod"])
    recent = "|".join(str(advice.year - back) for back in range(_RECENT_YEARS + 1))
    unsaid = (one for one in warnings if one.partition("): ")[2] not in alerted or "): " not in one)
    return [
        *(
            plain_warning(one, fit.data.sources)
            for one in unsaid
            if re.search(rf"\b({recent})\b", one)
        ),
        *[f"These settings are not the default ones: {'; '.join(changes)}."] * bool(changes),
        f"The full report of this fit (fingerprint {fit.fingerprint}) has its checks, priors and "
        "sources"
        + (f", and {counted(len(warnings), 'warning')} on the data." if warnings else "."),
    ]
