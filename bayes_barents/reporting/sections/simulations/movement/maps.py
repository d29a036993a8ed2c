"""Densities on the coastline: a map for each month, and an animation."""

import base64
import io
from datetime import date, timedelta

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import MONTHS
from bayes_barents.models.movement.dynamics.year import frame_of
from bayes_barents.reporting.document import Panel
from bayes_barents.reporting.figures import drawing

FAINTEST, DENSEST = 0.1, 100  # t/km²
_COLORS = {"capelin": "Blues", "cod": "Oranges"}
_LAND = "#9aa3ab"
_SHADES, _ZOOM, _HEAD_PIXELS, _FRAME_MS = 24, 5, 30, 160


def _density(maps: xr.Dataset, species: str) -> np.ndarray:
    own = [name for name in maps.fish.values if name.endswith(species)]
    return maps.density.sel(fish=own).sum("fish").to_numpy()


def monthly_panel(maps: xr.Dataset, species: str, note: str) -> Panel:
    figure, density = Figure(figsize=(drawing.WIDTH, 7.2)), _density(maps, species)
    figure.text(0.01, 0.995, f"{species.title()}{note}", va="top", weight="bold", size=10)
    margins = {
        "left": 0.01,
        "right": 0.99,
        "top": 0.94,
        "bottom": 0.08,
        "wspace": 0.04,
        "hspace": 0.14,
    }
    land = np.where(grid.sea(), np.nan, 1).reshape(grid.SHAPE)
    for axes, month in zip(figure.subplots(4, 3, gridspec_kw=margins).flat, MONTHS, strict=True):
        shown = np.ma.masked_less(density[frame_of(month, 15)], FAINTEST)
        pixels = {"origin": "lower", "interpolation": "none"}
        image = axes.imshow(
            shown, cmap=_COLORS[species], norm=LogNorm(FAINTEST / 2, DENSEST), **pixels
        )
        axes.imshow(land, cmap=mpl.colors.ListedColormap([_LAND]), **pixels)
        axes.set(xticks=[], yticks=[])
        axes.spines[:].set(visible=True, color=drawing.GREY)
        axes.set_title(month, size=8.5, weight="normal", pad=2)
    bar = figure.colorbar(
        image, figure.add_axes((0.2, 0.055, 0.6, 0.012)), orientation="horizontal"
    )
    bar.set_ticks([0.1, 1, 10, 100], labels=["0.1", "1", "10", "100"])
    bar.set_label("Tonnes per km²", labelpad=1)
    return drawing.as_panel(figure, f"Maps of {species} in the middle of each month")


def animation_panel(maps: xr.Dataset, species: str, note: str) -> Panel:
    """A GIF, with the colours of `monthly_panel`."""
    ramp = mpl.colormaps[_COLORS[species]](np.linspace(0, 1, _SHADES))[:, :3]
    others = [mpl.colors.to_rgb(color) for color in ("white", _LAND, drawing.INK)]
    palette = (255 * np.vstack([ramp, others])).round().astype(np.uint8).tobytes()
    white, land, ink = range(_SHADES, _SHADES + 3)
    font, frames = ImageFont.load_default(18), []
    for day, density in zip(maps.day.values, _density(maps, species), strict=True):
        level = np.log(2 * np.maximum(density, FAINTEST) / FAINTEST) / np.log(
            2 * DENSEST / FAINTEST
        )
        shades = np.where(density < FAINTEST, white, (level.clip(0, 1) * (_SHADES - 1)).round())
        squares = np.where(grid.sea().reshape(grid.SHAPE), shades, land)[::-1].astype(np.uint8)
        pixels = squares.repeat(_ZOOM, 0).repeat(_ZOOM, 1)
        frame = Image.fromarray(np.pad(pixels, ((_HEAD_PIXELS, 0), (0, 0)), constant_values=white))
        frame.putpalette(palette)
        today = date(2001, 10, 1) + timedelta(int(day))
        title = f"{species.title()}{note}: {today.day} {MONTHS[(today.month + 2) % 12]}"
        ImageDraw.Draw(frame).text((4, 4), title, fill=ink, font=font)
        frames.append(frame)
    gif = io.BytesIO()
    frames[0].save(gif, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0)
    source = f"data:image/gif;base64,{base64.b64encode(gif.getvalue()).decode()}"
    return Panel(source, f"An animation of {species} through the year")
