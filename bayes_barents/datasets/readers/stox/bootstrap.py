"""StoX's BootstrapData.nc: the super-individuals of every replicate, read a block at a time."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import as_cell, as_text
from bayes_barents.datasets.readers.stox.estimate import (
    DATE_CHARACTERS,
    NUMBERS,
    TEXTS,
    Estimate,
    estimate_of,
)

MAX_ROWS = 50_000_000
MAX_REPLICATES = 10_000

_GROUP = "SuperIndividualsData"
_NEEDED = ("nrow", "Abundance", "Biomass", "IndividualAge", "IndividualTotalLength")
_MISSING = -9
_BLOCK_ROWS = 250_000
_LONGEST_TEXT = 200
# Ages and length classes are few, so a real survey's sums are far fewer than its fish.
_MOST_SUMS = 5_000_000
_DAMAGE = (OSError, RuntimeError, LookupError, TypeError, ValueError, OverflowError)


def bootstrap_estimate(path: Path, entry: Entry) -> Estimate:
    sums, replicates = read_replicates(path, entry)
    return estimate_of(sums, "bootstrap", entry, replicates)


def read_replicates(path: Path, entry: Entry) -> tuple[pd.DataFrame, int]:
    """Fish and grams, added up within each replicate; and the number of replicates."""
    try:
        with h5py.File(path, "r") as file:
            group = _super_individuals(file, entry.sheet)
            ends = np.cumsum(_rows_by_replicate(group))
            blocks: list[pd.DataFrame] = []
            for start in range(0, ends[-1], _BLOCK_ROWS):
                rows = slice(start, min(start + _BLOCK_ROWS, ends[-1]))
                blocks.append(_sums(group, rows, ends, entry))
                if sum(map(len, blocks)) > _MOST_SUMS:
                    raise UnreadableError("has lengths that are not in classes. Regroup them.")
    except UnreadableError:
        raise
    except _DAMAGE as error:
        raise UnreadableError("is damaged or cut short. Copy it from StoX again.") from error
    return pd.concat(blocks, ignore_index=True), len(ends)


def _super_individuals(file: Any, process: str) -> Any:
    """Of the process that is named, or else the last in StoX's chain: that of the imputation."""
    names = [
        name
        for name in file
        if _is_own(file, name, h5py.Group) and _is_own(file[name], _GROUP, h5py.Group)
    ]
    if not names:
        raise UnreadableError(
            f"is NetCDF, but no StoX bootstrap with {_GROUP}. An ocean model's file is given to "
            "the movement model as its forcing."
        )
    imputed = [name for name in names if "impute" in name.lower()]
    chosen = [name for name in names if name == process] if process else imputed or names
    if len(chosen) != 1:
        raise UnreadableError(
            f"has the processes {', '.join(names)}. Name one of them as `sheet` in dataset.toml."
        )
    group = file[chosen[0]][_GROUP]
    for name in _NEEDED:
        if not _is_own(group, name, h5py.Dataset):
            raise UnreadableError(f"lacks {name}. Keep it among the output of StoX's Bootstrap.")
    return group


def _is_own(parent: Any, name: str, kind: type) -> bool:
    """A link could lead to another file."""
    is_here = isinstance(parent.get(name, getlink=True), h5py.HardLink)
    return is_here and isinstance(parent[name], kind)


def _rows_by_replicate(group: Any) -> np.ndarray:
    total = len(group["Abundance"])
    if total > MAX_ROWS or group["nrow"].size > MAX_REPLICATES:
        raise UnreadableError(
            f"is over the limit of {MAX_REPLICATES:,} replicates and {MAX_ROWS:,} rows in all."
        )
    counts = np.asarray(group["nrow"], dtype=np.int64).ravel()
    if (counts < 0).any() or counts.sum() != total or not total:
        raise UnreadableError(
            f"has {total:,} rows, but its replicates add up to {counts.sum():,}. Did the "
            "bootstrap stop before its end?"
        )
    return counts


def _sums(group: Any, rows: slice, ends: np.ndarray, entry: Entry) -> pd.DataFrame:
    present = [name for name in (*NUMBERS, *TEXTS) if _is_own(group, name, h5py.Dataset)]
    frame = pd.DataFrame(
        {(NUMBERS | TEXTS)[name]: _column(group, name, rows, ends[-1]) for name in present}
    )
    frame["replicate"] = np.searchsorted(ends, np.arange(rows.start, rows.stop), side="right")
    for name, value in entry.where.items():
        if not _is_own(group, name, h5py.Dataset):
            raise UnreadableError(f"has no column '{name}' for the `where` of dataset.toml.")
        column = pd.Series(_column(group, name, rows, ends[-1])).astype("category")
        wanted = as_text(as_cell(value)).lower()
        matching = [one for one in column.cat.categories if as_text(one).lower() == wanted]
        frame = frame[column.isin(matching)[frame.index]]
    # A sum must not hide a fish that was not weighed, or an impossible value.
    frame = frame.assign(fish_sign=np.sign(frame.fish), grams_sign=np.sign(frame.grams))
    keys = [name for name in frame if name not in ("fish", "grams")]
    sums = frame.groupby(keys, dropna=False, observed=True).sum(min_count=1).reset_index()
    return sums.drop(columns=["fish_sign", "grams_sign"]).astype(
        {name: "str" for name in TEXTS.values() if name in sums}
    )


def _column(group: Any, name: str, rows: slice, total: int) -> np.ndarray | pd.Categorical:
    variable = group[name]
    is_text = variable.dtype.kind == "S" and variable.ndim == 2
    is_whole = len(variable) == total and variable.size <= total * _LONGEST_TEXT
    if not is_whole or not (is_text or (variable.ndim == 1 and name not in TEXTS)):
        raise UnreadableError(f"has a variable {name} of another shape than StoX gives it.")
    if not is_text:
        values = np.asarray(variable[rows], dtype=float)
        return np.where(values == _MISSING, np.nan, values)
    if name in NUMBERS:
        raise UnreadableError(f"has text in {name}.")
    characters = variable[rows][:, : DATE_CHARACTERS if name == "DateTime" else None]
    packed = np.ascontiguousarray(characters).view(f"S{characters.shape[1]}").ravel()
    kinds, codes = np.unique(packed, return_inverse=True)
    texts = [kind.decode(errors="replace").strip() for kind in kinds]
    named = pd.Categorical(["" if text in ("NA", str(_MISSING)) else text for text in texts])
    return named[codes]
