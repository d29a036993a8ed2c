"""A fit's coming winters in parts that can be swapped or held fixed, and the catch they allow."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import numpy as np

from bayes_barents.advice.projection import PROJECTIONS, projection_of
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.winter import ratio
from bayes_barents.specification.definition import Drivers, Projection, Specification

_CLOSE_ENOUGH_KT = 1  # of SSB, since a last step along the slope follows
_MOST_STEPS = 30


class Part(NamedTuple):
    """A quantity as its median, and each winter's factor on that."""

    centre: float
    factors: np.ndarray


class Parts(NamedTuple):
    """Make one with `parts_of`."""

    october: Part
    survival: Part
    cod: Part
    scale: Part  # true kt for each kt of the escapement
    drivers: Drivers
    central_predation: Any

    def loss(self, january: Any, cod: Any, catch: float, *, is_central: bool) -> np.ndarray:
        """kt that predators take from January to March, at each winter's or the median rates."""
        predation = self.central_predation if is_central else self.drivers.predation
        return january - catch - self.drivers.winter(january, cod, predation, catch)


def projected(fit: Fit, count: int = PROJECTIONS, spec: Specification | None = None) -> Projection:
    """The same winters as its advice has, or an error if they have no parts."""
    projection = projection_of(fit, count, spec)
    if projection.drivers is None:
        raise InputError(f"The forecast of a {fit.model} fit cannot be taken apart.")
    return projection


def parts_of(projection: Projection) -> Parts:
    drivers = projection.drivers
    assert drivers
    values = (drivers.october_kt, drivers.autumn_survival, drivers.cod, projection.survey_scale)
    october, survival, cod, scale = map(as_part, values)
    central = jax.tree.map(np.median, drivers.predation)
    return Parts(october, survival, cod, scale, drivers, central)


def as_part(values: np.ndarray | float) -> Part:
    centre = float(np.median(values)) or float(np.mean(values))
    return Part(centre, ratio(values, centre))


def surplus(balance: Callable[[float], np.ndarray], escapement: float, risk: float) -> float:
    """The catch that the rule allows, not rounded; or else minus the shortfall.

    The shortfall is how far the `risk` quantile of the unfished SSB lies under the escapement.
    `balance` gives the stock on 1 April for a catch, on the scale of the escapement.
    """

    def spare(catch: float) -> float:
        return float(np.quantile(balance(catch), risk)) - escapement

    unfished = spare(0.0)
    return catch_with_none_spare(spare, unfished) if unfished > 0 else max(unfished, -escapement)


def catch_with_none_spare(spare: Callable[[float], float], unfished: float) -> float:
    """By the secant method. A tonne that is caught costs a little under a tonne of SSB."""
    catch, left, slope = 0.0, unfished, 0.9
    for _ in range(_MOST_STEPS):
        if abs(left) < _CLOSE_ENOUGH_KT:
            break
        step, before = left / slope, left
        catch, left = catch + step, spare(catch + step)
        slope = float(np.clip((before - left) / step, 0.05, 20))
    return catch + left / slope
