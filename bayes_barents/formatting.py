"""Numbers and lists as a reader wants them."""

import html
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

MISSING = "–"
_MOST_ORDERS_APART = 6


def number(value: float, beside: float | None = None) -> str:
    """`value` to three significant digits, or with the decimals of a larger one `beside` it."""
    if not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    rounded = float(f"{value:.3g}")
    own = math.floor(math.log10(abs(rounded)))
    larger = (
        math.floor(math.log10(abs(float(f"{beside:.3g}"))))
        if beside and math.isfinite(beside)
        else own
    )
    if own < larger - _MOST_ORDERS_APART:
        return "≈0"
    # At least one digit survives, so that a small value does not read as 0.
    decimals = max(2 - max(own, larger), -own, 0)
    return f"{value if abs(value) < 1000 else rounded:,.{decimals}f}".replace("-", "−")


def signed(value: float, decimals: int = 2) -> str:
    return f"{value:+z,.{decimals}f}".replace("-", "−")


def as_printed(value: float) -> str:
    """A published figure, with no digits added."""
    return f"{value:g}".replace("-", "−")


def interval(low: float, high: float) -> str:
    """A range, worded so that its dash cannot be taken for a minus."""
    return f"{number(low, high)}{' to ' if low < 0 else '–'}{number(high, low)}"


def percent(share: float, decimals: int = 0) -> str:
    """A share in per cent, never rounded to a certainty that it is not."""
    step = 10.0**-decimals
    if 0 < 100 * share < step:
        return f"<{step:.{decimals}f}%"
    if 100 - step < 100 * share < 100:
        return f">{100 - step:.{decimals}f}%"
    return f"{100 * share:.{decimals}f}%"


def listing(items: Iterable[object]) -> str:
    """'a', 'a and b' or 'a, b and c'."""
    words = [str(item) for item in items]
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def shortlist(items: Iterable[object], most: int = 6) -> str:
    """A `listing` that ends in 'and 12 more' if it would run long."""
    words = list(items)
    return listing(
        words if len(words) <= most + 1 else [*words[:most], f"{len(words) - most} more"]
    )


def runs(numbers: Iterable[int]) -> list[str]:
    """['1984–1986', '1990']."""
    spans: list[list[int]] = []
    for value in sorted({int(value) for value in numbers}):
        if spans and value == spans[-1][1] + 1:
            spans[-1][1] = value
        else:
            spans.append([value, value])
    return [f"{first}" if first == last else f"{first}–{last}" for first, last in spans]


def year_ranges(years: Iterable[int]) -> str:
    """'1984–1986 and 1990'."""
    return listing(runs(years))


def counted(count: int, noun: str) -> str:
    """'1 error' or '2 errors'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def uncapitalised(label: str) -> str:
    """A label for the middle of a sentence. Names and acronyms keep their capitals."""
    return label if label[:2].isalpha() and label[:2].isupper() else label[:1].lower() + label[1:]


def estimate(draws: ArrayLike, unit: str = "") -> str:
    """Put draws into words, as the reports do: the median, and the 90% interval.

    Parameters
    ----------
    draws
        Of one quantity, in any shape.
    unit
        Is written after the median.

    Returns
    -------
    str
        To three significant digits.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.estimate(range(0, 1001), "kt")
    '500 kt (50–950)'
    """
    low, median, high = np.quantile(np.asarray(draws), [0.05, 0.5, 0.95])
    spaced = unit if unit in ("", "%") else f" {unit}"
    return f"{number(median, max(high, -low))}{spaced} ({interval(low, high)})"


def known_estimate(draws: ArrayLike, unit: str = "") -> str:
    """An `estimate` over the draws that have a value. A single one has no interval."""
    values = np.asarray(draws)
    if values.size == 1:
        return estimate(values, unit).partition(" (")[0] if np.isfinite(values).all() else MISSING
    return MISSING if np.isnan(values).all() else estimate(values[~np.isnan(values)], unit)


def notebook_table(title: str, table: Any, notes: Iterable[str] = ()) -> str:
    """A DataFrame as a notebook shows it, under a title and any notes. All text is escaped."""
    lines = [f"<b>{html.escape(title)}</b>", *map(html.escape, notes)]
    cells = table.astype(object).map(lambda v: number(v) if isinstance(v, float) and v == v else v)
    body = cells.where(table.notna(), "").to_html(index=False)
    return "".join(f"<p>{line}</p>" for line in lines) + body
