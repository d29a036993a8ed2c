"""Whether parts add up to a total, given that all were rounded."""

from collections.abc import Iterable
from decimal import Decimal

_SLACK = 0.01


def last_digit(value: float) -> float:
    """0.01 for 12.34. Zeros before the decimal mark count as digits."""
    return 10.0 ** min(int(Decimal(f"{value:.12g}").as_tuple().exponent), 0)


def differs(parts: Iterable[float], total: float) -> bool:
    """By more than rounding and 1% can explain. Missing parts count as 0."""
    known = [part for part in parts if abs(part) > 0]
    digit = min(map(last_digit, [*known, total]))
    return abs(sum(known) - total) > _SLACK * abs(total) + digit * (len(known) + 1) / 2
