"""The draws of a fit that a simulation runs on."""

import numpy as np

from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat


def drawn(fit: Fit, name: str, count: int) -> np.ndarray:
    """`count` draws, evenly spaced through the chains. The same ones for every `name`."""
    values = flat(fit.group("posterior")[name])
    return values[np.arange(count) * len(values) // count]
