"""Values as the cells of a table show them."""

from typing import Any

import pandas as pd

from bayes_barents.formatting import MISSING, interval, number, percent


def figure_of(row: Any, unit: str = "") -> str:
    """A row that has q05, q50 and q95, written as `estimate` writes draws."""
    return f"{number(row.q50, row.q95)}{f' {unit}' * bool(unit)} ({interval(row.q05, row.q95)})"


def outcome_cells(row: Any) -> tuple[str, str, str]:
    """A refit's or a reweighting's advice, its chance of meeting the escapement, and its SSB."""
    return (
        f"{row.catch_kt:,.0f}",
        percent(row.p_above_escapement, 1),
        f"{row.ssb_q50:,.0f} ({row.ssb_q05:,.0f}–{row.ssb_q95:,.0f})",
    )


def rounded(value: float, decimals: int = 0) -> str:
    return MISSING if pd.isna(value) else f"{value:,.{decimals}f}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it keeps any later capitals."""
    return text[:1].upper() + text[1:]
