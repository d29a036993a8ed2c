"""An idealised Barents Sea: a sketch of its polar front, shelf and banks. Nothing is observed."""

from functools import cache

import numpy as np
from scipy.special import expit

from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import KNOTS, Forcing, through_the_year
from bayes_barents.models.movement.data.grid import LAT, LON, SHAPE, X, Y

# Corners as (longitude, latitude). Atlantic water lies to the south-west of the front.
_FRONT = ((5, 82), (13, 79), (17, 76), (20, 74.3), (29, 76), (36, 75), (42, 73), (44, 70), (41, 66))
_SHELF_EDGE = ((8, 65), (11, 68), (17, 70.3), (15, 74), (13, 76.5), (7, 80), (20, 81.6), (60, 83))
# Longitude, latitude and radius in km: Svalbard Bank, Skolpen Bank and the Pechora Sea.
_BANKS = ((21, 75.3, 80), (36.5, 70.8, 35), (52, 69.3, 180))
_KM_A_DAY_AT_THE_FRONT = 2.5


def _km_right_of(corners: tuple[tuple[float, float], ...]) -> np.ndarray:
    """Each square's distance from the line through `corners`, negative on its left."""
    xs, ys = grid.to_grid(*np.transpose(corners))
    dx, dy = np.diff(xs)[:, None], np.diff(ys)[:, None]
    from_x, from_y = X - xs[:-1, None], Y - ys[:-1, None]
    along = np.clip((from_x * dx + from_y * dy) / (dx**2 + dy**2), 0, 1)
    distance = np.hypot(from_x - along * dx, from_y - along * dy)
    side = (from_x * dy - from_y * dx) / np.hypot(dx, dy)
    # At a corner two segments are equally near. The one with the larger offset decides the side.
    nearest = (distance - 1e-6 * np.abs(side)).argmin(axis=0)[None]
    return grid.SQUARE_KM * np.take_along_axis(np.sign(side) * distance, nearest, 0)[0]


def _patch(lon: float, lat: float, km_across: float, km_up: float) -> np.ndarray:
    x, y = grid.to_grid(lon, lat)
    return np.exp(-(((X - x) / km_across) ** 2 + ((Y - y) / km_up) ** 2) * grid.SQUARE_KM**2 / 2)


@cache
def seasons() -> tuple[np.ndarray, np.ndarray]:
    """Temperature on 1 September and on 1 March, at capelin's and at cod's depths."""
    atlantic = expit(_km_right_of(_FRONT) / 60)
    warm = np.clip(6.5 - 0.45 * (LAT - 70) - 0.13 * (LON - 20), 2, 8.5)
    autumn = -0.7 + atlantic * (warm + 1.2), -0.5 + atlantic * (warm - 0.3)
    winter = -1.6 + atlantic * (warm + 0.9), -0.9 + atlantic * (warm - 0.2)
    return np.array(autumn), np.array(winter)


@cache
def forcing() -> Forcing:
    autumn, winter = seasons()
    on_shelf = expit(_km_right_of(_SHELF_EDGE) / 15)
    banks = sum(_patch(lon, lat, km, km) for lon, lat, km in _BANKS)
    depth = 2000 + on_shelf * (280 - 240 * np.minimum(banks, 1) - 2000)
    # The current follows the isotherms with warm water on its right, so it has no divergence.
    up, across = np.gradient(autumn[0].reshape(SHAPE))
    flow = np.array([-up.ravel(), across.ravel()])
    flow *= _KM_A_DAY_AT_THE_FRONT / np.quantile(np.hypot(*flow)[grid.sea()], 0.98)
    shelf = grid.sea() * on_shelf
    cod = shelf * _patch(30, 73.5, 330, 300) * expit(2 * autumn[1])
    return Forcing(
        temperature=through_the_year(autumn, winter, autumn),
        current=np.tile(flow, (len(KNOTS), 2, 1, 1)),
        depth=depth,
        capelin=_trimmed(shelf * _patch(35, 76.8, 200, 120)),
        immature_cod=_trimmed(cod),
        mature_cod=_trimmed(cod),
    )


def _trimmed(density: np.ndarray) -> np.ndarray:
    return density * (density > 0.02 * density.max())
