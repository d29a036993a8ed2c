"""The scale and correlations of the posterior, learned while tuning."""

import numpy as np
from blackjax.adaptation.window_adaptation import build_schedule


def tuning_windows(steps: int) -> list[tuple[int, bool]]:
    """Stan's schedule as (length, whether the metric is learned from the window)."""
    if steps == 0:
        return []
    # Gradients give a metric from few draws, so even the first window learns one. A longer last
    # window steadies the step size, which keeps divergences away.
    sizes = {"initial_buffer_size": 6, "first_window_size": 12, "final_buffer_size": 150}
    schedule = np.asarray(build_schedule(steps, **sizes))
    learning, window_ends = schedule[:, 0], schedule[:, 1]
    ends = np.flatnonzero(window_ends[:-1] | (learning[1:] != learning[:-1])) + 1
    windows = np.split(learning, ends)
    return [(len(w), bool(w[0]) or (w is windows[0] and len(windows) > 1)) for w in windows]


def first_whitening(gradients: np.ndarray) -> np.ndarray:
    """From the starting points: about 1 from a normal's mean, the slope is 1 / variance."""
    return np.diag(np.maximum(np.abs(gradients).mean(axis=0), 1) ** -0.5)


def whitening(positions: np.ndarray, gradients: np.ndarray) -> np.ndarray:
    """A matrix L for which the posterior of z, with position = L z, is nearest a standard normal.

    L Lᵀ is the geometric mean of the draws' covariance and the inverse of the gradients'. For a
    normal posterior that is exact from few draws, where their covariance alone is still noise.
    """
    count, size = positions.shape
    spread, steepness = positions.std(axis=0), gradients.std(axis=0)
    moved = (spread > 0) & (steepness > 0)
    scale = np.sqrt(np.divide(spread, steepness, out=np.ones(size), where=moved))
    # Directions that the draws have not explored keep their diagonal scale.
    ridge = np.eye(size) * max(1e-4, 0.1 * size / count)
    of_positions = np.atleast_2d(np.cov(positions / scale, rowvar=False)) + ridge
    of_gradients = np.atleast_2d(np.cov(gradients * scale, rowvar=False)) + ridge
    root, inverse_root = _power(of_gradients, 0.5), _power(of_gradients, -0.5)
    mean = inverse_root @ _power(root @ of_positions @ root, 0.5) @ inverse_root
    return scale[:, None] * _power(mean, 0.5)


def _power(symmetric: np.ndarray, exponent: float) -> np.ndarray:
    values, vectors = np.linalg.eigh(symmetric)
    return (vectors * np.maximum(values, 1e-15 * values.max()) ** exponent) @ vectors.T
