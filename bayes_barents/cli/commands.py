"""The commands and their arguments."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from bayes_barents.cli import advice_commands, data_commands, output
from bayes_barents.cli.data_commands import DATA_HELP
from bayes_barents.cli.options import Scheduler, Seed
from bayes_barents.cli.repeats import WarningOfRepeats
from bayes_barents.specification.registry import MODELS, default_specification_file
from bayes_barents.version import __version__

app = typer.Typer(
    cls=WarningOfRepeats,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

app.add_typer(data_commands.app, name="data")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"bayes-barents {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Bayesian models of Barents Sea capelin and cod, with catch advice.

    Exit status: 0 done, 2 bad input, 3 not converged.
    """


@app.command()
def run(
    data: Annotated[str, typer.Option(metavar="D", help=DATA_HELP)] = "papers",
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where results go.")] = Path("out"),
    everything: Annotated[
        bool,
        typer.Option(
            "--all", help="Add the other curves and likelihoods, the strategies and the movement."
        ),
    ] = False,
    seed: Seed = None,
    scheduler: Scheduler = None,
) -> None:
    """Run the reanalysis: DIR/report.html, and a folder for each fit."""
    with output.exit_statuses():
        tables = output.loaded(data)
        from bayes_barents.cli import reanalysis

        with output.writing_in(out, scheduler):
            results = reanalysis.run(tables, out, everything, seed, output.note)
        output.overview(results, out / reanalysis.REPORT_FILE, is_of_the_papers=data == "papers")


@app.command()
def fit(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL|SPEC.toml|FIT_DIR",
            help=f"A model ({', '.join(MODELS)}), a specification, or a saved fit to repeat.",
        ),
    ],
    data: Annotated[
        str | None, typer.Option(metavar="D", help=f"{DATA_HELP} [default: papers]")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Where results go. [default: out/MODEL, out/SPEC or out/FIT_DIR_refit]",
        ),
    ] = None,
    last_year: Annotated[
        int | None, typer.Option(metavar="Y", help="Drop all that was observed after that survey.")
    ] = None,
    seed: Seed = None,
    chains: Annotated[int | None, typer.Option(metavar="N", help="Number of chains.")] = None,
    draws: Annotated[int | None, typer.Option(metavar="N", help="Draws a chain.")] = None,
    tune: Annotated[int | None, typer.Option(metavar="N", help="Tuning steps a chain.")] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Change one key, as in options.curve=ricker."
        ),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Fit one model: posterior.nc, summary.csv and report.html."""
    with output.exit_statuses():
        from bayes_barents.cli.assignments import parse_assignments
        from bayes_barents.datasets.loading import DataSource
        from bayes_barents.inference.result import (
            is_saved_fit,
            load_fit,
        )
        from bayes_barents.runtime.folders import (
            POSTERIOR_FILE,
            refuse_folder_of_another,
            times_superseded,
        )
        from bayes_barents.specification.limits import require_feasible
        from bayes_barents.specification.resolving import specify

        source: DataSource = "papers" if data is None else data
        changes, name = parse_assignments(assignments or []), Path(model).stem
        if model not in MODELS and is_saved_fit(model):
            saved = Path(model).resolve()
            name = f"{(saved if saved.is_dir() else saved.parent).name}_refit"
            earlier = load_fit(model)
            spec, source = specify(earlier.spec, changes), earlier.data if data is None else data
        else:
            spec = specify(model, changes)
        flags = {"seed": seed, "chains": chains, "draws": draws, "tune": tune}
        spec = specify(spec, {"sampler": {k: v for k, v in flags.items() if v is not None}})
        require_feasible(spec.sampler)
        name += "_fit" * (name == "movement")  # out/movement is the simulation's
        name += "" if last_year is None else f"_{last_year}"
        tables, folder = output.loaded(source), out or Path("out", name)
        from bayes_barents.cli import reanalysis
        from bayes_barents.inference import fitting

        refuse_folder_of_another(folder, POSTERIOR_FILE)
        before = times_superseded(folder)
        with output.writing_in(folder, scheduler):
            output.note(f"Fitting {spec.model}")
            section = reanalysis.publish(fitting.fit(spec, tables, last_year=last_year), folder)
        if times_superseded(folder) > before and (folder.parent / reanalysis.REPORT_FILE).is_file():
            output.note(f"To update the joint report: bayes-barents report {folder.parent}")
        output.results(reanalysis.Results([section]), folder / reanalysis.REPORT_FILE)


app.command()(advice_commands.advise)
app.command()(advice_commands.compare)
app.command()(advice_commands.check)
app.command()(advice_commands.export)


@app.command()
def simulate(
    kind: Annotated[
        str, typer.Argument(metavar="yield|strategy|movement", help="What to simulate.")
    ],
    data: Annotated[
        str | None, typer.Option(metavar="D", help=f"{DATA_HELP} [default: the fits', or papers]")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where results go. [default: out/KIND]")
    ] = None,
    seed: Seed = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Change one key, as in options.survey_scale=1.5."
        ),
    ] = None,
    fit_dirs: Annotated[
        list[Path] | None,
        typer.Option(
            "--fit",
            metavar="FIT_DIR",
            help="Reuse a fit: of stock, cohort or recruitment for the yield (may be repeated), "
            "of multispecies or assessment for the strategy, or of movement.",
        ),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Simulate the long-term yield, harvest rules or movement: summary.csv and report.html."""
    with output.exit_statuses():
        from bayes_barents.cli import reanalysis
        from bayes_barents.cli.assignments import parse_assignments
        from bayes_barents.inference.result import load_fit
        from bayes_barents.simulation.dispatch import prepared
        from bayes_barents.simulation.storage import refuse_folder_of_other

        changes = parse_assignments(assignments or [])
        fits = [load_fit(folder) for folder in fit_dirs or []]
        tables = None if data is None else output.loaded(data)
        carry_out, folder = prepared(kind, changes, fits, tables, seed), out or Path("out", kind)
        refuse_folder_of_other(folder, kind)
        with output.writing_in(folder, scheduler):
            section = reanalysis.publish_simulation(carry_out(output.note), folder)
        output.results(reanalysis.Results([], [section]), folder / reanalysis.REPORT_FILE)


@app.command()
def report(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A saved fit or simulation, or a whole run.")
    ],
) -> None:
    """Write DIR/report.html again from saved fits."""
    with output.exit_statuses():
        from bayes_barents.cli import reanalysis

        with output.writing_in(folder) if folder.is_dir() else nullcontext():
            results = reanalysis.report_again(folder)
        output.results(results, folder / reanalysis.REPORT_FILE)


@app.command()
def models(
    model: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="The one to print.")
    ] = None,
) -> None:
    """List the models, or print one's specification to copy and edit."""
    with output.exit_statuses():
        if model is None:
            for name, description in MODELS.items():
                print(f"{name:<13} {description}")
        else:
            # As bytes, so that a copy made with > is UTF-8 whatever the console's code page.
            typer.echo(default_specification_file(model).read_bytes(), nl=False)
