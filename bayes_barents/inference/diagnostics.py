"""R-hat and effective sample sizes (Vehtari et al. 2021), of many quantities at once.

They equal ArviZ's, which takes one quantity at a time, and seconds for an assessment.
"""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import fft, special

DIAGNOSTICS = ("r_hat", "ess_bulk", "ess_tail")
_TAILS = (0.05, 0.95)
_FEWEST_DRAWS = 4
_AT_ONCE = 32  # so many quantities' draws stay in the processor's cache


def diagnostics(draws: np.ndarray) -> np.ndarray:
    """From (quantity, chain, draw) to a row of `DIAGNOSTICS` for each; NaN if any draw is."""
    if not len(draws) or draws.shape[-1] < _FEWEST_DRAWS:
        return np.full((len(draws), len(DIAGNOSTICS)), np.nan)
    blocks = np.array_split(draws, -(-len(draws) // _AT_ONCE))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return np.concatenate([*pool.map(_of_block, blocks)])


def mean_ess(draws: np.ndarray) -> np.ndarray:
    """The effective sample size for each quantity's mean."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return _ess(_halved(draws))


@np.errstate(invalid="ignore", divide="ignore")
def _of_block(draws: np.ndarray) -> np.ndarray:
    halves = _halved(draws)
    scores = _normal_scores(halves)
    folded = _normal_scores(np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True)))
    r_hat = np.fmax(_r_hat(scores), _r_hat(folded)) * (1 if draws.shape[1] > 1 else np.nan)
    points = np.quantile(draws, _TAILS, axis=(1, 2), keepdims=True)
    tail = np.minimum(*(_ess(1.0 * (halves <= point)) for point in points))
    found = np.column_stack([r_hat, _ess(scores), tail])
    return np.where(np.isnan(draws).any(axis=(1, 2))[:, None], np.nan, found)


def _halved(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., -half:]], axis=1)


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    """Of each quantity's ranks. Equal draws share the mean of theirs."""
    count = draws[0].size
    by_half_rank = special.ndtri((np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4))
    scores = np.empty((len(draws), count))
    for values, own in zip(draws.reshape(scores.shape), scores, strict=True):
        order = values.argsort()
        rising = values[order]
        edges = np.flatnonzero(np.r_[True, rising[1:] != rising[:-1], True])
        own[order] = by_half_rank[edges[:-1] + edges[1:] - 1].repeat(np.diff(edges))
    return scores.reshape(draws.shape)


def _r_hat(draws: np.ndarray) -> np.ndarray:
    length = draws.shape[-1]
    between = draws.mean(axis=-1).var(axis=-1, ddof=1)
    return np.sqrt(between / draws.var(axis=-1, ddof=1).mean(axis=-1) + (length - 1) / length)


def _ess(draws: np.ndarray) -> np.ndarray:
    """By Geyer's initial monotone sequence."""
    length, total, rows = draws.shape[-1], draws[0].size, np.arange(len(draws))
    means, size = draws.mean(axis=-1, keepdims=True), fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(draws - means, size)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    covariance = fft.irfft(power, size)[:, :length] / length
    variance = covariance[:, :1] + means.var(axis=1, ddof=1)
    correlation = 1 - (covariance[:, :1] * length / (length - 1) - covariance) / variance
    correlation[:, 0] = 1

    count = max((length - 3) // 2, 0) + 1
    even = correlation[:, : 2 * count : 2]
    pairs = even + correlation[:, 1 : 2 * count : 2]
    is_summed = np.logical_and.accumulate(pairs > 0, axis=1) & (np.arange(count) < count - 1)
    end = is_summed.sum(axis=1)
    last = np.where(pairs[rows, end] >= 0, even[rows, end], np.maximum(even[rows, end], 0))
    time = 2 * np.minimum.accumulate(pairs, axis=1).sum(axis=1, where=is_summed) + last - 1
    sizes = total / np.maximum(time, 1 / np.log10(total))
    return np.where(np.ptp(draws, axis=(1, 2)) == 0, total, sizes)
