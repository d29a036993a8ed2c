"""The commands that start from saved fits: `advise`, `compare`, `check` and `export`."""

from pathlib import Path
from typing import Annotated

import typer

from bayes_barents.cli import output
from bayes_barents.cli.options import Scheduler
from bayes_barents.errors import InputError, unknown_name

Escapement = Annotated[float, typer.Option(metavar="KT", help="Spawning biomass to leave.")]
Risk = Annotated[float, typer.Option(metavar="P", help="Accepted chance of leaving less.")]


def advise(
    fit_dir: Annotated[Path, typer.Argument(metavar="FIT_DIR", help="A saved fit that forecasts.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where results go. [default: FIT_DIR]")
    ] = None,
    escapements: Annotated[
        list[float] | None,
        typer.Option(
            "--escapement",
            metavar="KT",
            help="Spawning biomass to leave. It may be repeated; the first gives the advice. "
            "[default: 200]",
        ),
    ] = None,
    risk: Risk = 0.05,
    catches: Annotated[
        list[float] | None,
        typer.Option("--catch", metavar="KT", help="A catch option; may be repeated."),
    ] = None,
    split: Annotated[
        str | None,
        typer.Option(metavar="J,F,M", help="The catch's shares of January to March, as 0,0.3,0.7."),
    ] = None,
    contact: Annotated[str, typer.Option(metavar="TEXT", help="Whom advice.xml names.")] = "",
    model_name: Annotated[
        str, typer.Option(metavar="TEXT", help="For advice.xml, from ICES's vocabulary of models.")
    ] = "",
    recruitment_age: Annotated[
        int, typer.Option(metavar="AGE", help="Of the recruits in advice.xml: 1 or 2.")
    ] = 2,
) -> None:
    """Give catch advice from a saved fit: advice.csv and the sheet."""
    with output.exit_statuses():
        from bayes_barents.advice import rule
        from bayes_barents.advice.standard_graphs import Submission, lacking
        from bayes_barents.checks.retrospective import saved_retro_record
        from bayes_barents.inference.result import load_fit
        from bayes_barents.inference.storage import holds
        from bayes_barents.reporting.advice_sheet import write_sheet
        from bayes_barents.reporting.frame import changes_of
        from bayes_barents.reporting.sections.advice import advice_sentence, options_table
        from bayes_barents.reporting.sections.basis import costs_sentence
        from bayes_barents.reporting.sections.dispatch import fit_section
        from bayes_barents.runtime.folders import POSTERIOR_FILE

        saved = load_fit(fit_dir)
        advice = rule.advise(saved, escapements or 200, risk, catches or None, split=_shares(split))
        has_xml = saved.model == "assessment"
        is_main = has_xml and (fit_dir.is_dir() or fit_dir.name == POSTERIOR_FILE)
        retro = saved_retro_record(_folder_of(fit_dir), saved, recruitment_age) if is_main else None
        submission = Submission(contact, model_name, recruitment_age, retro)
        section = fit_section(saved, advice)
        with output.writing_in(folder := out or _folder_of(fit_dir)):
            if not out and not holds(
                fit_dir / POSTERIOR_FILE if fit_dir.is_dir() else fit_dir, saved.fingerprint
            ):
                raise InputError(
                    f"{fit_dir}: another run has just replaced this fit. Advise again."
                )
            page = write_sheet(section, folder, submission)
        said = [advice_sentence(advice), *section.beside_advice(), *changes_of(saved)]
        for sentence in [*section.alerts, *said]:
            output.paragraph(sentence)
        print()
        output.table(options_table(advice))
        for sentence in costs_sentence(section.winter, section.doubts()) if section.winter else ():
            output.paragraph(sentence)
        if has_xml and (missing := lacking(submission)):
            print()
            output.paragraph(" ".join(["advice.xml is not yet ready for ICES.", *missing]))
        beside = "advice.csv and advice.xml" if has_xml else "advice.csv"
        print(f"\nAdvice: {page.resolve()}, and {beside} beside it")


def compare(
    fit_dirs: Annotated[
        list[Path], typer.Argument(metavar="FIT_DIR FIT_DIR...", help="Two or more saved fits.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results go.")] = Path(
        "out", "comparison"
    ),
    labels: Annotated[
        list[str] | None,
        typer.Option(
            "--label",
            metavar="TEXT",
            help="One for each fit, in order. [default: its folder's name]",
        ),
    ] = None,
    escapement: Escapement = 200,
    risk: Risk = 0.05,
) -> None:
    """Explain why fits' advice differs: comparison.csv, bridge.csv and report.html."""
    with output.exit_statuses():
        from bayes_barents.advice.comparison import Comparison
        from bayes_barents.inference.result import load_fit
        from bayes_barents.reporting import comparison
        from bayes_barents.runtime.folders import COMPARISON_FILE, refuse_folder_of_another

        labels = labels or _labels_of(fit_dirs)
        if not len(labels) == len({*labels}) == len(fit_dirs):
            raise InputError(f"Give {len(fit_dirs)} different labels, one for each fit, or none.")
        refuse_folder_of_another(out, COMPARISON_FILE)
        fits = {label: load_fit(folder) for label, folder in zip(labels, fit_dirs, strict=True)}
        found = Comparison(fits, escapement, risk)
        with output.writing_in(out):
            page = comparison.save_comparison(found, out)
        for sentence in [*comparison.alerts_for(found), *comparison.sentences_of(found)]:
            output.paragraph(sentence)
        if found.advice:
            print()
            output.table(comparison.advice_table(found))
        print(f"\nReport: {page.resolve()}", flush=True)
        for fit in fits.values():
            fit.require_converged("it is compared without its advice")


