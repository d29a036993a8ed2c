"""Scales for the sampler to move on. They change the geometry, and no distribution."""

import numpy as np
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform
from pytensor.tensor import TensorVariable

# Squared widths between these are sampled on a linear scale, and all others on a log scale.
_NARROW, _WIDE = 0.2, 4.0


class AsWidth(Transform):
    """For a steepness whose likelihood goes flat as it grows.

    On the log scale it has a narrow bulk and a long tail. The square of its reciprocal adds to a
    variance, and the logarithm of that sum has neither.
    """

    name = "as_width"
    ndim_supp = 0

    def forward(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        above_zero = pt.log1p(value**-2 / _WIDE) * _WIDE / _NARROW
        return above_zero + pt.log1mexp(-above_zero)

    def backward(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return (_WIDE * pt.expm1(pt.softplus(value) * _NARROW / _WIDE)) ** -0.5

    def log_jac_det(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        widening = pt.softplus(value) * _NARROW / _WIDE - pt.softplus(-value)
        return np.log(_NARROW / 2) + widening + 3 * pt.log(self.backward(value))


class LinearAbove(Transform):
    """A log scale below `knee`, and a linear one above it.

    For a positive term of a sum that the data pin down. The log scale would bend that ridge.
    """

    name = "linear_above"
    ndim_supp = 0

    def __init__(self, knee: float) -> None:
        self.knee = np.float64(knee)

    def forward(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return value / self.knee + pt.log1mexp(-value / self.knee)

    def backward(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return self.knee * pt.softplus(value)

    def log_jac_det(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return np.log(self.knee) - pt.softplus(-value)


class WithLongTails(Transform):
    """Stretches a normal deviate z so that its tails are exponential: z √(1 + z² / 4).

    For one whose tail probability is itself a quantity in the model. The logarithm of that then
    falls in a straight line, and not as a square.
    """

    name = "with_long_tails"
    ndim_supp = 0

    def forward(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return value * pt.sqrt(1 + value**2 / 4)

    def backward(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return value * pt.sqrt(2 / (1 + pt.sqrt(1 + value**2)))

    def log_jac_det(self, value: TensorVariable, *inputs: TensorVariable) -> TensorVariable:
        return (pt.log((1 + pt.sqrt(1 + value**2)) / 2) - pt.log1p(value**2)) / 2
