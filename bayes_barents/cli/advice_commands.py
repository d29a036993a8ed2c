"""The commands that start from a saved fit: `advise` and `check`."""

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
    escapement: Escapement = 200,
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
) -> None:
    """Give catch advice from a saved fit: advice.csv and the sheet."""
    with output.exit_statuses():
        from bayes_barents.advice import rule
        from bayes_barents.inference.result import load_fit
        from bayes_barents.inference.storage import holds
        from bayes_barents.reporting.advice_sheet import write_advice
        from bayes_barents.reporting.frame import alerts_of, changes_of
        from bayes_barents.reporting.sections.advice import advice_sentence, options_table
        from bayes_barents.runtime.folders import POSTERIOR_FILE

        saved = load_fit(fit_dir)
        advice = rule.advise(saved, escapement, risk, catches or None, split=_shares(split))
        with output.writing_in(folder := out or _folder_of(fit_dir)):
            if not out and not holds(
                fit_dir / POSTERIOR_FILE if fit_dir.is_dir() else fit_dir, saved.fingerprint
            ):
                raise InputError(
                    f"{fit_dir}: another run has just replaced this fit. Advise again."
                )
            page = write_advice(saved, advice, folder, contact=contact)
        for sentence in [*alerts_of(saved), advice_sentence(advice), *changes_of(saved)]:
            output.paragraph(sentence)
        print()
        output.table(options_table(advice))
        beside = "advice.csv and advice.xml" if saved.model == "assessment" else "advice.csv"
        print(f"\nAdvice: {page.resolve()}, and {beside} beside it")


def check(
    kind: Annotated[
        str,
        typer.Argument(metavar="retro|hindcast|sensitivity|calibration|risk", help="The check."),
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
    """Check a fit by refitting it: summary.csv and report.html."""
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


def _folder_of(fit_dir: Path) -> Path:
    return fit_dir if fit_dir.is_dir() else fit_dir.parent


def _shares(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(share) for share in text.split(",")]
    except ValueError:
        raise InputError(f"--split {text}: give three shares with commas, as 0,0.3,0.7.") from None
