"""Rewrites data/coastline.txt. It needs `pip install global-land-mask`, which nothing else does."""

from pathlib import Path

import numpy as np
from global_land_mask import globe
from scipy import ndimage

from bayes_barents.models.movement.data import grid

HEAD = """\
Land (#) and sea (.) on the movement model's grid, with north at the top. A square is sea if most of
it is, and if it joins the open sea. From the GLOBE elevation data (Hastings and Dunbar 1999, NOAA),
through the package global-land-mask.
"""

offsets = np.linspace(-0.45, 0.45, 10)
samples = (grid.to_globe(grid.X + dx, grid.Y + dy)[::-1] for dx in offsets for dy in offsets)
wet = np.mean([globe.is_ocean(*point) for point in samples], axis=0).reshape(grid.SHAPE) > 0.5
parts, _ = ndimage.label(wet)
sea = parts == np.bincount(parts[wet]).argmax()
rows = ("".join(np.where(row, ".", "#")) for row in sea[::-1])
(Path(__file__).parents[2] / "data" / "coastline.txt").write_text(HEAD + "\n".join(rows) + "\n")
