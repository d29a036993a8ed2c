"""Draws without the digits that are only noise, so that a saved fit compresses well."""

import numpy as np
import xarray as xr

# No draw moves by more than these shares of its own size, and of its quantity's standard deviation.
MOST_OF_SIZE = 2.0**-11
MOST_OF_SPREAD = 2.0**-9


def rounded(draws: xr.Dataset) -> xr.Dataset:
    """Each variable's first two dimensions are the chain and the draw."""
    return draws.copy(data={name: _rounded(one.to_numpy()) for name, one in draws.items()})


@np.errstate(invalid="ignore", over="ignore", under="ignore")
def _rounded(values: np.ndarray) -> np.ndarray:
    """To a power of two, which leaves the last bits 0. A constant keeps every digit."""
    if values.dtype != np.float64:
        return values
    # Draws that crowd against a bound must stay apart, since reweighting fits a tail to them.
    to_an_end = np.minimum(values - values.min(axis=(0, 1)), values.max(axis=(0, 1)) - values)
    spread = np.fmin(values.std(axis=(0, 1)), 32 * to_an_end)
    error = np.fmin(np.abs(values) * MOST_OF_SIZE, spread * MOST_OF_SPREAD)
    # The exponent's bits alone are the largest power of two that is not above it.
    step = 2 * (error.view(np.int64) & np.int64(0x7FF << 52)).view(np.float64)
    with np.errstate(divide="ignore"):
        result = np.rint(values / step) * step
    return np.where(np.isfinite(result), result, values)
