"""What every check returns."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class CheckResult:
    """`passed` is None for a check that informs and gives no verdict.

    One that could not be computed has not passed, and its `sentence` gives the cause.
    """

    name: str
    passed: bool | None
    sentence: str
    table: pd.DataFrame


class NotComputed(CheckResult):
    def __init__(self, name: str, sentence: str) -> None:
        super().__init__(name, False, sentence, pd.DataFrame())
