"""Posterior draws as plain arrays."""

from typing import Any

import numpy as np


def flat(variable: Any) -> np.ndarray:
    """An xarray variable with chain and draw joined into its first axis."""
    values = variable.transpose("chain", "draw", ...).to_numpy()
    return values.reshape(-1, *values.shape[2:])
