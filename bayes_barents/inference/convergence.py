"""The gate that a fit must pass before anyone acts on it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

MAX_R_HAT = 1.01
MIN_ESS = 400


class Criterion(NamedTuple):
    requirement: str
    passed: bool
    finding: str


def criteria(summary: pd.DataFrame, divergences: int) -> list[Criterion]:
    """R-hat, bulk and tail ESS of everything reported, and divergences.

    A number that never varies, such as a fixed input, has no diagnostics and is passed over.
    A diagnostic that is missing for any other number fails.
    """
    varying = summary[summary.sd != 0]
    if varying.empty:
        return [Criterion("The chains move", False, "every draw is the same")]

    def worst(column: str, sign: int) -> tuple[float, str]:
        row = varying.loc[(sign * varying[column]).fillna(np.inf).idxmax()]
        parts = [row.variable, "" if pd.isna(row.year) else str(row.year), row.group]
        return row[column], " ".join(part for part in parts if part)

    r_hat, name = worst("r_hat", 1)
    finding = f"highest {r_hat:.4f} ({name})"
    if np.isnan(r_hat):
        finding = f"cannot be computed ({name}); it needs at least two chains that move"
    results = [Criterion(f"R-hat ≤ {MAX_R_HAT}", bool(r_hat <= MAX_R_HAT), finding)]
    for kind in ("bulk", "tail"):
        size, name = worst(f"ess_{kind}", -1)
        finding = f"lowest {np.floor(size):,.0f} ({name})"
        results.append(Criterion(f"{kind.title()} ESS ≥ {MIN_ESS}", bool(size >= MIN_ESS), finding))
    return [*results, Criterion("No divergences", divergences == 0, f"{divergences:,} found")]


def passes(summary: pd.DataFrame, divergences: int) -> bool:
    return all(criterion.passed for criterion in criteria(summary, divergences))
