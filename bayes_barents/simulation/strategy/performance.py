"""The performance statistics that the strategies have under either operating model."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from bayes_barents.errors import InputError

# The number of sequences that are kept year by year, to be looked at.
SHOWN_SEQUENCES = 3


class Risks(NamedTuple):
    """For each sequence and rule. All but the last are shares of the years."""

    closed: np.ndarray
    below_limit: np.ndarray
    fished_below_limit: np.ndarray
    collapse: np.ndarray  # 1 if the SSB was ever below the limit for `collapse_years` in a row


def risks_of(ssb: ArrayLike, tac: ArrayLike, limit: float, collapse_years: int) -> Risks:
    """The years that count run along the last axis."""
    is_low, is_open = np.less(ssb, limit), np.greater(tac, 0)
    runs = sliding_window_view(is_low, collapse_years, axis=-1).all(axis=-1)
    return Risks(
        (~is_open).mean(axis=-1),
        is_low.mean(axis=-1),
        (is_low & is_open).mean(axis=-1),
        runs.any(axis=-1).astype(float),
    )


def ratio(above: np.ndarray, below: np.ndarray, otherwise: float = np.nan) -> np.ndarray:
    return np.divide(above, below, out=np.full(above.shape, otherwise, float), where=below > 0)


def require_finite(record: ArrayLike) -> None:
    if not np.isfinite(record).all():
        raise InputError(
            "A stock grew without limit in these runs. Look for a prior of the fit that is in the "
            "wrong unit, or far too wide."
        )
