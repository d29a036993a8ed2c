"""What a check across years or tables finds."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bayes_barents.datasets.problems import Severity


class Finding(NamedTuple):
    """A problem in the rows of `table` that have these values. Its file is looked up later."""

    severity: Severity
    table: str
    column: str
    where: Mapping[str, Sequence[Any]]
    message: str
