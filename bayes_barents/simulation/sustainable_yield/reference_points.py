"""From each draw's yield curve to its maximum, and to bands across the draws."""

from typing import NamedTuple

import numpy as np

from bayes_barents.simulation.peak import Peak, along
from bayes_barents.simulation.sustainable_yield.runs import FISHING_MORTALITIES, Equilibria

NEAR_MSY = 0.95
QUANTILES = (0.05, 0.5, 0.95)
# A run has settled if its SSB varies by under 1% of its mean plus 0.1% of the unfished.
_SWING, _SWING_OF_UNFISHED = 0.01, 0.001
_GONE_KT = 1.0


class Doubts(NamedTuple):
    """Which (draw, pattern) are in doubt. They are kept, with the means of their last years."""

    unsettled: np.ndarray  # somewhere between no fishing and just past MSY
    collapsed: np.ndarray  # even without fishing
    unbounded: np.ndarray  # the yield still rises at the hardest fishing


def doubts_of(runs: Equilibria) -> Doubts:
    peak, unfished = Peak.of(runs.catch), runs.ssb[..., :1]
    is_steady = runs.swing <= _SWING * runs.ssb + _SWING_OF_UNFISHED * unfished
    matters = np.arange(len(FISHING_MORTALITIES)) <= peak.middle[..., None] + 1
    collapsed = unfished[..., 0] < _GONE_KT
    return Doubts(
        (matters & ~is_steady).any(axis=-1) & ~collapsed,
        collapsed,
        (runs.catch.argmax(axis=-1) == len(FISHING_MORTALITIES) - 1) & ~collapsed,
    )


def near_msy(runs: Equilibria, msy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest spawning stock that give 95% of MSY."""
    enough = NEAR_MSY * msy[..., None]
    is_near, last = runs.catch >= enough, runs.catch.shape[-1] - 1
    ends = []
    for inside, step in ((is_near.argmax(-1), -1), (last - is_near[..., ::-1].argmax(-1), 1)):
        outside = (inside + step).clip(0, last)
        (near, ssb), (far, beyond) = (
            (along(runs.catch, place), along(runs.ssb, place)) for place in (inside, outside)
        )
        part = ((near - enough[..., 0]) / np.where(near > far, near - far, np.inf)).clip(0, 1)
        ends.append(ssb + part * (beyond - ssb))
    return np.minimum(*ends), np.maximum(*ends)


def bands(ssb: np.ndarray, values: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """Quantiles of `values` at each spawning stock of `grid`: (quantile, pattern, grid).

    Beyond its own unfished stock, a draw counts with its unfished value, so with no yield.
    """
    curves = np.empty((*ssb.shape[:-1], len(grid)))
    for index in np.ndindex(ssb.shape[:-1]):
        order = ssb[index].argsort()
        x, y = (np.append(0, curve[index][order]) for curve in (ssb, values))
        curves[index] = np.interp(grid, x, y)
    return np.quantile(curves, QUANTILES, axis=0)
