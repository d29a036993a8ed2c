"""What every check returns."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class CheckResult:
    """`passed` is None for a check that informs and gives no verdict."""

    name: str
    passed: bool | None
    sentence: str
    table: pd.DataFrame
