"""Correlations between the ages of a survey, as one error that they share in different degrees."""

import numpy as np
from scipy.optimize import least_squares

# The gradient of the shared error has no value at exactly 0.
_LEAST = 1e-3


def shared_loadings(correlations: np.ndarray) -> np.ndarray:
    """Each age's correlation with the shared error; NaN for an age that is in no known pair.

    Two ages are then correlated by the product of their loadings, which is fitted to the known
    pairs by least squares. A negative correlation counts as none, which errs on the wide side.
    """
    one, other = np.nonzero(np.triu(np.isfinite(correlations), 1))
    wanted, loadings = correlations[one, other].clip(min=0), np.full(len(correlations), np.nan)
    if len(wanted):
        start = np.full(len(loadings), np.sqrt(wanted.mean()).clip(0.1, 0.9))
        fitted = least_squares(lambda x: x[one] * x[other] - wanted, start, bounds=(_LEAST, 1)).x
        paired = np.union1d(one, other)
        loadings[paired] = fitted[paired]
    return loadings
