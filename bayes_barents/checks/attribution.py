"""Which input an output's uncertainty comes from."""

from collections.abc import Mapping
from functools import cache
from itertools import combinations
from math import comb

import numpy as np


def variance_shares(output: np.ndarray, inputs: Mapping[str, np.ndarray]) -> dict[str, float]:
    """Each input's Shapley share of the variance that a linear fit to `output` explains.

    Correlated inputs split what they explain together, and no share is negative. What the shares
    leave of 1 is not linear in the inputs. An input that never varies has none.
    """
    shares = dict.fromkeys(inputs, 0.0)
    names = [name for name, draws in inputs.items() if np.ptp(draws) > 0]
    if not names or np.ptp(output) == 0:
        return shares
    correlation = np.corrcoef([*(inputs[name] for name in names), output])

    @cache
    def explained(subset: frozenset[int]) -> float:
        chosen = sorted(subset)
        with_output = correlation[chosen, -1]
        return float(
            with_output @ np.linalg.pinv(correlation[np.ix_(chosen, chosen)]) @ with_output
        )

    for index, name in enumerate(names):
        others = [other for other in range(len(names)) if other != index]
        for size in range(len(names)):
            weight = 1 / (len(names) * comb(len(others), size))
            for subset in map(frozenset, combinations(others, size)):
                shares[name] += weight * (explained(subset | {index}) - explained(subset))
    return shares
