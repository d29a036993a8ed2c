"""Posterior draws as plain arrays."""

import numpy as np
import xarray as xr


def flat(variable: xr.DataArray) -> np.ndarray:
    """An xarray variable with chain and draw joined into its first axis."""
    values = variable.transpose("chain", "draw", ...).to_numpy()
    return values.reshape(-1, *values.shape[2:])
