"""What became of each of a user's files."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.problems import errors_in


class FileRecord(NamedTuple):
    """The years that one file gives to one table, or else the `reason` why it gives none."""

    file: str
    table: str = ""
    added: tuple[int, ...] = ()
    replaced: tuple[int, ...] = ()  # in the base
    reason: str = ""


def ledger(layer: Layer, below: Mapping[str, pd.DataFrame]) -> list[FileRecord]:
    """Of a layer that is built, on the tables `below` it."""
    records = []
    for part in (part for part in layer.parts if part.schema.name in layer.tables):
        name = part.schema.name
        years = sorted({*map(int, part.frame.year)} & {*layer.tables[name].year})
        # A survey by length also takes the place of one that the base has only by age.
        followers = [n for n, derivation in DERIVATIONS.items() if derivation.source == name]
        had = {year for one in (name, *followers) if one in below for year in below[one].year}
        added, replaced = ([y for y in years if (y in had) == is_old] for is_old in (False, True))
        records += [FileRecord(part.file, name, tuple(added), tuple(replaced))] * bool(years)
    read = {record.file for record in records}
    reasons = dict.fromkeys((part.file for part in layer.parts), "has no rows that can be used")
    reasons |= {
        file: "is in a subfolder" if "/" in file else "is not known by its name"
        for file in layer.unread
    }
    faulty = (
        problem.file for problem in errors_in(layer.problems) if problem.table or problem.rows
    )
    reasons |= dict.fromkeys(faulty, "has errors") | layer.set_aside
    unread = (FileRecord(file, reason=why) for file, why in reasons.items() if file not in read)
    return [*dict.fromkeys(sorted(records)), *sorted(unread)]
