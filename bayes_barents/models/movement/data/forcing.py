"""The physical forcing of one year from 1 October, and where the fish start."""

from typing import NamedTuple

import numpy as np

DAYS = 365
MONTHS = (
    *("October", "November", "December", "January", "February", "March"),
    *("April", "May", "June", "July", "August", "September"),
)
# The first day of each month, and of the next October. Fields are linear between them.
KNOTS = np.cumsum([0, 31, 30, 31, 31, 28, 31, 30, 31, 30, 31, 31, 30])
FIRST_OF = dict(zip(MONTHS, KNOTS.tolist(), strict=False))


class Forcing(NamedTuple):
    """Each field has the squares on its last axis. The three distributions are relative."""

    temperature: np.ndarray  # (knot, capelin's or cod's depths, square), in °C
    current: np.ndarray  # (knot, capelin's or cod's depths, along x or y, square), in km a day
    depth: np.ndarray  # m
    capelin: np.ndarray
    immature_cod: np.ndarray
    mature_cod: np.ndarray


def through_the_year(autumn: np.ndarray, winter: np.ndarray, next_autumn: np.ndarray) -> np.ndarray:
    """The field at each knot, linear from 1 September to 1 March and on, as in the paper."""
    days = [FIRST_OF["September"] - DAYS, FIRST_OF["March"], FIRST_OF["September"]]
    weights = np.array([np.interp(KNOTS, days, one) for one in np.eye(3)])
    return np.tensordot(weights, np.array([autumn, winter, next_autumn]), (0, 0))
