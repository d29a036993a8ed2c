"""`bayes-barents data`: fetch, check and export."""

from pathlib import Path
from typing import Annotated

import typer

from bayes_barents.cli import output

DATA_HELP = "'papers' (built in), 'public' (downloaded), 'example' (simulated), or a folder."

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Fetch, check or export data.")
Data = Annotated[str, typer.Argument(metavar="D", help=f"{DATA_HELP} Also a single file.")]


@app.command()
def fetch(
    mirror: Annotated[
        str | None,
        typer.Option(
            metavar="URL|DIR",
            help="Take the files from here. [default: BAYES_BARENTS_MIRROR, or else their origins]",
        ),
    ] = None,
) -> None:
    """Download the public files into the cache."""
    with output.exit_statuses():
        from bayes_barents.datasets.public import download, manifest

        files = manifest.public_files()
        folder = download.fetch(files, mirror)
        for credit in manifest.credits():
            output.paragraph(f"- {credit}")
        print(f"\n{len(files)} files, with their checksums verified, are in {folder.resolve()}")


@app.command()
def check(
    data: Data,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results go.")] = Path(
        "out", "data_check"
    ),
) -> None:
    """List every problem, and plot the series: DIR/report.html and problems.csv."""
    with output.exit_statuses():
        from bayes_barents.datasets.loading import check_data

        result = check_data(data)
        from bayes_barents.reporting.checks import data as page

        if files := page.files_table(result):
            output.table(files)
        elif result.readable and not result.files:
            output.table(page.contents_table(result.readable))
        for line in page.not_read(result):
            output.paragraph(f"Not read: {line}")
        output.paragraph(page.advice_year_sentence(result))
        print()
        for problem in result.problems:
            if result.inherited and problem == result.inherited[0]:
                print("\nOlder warnings, from the base:")
            output.paragraph(f"{problem.severity.title()}: {problem}")
        if repairs := result.readable.notes.repairs:
            print(f"The report lists the {len(repairs)} repairs to the public files.")
        print(f"\n{page.verdict(result)}", flush=True)
        print(f"Report: {page.write_check(result, out).resolve()}, and problems.csv beside it")
    if result.errors:
        raise typer.Exit(output.BAD_INPUT)


@app.command()
def export(
    data: Data,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the files go.")],
) -> None:
    """Write a data set as tidy CSV files, which also serve as templates."""
    with output.exit_statuses():
        from bayes_barents.datasets.export import export_data

        tables = output.loaded(data)
        print(f"{len(tables)} tables are in {export_data(tables, folder).resolve()}")
