"""Reading files of any supported kind into parts of tidy tables."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import Part
from bayes_barents.datasets.problems import Problem, UnreadableError
from bayes_barents.datasets.readers import choosing, opening
from bayes_barents.datasets.readers.grid import Grid, frame_grid
from bayes_barents.datasets.readers.reshaping import reshaped
from bayes_barents.datasets.readers.side_by_side import tables_side_by_side
from bayes_barents.datasets.readers.stox.estimate import Estimate
from bayes_barents.datasets.readers.stox.surveys import stox_parts
from bayes_barents.datasets.readers.stox.tables import stox_header, table_estimate
from bayes_barents.datasets.readers.tidying import tidy
from bayes_barents.formatting import listing

_OF_THE_SURVEY = ("", "capelin_survey", "capelin_at_age", "capelin_maturing")


def read_files(
    files: Iterable[tuple[Path, Entry]], problems: list[Problem], set_aside: dict[str, str]
) -> list[Part]:
    """The kind of each file is told by its content.

    What is wrong with them is added to `problems`. A sound file that gives no rows of its own is
    added to `set_aside`, with the reason.
    """
    parts, estimates = [], []
    for path, given in files:
        entry = given.model_copy(update={"path": given.path or path.name})
        try:
            found = _read(path, entry, problems)
        except UnreadableError as error:
            problems.append(Problem("error", entry.path, str(error), error.rows, table=entry.table))
            continue
        if found is None:
            set_aside[entry.path] = "is a StoX table of neither abundance nor biomass"
        elif isinstance(found, Estimate):
            estimates.append(found)
        else:
            parts += found
    return [*parts, *stox_parts(estimates, problems, set_aside)]


def read_file(path: Path, entry: Entry, problems: list[Problem]) -> list[Part]:
    return read_files([(path, entry)], problems, {})


def read_frame(frame: pd.DataFrame, table: str, label: str, problems: list[Problem]) -> list[Part]:
    return _read_grid(reshaped(frame_grid(frame)), Entry(table=table), label, problems)


def _read(path: Path, entry: Entry, problems: list[Problem]) -> list[Part] | Estimate | None:
    if opening.is_netcdf(path):
        from bayes_barents.datasets.readers.stox.bootstrap import bootstrap_estimate

        _require_the_survey(entry)
        return bootstrap_estimate(path, entry)
    found = [*map(reshaped, opening.grids_of(path, entry))]
    grids, file = choosing.chosen(found, entry), entry.path
    if not entry.sheet and (others := choosing.passed_over(found, grids)):
        message = (
            f"also has numbers in {listing(others)}, which are not read. Map each that is wanted "
            "with `sheet` in dataset.toml."
        )
        problems.append(Problem("warning", file, message))
    problems += [Problem("warning", file, remark) for grid in grids for remark in grid.remarks]
    if not entry.columns and (header := stox_header(grids[0].rows)):
        _require_the_survey(entry)
        estimate = table_estimate(grids[0], header, entry)
        if not estimate and (entry.table or entry.candidates):
            raise UnreadableError("is a StoX table of neither abundance nor biomass.")
        return estimate
    named = len(grids) > 1 or entry.sheet or grids[0].table
    labels = [f"{file} [{grid.name}]" if named and grid.name else file for grid in grids]
    return [
        part
        for grid, label in zip(grids, labels, strict=True)
        for part in _read_grid(grid, entry, label, problems)
    ]


def _require_the_survey(entry: Entry) -> None:
    if not {*(entry.candidates or [entry.table])} & {*_OF_THE_SURVEY}:
        table = entry.table or entry.candidates[0]
        raise UnreadableError(f"is StoX's, which is read as the autumn survey, and not as {table}.")


def _read_grid(grid: Grid, entry: Entry, label: str, problems: list[Problem]) -> list[Part]:
    try:
        tables = tables_side_by_side(grid, choosing.schema_for(grid, entry), entry)
        return [tidy(grid, schema, own, label, problems) for schema, own in tables]
    except UnreadableError as error:
        problems.append(Problem("error", label, str(error), error.rows, table=entry.table))
        return []
