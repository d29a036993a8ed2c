"""`report`: fits as one self-contained HTML file."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from bayes_barents.advice.comparison import Comparison
from bayes_barents.advice.rule import Advice
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.loo import comparable
from bayes_barents.errors import InputError, Notice, require_kind
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.checks.page import write_evaluation
from bayes_barents.reporting.comparison import write_comparison
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Bullets,
    Content,
    Section,
)
from bayes_barents.reporting.figures.drawing import house_style
from bayes_barents.reporting.frame import render_with_notes
from bayes_barents.reporting.sections.advice import options_block
from bayes_barents.reporting.sections.dispatch import fit_section, simulation_section
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.fit_checks import comparison_blocks
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.reporting.side_by_side import side_by_side
from bayes_barents.reporting.summary import (
    alerts,
    first_of_each_model,
    gives_way,
    interval_note,
    named,
    summarised,
    summary_by_title,
)
from bayes_barents.runtime.files import StrPath
from bayes_barents.simulation.result import Simulation
from bayes_barents.specification.registry import definition_of


def report(
    fits: Fit | Simulation | Evaluation | Sequence[Fit | Simulation] | Mapping[str, Fit],
    path: StrPath,
    *,
    advice: Advice | None = None,
) -> Path:
    """Write a report as one self-contained HTML file.

    Parameters
    ----------
    fits
        A fit, a simulation, a list of those, or a check. Fits of one model to the same observations
        are ranked by LOO. Two or more fits by label, as `{"label": fit, ...}`, give the report of
        the command `compare`.
    path
        The file to write.
    advice
        Advice from one of the fits. Any other fit that forecasts gets that of the default rule.
        Fits by label all get the escapement and risk of this advice.

    Returns
    -------
    pathlib.Path
        That file.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.report(bb.fit("recruitment"), "report.html").exists()
    True
    """
    if Path(path).suffix.lower() != ".html":
        message = f"{path}: a report is always HTML. End its name in .html."
        warnings.warn(message, Notice, stacklevel=2)
    if isinstance(fits, Evaluation):
        return write_evaluation(fits, Path(path))
    if advice is not None:
        require_kind(advice, Advice, "The report's advice is an Advice, from `advise`")
    if isinstance(fits, Mapping) and len(fits) > 1:
        rule = (advice.escapement, advice.risk) if advice else ()
        return write_comparison(Comparison(fits, *rule), Path(path))
    fits = [*fits.values()] if isinstance(fits, Mapping) else fits
    given = list(fits) if isinstance(fits, Iterable) else [fits]
    for one in given:
        require_kind(one, (Fit, Simulation), "A report needs a Fit, from `fit` or `load_fit`")
    if not given:
        raise InputError("There is no fit to report.")
    chosen = [one for one in given if isinstance(one, Fit)]
    if advice and all(fit.fingerprint != advice.fingerprint for fit in chosen):
        raise InputError("This advice was made from a fit that is not among those to report.")
    sections = [
        fit_section(fit, advice if advice and advice.fingerprint == fit.fingerprint else None)
        for fit in chosen
    ]
    simulated = [simulation_section(one, chosen) for one in given if isinstance(one, Simulation)]
    return write_report(sections, Path(path), simulated)


def write_report(
    sections: Sequence[FitSection], path: Path, simulated: Sequence[SimulationSection] = ()
) -> Path:
    with house_style():
        opening: list[Content] = [Alert(text) for text in alerts(sections, simulated)]
        findings = summary_by_title(sections, simulated)
        opening += [Bullets(findings.pop("")), interval_note(simulated)]
        if sections and (figure := sections[0].figure):
            opening.append(figure._replace(caption=named(sections[0], sections, figure.caption)))
        options = [
            block._replace(title=named(section, sections, block.title))
            for section in summarised(sections)
            for block in ([options_block(section.advice)] if section.advice else [])
            if not gives_way(section, sections)
        ]
        others = [Block(title, [Bullets(texts)]) for title, texts in findings.items()]
        parts = [Section("Summary", [Block("", opening), *options, *others])]
        parts += side_by_side([section.fit for section in sections])
        parts += [Section(named(c, sections, c.title), _blocks(c, sections)) for c in sections]
        parts += [Section(one.title, one.blocks) for one in simulated]
        parts += _comparisons(sections)
    titles = [*(c.title for c in sections), *(c.title for c in simulated)]
    origins = [(c.fit.data.name, c.fit.data.notes) for c in sections]
    origins += [(c.simulation.record["data"], c.simulation.notes) for c in simulated]
    return render_with_notes(titles[0] if len(titles) == 1 else "Reanalysis", origins, parts, path)


def _blocks(section: FitSection, sections: Sequence[FitSection]) -> list[Block]:
    """The summary has the first section's figure, and any other has its own, below its alerts."""
    blocks = list(section.blocks)
    if section is not sections[0] and section.figure:
        blocks.insert(bool(section.alerts), Block("", [section.figure]))
    if gives_way(section, sections):
        aside = "These figures are for comparison. Those in the summary are the assessment's."
        own = [Block("", [aside, Bullets(section.summary)])]
        own += [options_block(section.advice)] if section.advice else []
        blocks[bool(section.alerts) : bool(section.alerts)] = own
    return blocks


def _comparisons(sections: Sequence[FitSection]) -> list[Section]:
    converged = [section for section in sections if section.fit.converged]
    found = []
    for first in first_of_each_model(converged):
        rivals = [section for section in converged if comparable(section.fit, first.fit)]
        if len(rivals) > 1:
            title = f"{definition_of(first.fit.spec).title}: comparison by LOO"
            found.append(Section(title, comparison_blocks(_labelled(rivals))))
    return found


def _labelled(rivals: Sequence[FitSection]) -> Mapping[str, Fit]:
    if len({section.variant() for section in rivals} - {""}) == len(rivals):
        return {section.variant(): section.fit for section in rivals}
    return {f"{n}. {section.name}": section.fit for n, section in enumerate(rivals, start=1)}
