"""The stomachs, as one mean for each year, month and area, with the sizes of the cod behind it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.predation import (
    cod_length_at_age,
    cod_weight_at_length,
    feeding_size,
    suitability,
)
from bayes_barents.errors import InputError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.predation.dynamics import FEEDING_AREAS, MONTHS

BOX = ["year", "month", "area"]
FEWEST_STOMACHS = 5
# Cod are grouped by their suitability, to the nearest quarter. All from 30 cm are in the last.
_SUITABILITY_GROUPS = 5
# Of lengths spread evenly over a group of 10 cm.
_GROUP_SD_CM = 10 / np.sqrt(12)
_SIDES = {2: "west", 3: "east", 4: "west", 5: "east"}


@dataclass(frozen=True)
class Stomachs:
    """`cells` is `cod_stomach_means` with `has_singles`, `borrowed_sizes` and `mean_size`.

    `size` and `suitable` are (cell, group of cod): the group's feeding size, as its part of the
    cell's mean, and its suitability.
    """

    cells: pd.DataFrame
    size: np.ndarray
    suitable: np.ndarray
    left_out: dict[str, int]  # the number of means, by reason


def stomach_means(data: Dataset) -> pd.DataFrame:
    """Where there is a mean as well as single stomachs, the larger sample counts."""
    if "cod_single_stomachs" not in data:
        return data.require("cod_stomach_means", "predation").assign(has_singles=False)
    boxes = data["cod_single_stomachs"].groupby(BOX)
    means = pd.DataFrame(
        {
            "n_stomachs": boxes.size(),
            "capelin_g": boxes.capelin_g.mean(),
            "sd_g": boxes.capelin_g.std(),
            "total_g": boxes.total_g.mean(skipna=False),
            "cod_weight_kg": np.nan,
        }
    ).reset_index()
    samples = [means.assign(has_singles=True)]
    if "cod_stomach_means" in data:
        samples.append(data["cod_stomach_means"].assign(has_singles=False))
    by_size = pd.concat(samples).sort_values("n_stomachs", ascending=False, kind="stable")
    return by_size.drop_duplicates(BOX).sort_values(BOX, ignore_index=True)


def sampled_years(data: Dataset) -> set[int]:
    """The winters with a sample that the model can use."""
    cells = stomach_means(data)
    return {*map(int, cells.year[_is_reached(cells) & (cells.n_stomachs >= FEWEST_STOMACHS)])}


def _is_reached(cells: pd.DataFrame) -> pd.Series:
    # No capelin reach the coast before February.
    in_season = cells.area.isin(FEEDING_AREAS) & cells.month.isin(MONTHS)
    return in_season & ((cells.month > 1) | (cells.area > 3))


def stomachs_of(data: Dataset, years: list[int]) -> Stomachs:
    cells = stomach_means(data)
    cells = cells[cells.year.isin(years)]
    reached = _is_reached(cells)
    few = reached & (cells.n_stomachs < FEWEST_STOMACHS)
    cells = cells[reached & ~few].reset_index(drop=True)

    singles = dict(iter(data.rows("cod_single_stomachs").groupby(BOX)))
    groups = [_grouped(_sampled_cod(data, cell, singles)) for cell in cells.itertuples()]
    size, suitable = np.reshape(groups, (len(cells), 2, _SUITABILITY_GROUPS)).swapaxes(0, 1)
    cells = cells.assign(
        borrowed_sizes=cells.cod_weight_kg.isna() & ~cells.has_singles, mean_size=size.sum(axis=1)
    )
    able = (size * suitable).sum(axis=1) > 0
    left_out = {
        "from where or when the model has no mature capelin": int((~reached).sum()),
        f"of under {FEWEST_STOMACHS} stomachs": int(few.sum()),
        "of cod too small to eat capelin": int((~able).sum()),
    }
    return Stomachs(
        cells[able].reset_index(drop=True),
        size[able],
        suitable[able],
        {reason: count for reason, count in left_out.items() if count},
    )


def _sampled_cod(data: Dataset, cell: pd.Series, singles: dict) -> pd.DataFrame:
    """length, weight and count."""
    if cell.has_singles:
        cod = singles[cell.year, cell.month, cell.area]
        by_length = np.asarray(cod_weight_at_length(cod.cod_length_cm.to_numpy()))
        weight = cod.cod_weight_kg.where(cod.cod_weight_kg.notna(), by_length)
        return pd.DataFrame({"length": cod.cod_length_cm, "weight": weight, "count": 1})
    if pd.notna(cell.cod_weight_kg):
        # Length matters only below 30 cm, where a cod is of age 3 at most.
        length = float(cod_length_at_age(cell.cod_weight_kg, 3))
        return pd.DataFrame({"length": [length], "weight": cell.cod_weight_kg, "count": 1})
    groups = data.rows("cod_stomachs")
    if groups.empty:
        raise InputError(
            f"cod_stomach_means does not say how large the cod of {year_ranges([cell.year])} were. "
            "Fill in cod_weight_kg, or give their length groups in cod_stomachs."
        )
    for alike in (groups.year == cell.year, groups.area.str.lower() == _SIDES[cell.area]):
        if (chosen := alike[groups.index]).any():
            groups = groups[chosen]
    weight = cod_weight_at_length(groups.length_cm.to_numpy(), _GROUP_SD_CM)
    return pd.DataFrame({"length": groups.length_cm, "weight": weight, "count": groups.n_stomachs})


def _grouped(cod: pd.DataFrame) -> np.ndarray:
    size = np.asarray(feeding_size(cod.weight.to_numpy()) * cod["count"].to_numpy())
    size = size / cod["count"].sum()
    suitable = np.asarray(suitability(cod.length.to_numpy()))
    group = np.round(suitable * (_SUITABILITY_GROUPS - 1)).astype(int)
    sizes, weighted = (np.bincount(group, w, _SUITABILITY_GROUPS) for w in (size, size * suitable))
    return np.stack([sizes, np.divide(weighted, sizes, np.zeros_like(sizes), where=sizes > 0)])
