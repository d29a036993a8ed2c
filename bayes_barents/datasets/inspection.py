"""Layers of data put together and checked, with all that is wrong with them."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from bayes_barents.datasets.consistency.calendar import last_survey
from bayes_barents.datasets.consistency.finding import Finding
from bayes_barents.datasets.consistency.together import check_together
from bayes_barents.datasets.dataset import Dataset, Notes
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.layer import Layer, typed
from bayes_barents.datasets.ledger import FileRecord, ledger
from bayes_barents.datasets.problems import Problem, as_lines, errors_in
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.errors import InputError
from bayes_barents.formatting import counted, runs, shortlist


@dataclass(frozen=True)
class DataCheck:
    """Every problem that was found in some data. Make one with `check_data`.

    Attributes
    ----------
    problems
        The errors first, then the warnings, and last those that come with the base.
    readable
        As much of the tables as could be read.
    files
        What each of your files gave: its `table`, and the years that it `added` and `replaced`.
        One that gave nothing has a `reason`.
    inherited
        The warnings about earlier years of the base.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.check_data("example").table.columns[0]
    'severity'
    """

    problems: Sequence[Problem]
    readable: Dataset
    files: Sequence[FileRecord] = ()
    inherited: Sequence[Problem] = ()

    @property
    def advice_year(self) -> int | None:
        """That of the winter after the last autumn survey, if there is one."""
        last = last_survey(self.readable)
        return last and last + 1

    @property
    def errors(self) -> list[Problem]:
        return errors_in(self.problems)

    @property
    def warnings(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "warning"]

    @property
    def table(self) -> pd.DataFrame:
        """The rows of problems.csv."""
        rows = [
            (
                *(p.severity, p.table, p.file),
                *(" ".join(runs(p.rows)), p.column, " ".join(runs(p.years)), p.message),
            )
            for p in self.problems
        ]
        columns = ["severity", "table", "file", "rows", "column", "years", "message"]
        return pd.DataFrame(rows, columns=columns, dtype="str")

    def dataset(self) -> Dataset:
        """The data, if they have no errors."""
        if not self.errors:
            return self.readable
        # A warning may explain an error, as a misspelt heading does a missing column.
        files = {error.file for error in self.errors}
        shown = [*self.errors, *(w for w in self.warnings if w.file in files and not w.years)]
        raise InputError(
            f"The data '{self.readable.name}' have {counted(len(self.errors), 'error')}.\n"
            + as_lines(shown)
        )


def inspect(layers: Sequence[Layer], is_users: bool = True) -> DataCheck:
    """Each built layer replaces, table by table, the years that it covers in those before it.

    If the last one `is_users`, and not built in, it is held to the base and to the models' needs.
    """
    tables: dict[str, pd.DataFrame] = {}
    sound: dict[str, pd.DataFrame] = {}
    sources: dict[str, str] = {}
    problems: list[Problem] = []
    for layer in layers:
        base = dict(tables)
        problems = [p for p in problems if not _is_replaced(p, layer)] + layer.problems
        for name, table in layer.tables.items():
            below = tables.get(name, table[:0])
            replaced = below.year.isin(table.year)
            source = layer.sources[name]
            if replaced.any():
                problems += _thinned_years(name, below, layer)
                source += f", in place of {shortlist(runs(below.year[replaced]))}"
            sources[name] = layer.sources[name] if replaced.all() else f"{sources[name]}; {source}"
            tables[name] = typed(pd.concat([below[~replaced], table]), SCHEMAS[name])
            kept = sound.get(name, below)
            sound[name] = pd.concat([kept[~kept.year.isin(table.year)], layer.sound(name)])
    sound = {name: typed(table, SCHEMAS[name]) for name, table in sound.items() if len(table)}
    top = layers[-1]
    own = {name: top.sound(name) for name in top.tables} if is_users else {}
    for finding in check_together(sound, own, base):
        located = (layer.locate(finding) for layer in reversed(layers))
        problems.append(next(problem for problem in located if problem))
    if not tables and not errors_in(problems):
        message = f"has no table. Name each file after its table: {', '.join(SCHEMAS)}."
        problems.append(Problem("error", layers[-1].name, message))
    inherited = {*_inherited(problems, top, last_survey(sound))} if is_users and base else set()
    # A file that holds two tables gives some problems for each.
    once = {(problem.severity, str(problem)): problem for problem in problems}
    problems = sorted(once.values(), key=lambda p: (p.severity, p in inherited, p.file, p.rows[:1]))
    notes = Notes(
        tuple(str(problem) for problem in problems if problem.severity == "warning"),
        tuple(repair for layer in layers for repair in layer.repairs),
        tuple(credit for layer in layers for credit in layer.credits),
        any(layer.is_simulated for layer in layers),
    )
    finished = {name: _with_gaps(tables[name]) for name in SCHEMAS if name in tables}
    title = layers[-1].name + " (simulated)" * notes.is_simulated
    files = ledger(top, base) if is_users else []
    old = [problem for problem in problems if problem in inherited]
    return DataCheck(problems, Dataset(title, finished, sources, notes), files, old)


def _inherited(problems: list[Problem], top: Layer, last: int | None) -> list[Problem]:
    """A warning about the last survey or its winter is news, whichever file it is in."""
    own = {part.file for part in top.parts} | {problem.file for problem in top.problems}
    return [
        problem
        for problem in problems
        if problem.severity == "warning"
        and problem.file not in own
        and not (last and {last, last + 1} & {*problem.years})
    ]


def _thinned_years(name: str, below: pd.DataFrame, layer: Layer) -> list[Problem]:
    """A correction to one row takes the place of the whole year, which is seldom meant."""
    if name in DERIVATIONS and DERIVATIONS[name].source in layer.tables:
        return []
    # Rows of zeros may well be left out.
    lead = SCHEMAS[name].values[0].name
    before = below.year[below[lead] != 0].value_counts()
    after = layer.tables[name].year.value_counts()
    findings = (
        Finding(
            "warning",
            name,
            lead,
            {"year": [year]},
            f"has {counted(count, 'row')} in place of the base's {before[year]}. A year replaces "
            "all of the base's rows, so give the whole of it.",
        )
        for year, count in after.items()
        if 2 * count <= before.get(year, 0)
    )
    return [*filter(None, map(layer.locate, findings))]


def _is_replaced(problem: Problem, layer: Layer) -> bool:
    if problem.severity == "error" or not problem.years or problem.table not in layer.tables:
        return False
    return {*problem.years} <= {*layer.tables[problem.table].year}


def _with_gaps(table: pd.DataFrame) -> pd.DataFrame:
    """An optional key is "" while rows are matched on it, and missing for the user."""
    text = table.select_dtypes("str")
    return table.assign(**text.mask(text == ""))
