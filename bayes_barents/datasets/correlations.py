"""The correlations between the errors of a survey's ages, as a matrix."""

from collections.abc import Mapping

import numpy as np
import pandas as pd


def age_correlations(data: Mapping[str, pd.DataFrame], year: int, ages: np.ndarray) -> np.ndarray:
    """With a row and a column for each of `ages`, and NaN for a pair that the data lack."""
    matrix = np.where(np.eye(len(ages), dtype=bool), 1, np.nan)
    if "capelin_age_correlation" in data:
        pairs = data["capelin_age_correlation"]
        pairs = pairs[(pairs.year == year) & pairs.age.isin(ages) & pairs.other_age.isin(ages)]
        one, other = (np.searchsorted(ages, of) for of in (pairs.age, pairs.other_age))
        matrix[one, other] = matrix[other, one] = pairs.correlation
    return matrix