def _labels_of(fit_dirs: list[Path]) -> list[str]:
    """The least of each folder's path that tells it from the others."""
    paths = [_folder_of(one).resolve().parts for one in fit_dirs]
    for depth in range(1, max(map(len, paths)) + 1):
        labels = ["/".join(parts[-depth:]) for parts in paths]
        if len({*labels}) == len({*paths}):
            break
    return [f"{one} ({at})" if labels.count(one) > 1 else one for at, one in enumerate(labels, 1)]


def check(
    kind: Annotated[
        str,
        typer.Argument(
            metavar="KIND",
            help="residuals, retro, hindcast, leave-out, sensitivity, calibration or risk.",
        ),
    ],
    fit_dir: Annotated[
        Path,
        typer.Argument(
            metavar="FIT_DIR",
            help="A saved assessment; for a hindcast also a movement, and for calibration any fit.",
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where results go. [default: FIT_DIR/CHECK]")
    ] = None,
    peels: Annotated[
        int | None,
        typer.Option(metavar="N", help="Years to go back. [default: 5 for retro, 10 for hindcast]"),
    ] = None,
    escapement: Escapement = 200,
    risk: Risk = 0.05,
    replicates: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Simulated data sets. [default: 200 for calibration; 40 a model for risk]",
        ),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="For calibration and risk. [default: the fit's]")
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Check a fit by its residuals, or by refitting it: summary.csv and report.html."""
    with output.exit_statuses():
        from bayes_barents.checks import dispatch
        from bayes_barents.inference.result import load_fit
        from bayes_barents.reporting.checks.page import (
            alerts_for,
            sentences_of,
            write_evaluation,
        )
        from bayes_barents.runtime.folders import CHECKS, refuse_folder_of_another

        if kind not in CHECKS:
            raise unknown_name("check", kind, CHECKS)
        saved, folder = load_fit(fit_dir), out or _folder_of(fit_dir) / kind
        refuse_folder_of_another(folder, f"{kind}.csv")
        with output.writing_in(folder, scheduler):
            result = dispatch.check(
                kind,
                saved,
                peels=peels,
                escapement=escapement,
                risk=risk,
                replicates=replicates,
                seed=seed,
                say=output.note,
            )
            page = write_evaluation(result, result.save(folder) / "report.html")
        print()
        for sentence in [*alerts_for(result), *sentences_of(result)]:
            output.paragraph(sentence)
        print(f"\nReport: {page.resolve()}", flush=True)
        result.require_converged()


def export(
    fit_dir: Annotated[
        Path, typer.Argument(metavar="FIT_DIR", help="A saved fit, with any checks that were run.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where results go. [default: FIT_DIR/export]")
    ] = None,
    escapement: Escapement = 200,
    risk: Risk = 0.05,
    catches: Annotated[
        list[float] | None,
        typer.Option("--catch", metavar="KT", help="A catch option; may be repeated."),
    ] = None,
) -> None:
    """Write a report's chapter: chapter.docx, tables.xlsx and figures/."""
    with output.exit_statuses():
        from bayes_barents.advice import rule
        from bayes_barents.checks.saved import saved_checks
        from bayes_barents.formatting import listing
        from bayes_barents.inference.result import load_fit
        from bayes_barents.reporting.documents import exporting
        from bayes_barents.reporting.frame import alerts_of
        from bayes_barents.runtime.folders import EXPORT_FOLDER

        saved, folder = load_fit(fit_dir), out or _folder_of(fit_dir) / EXPORT_FOLDER
        checks = saved_checks(_folder_of(fit_dir), saved)
        is_usual = (escapement, risk) == (200, 0.05) and not catches
        sheet = _folder_of(fit_dir) / "advice.csv"
        is_needed = sheet.exists() or not is_usual
        advice = rule.advise(saved, escapement, risk, catches or None) if is_needed else None
        with output.writing_in(folder):
            chapter = exporting.export(saved, folder, checks=checks, advice=advice)
        for alert in alerts_of(saved):
            output.paragraph(alert)
        if advice and sheet.exists() and not rule.has_same_options(advice, sheet):
            output.paragraph(
                "The chapter's catch options are not those of the advice sheet beside the fit. To "
                "make them agree, give export the same --escapement, --risk and --catch as advise."
            )
        kinds = listing(one.kind for one in checks)
        output.paragraph(
            f"The chapter includes these checks: {kinds}."
            if checks
            else "No check that refits the model was found beside the fit."
        )
        print(f"\nChapter: {chapter.resolve()}, with tables.xlsx and figures/ beside it")


def _folder_of(fit_dir: Path) -> Path:
    return fit_dir if fit_dir.is_dir() else fit_dir.parent


def _shares(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(share) for share in text.split(",")]
    except ValueError:
        raise InputError(f"--split {text}: give three shares with commas, as 0,0.3,0.7.") from None
