"""Numbers and lists as a reader wants them."""

import math
from collections.abc import Iterable

MISSING = "–"


def number(value: float, digits: int = 3) -> str:
    """`value` to `digits` significant digits, without an exponent."""
    if not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    decimals = max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)
    return f"{rounded:,.{decimals}f}".replace("-", "−")


def interval(low: float, high: float) -> str:
    """A range, worded so that its dash cannot be taken for a minus."""
    return f"{number(low)}{' to ' if low < 0 else '–'}{number(high)}"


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


def year_ranges(years: Iterable[int]) -> str:
    """'1984–1986 and 1990'."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return listing(f"{first}" if first == last else f"{first}–{last}" for first, last in runs)
