"""The options that several commands share."""

from typing import Annotated

import typer

Seed = Annotated[int | None, typer.Option(metavar="N", help="The same seed gives the same draws.")]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="A Dask scheduler, whose workers make the refits, replicates and simulated runs.",
    ),
]
