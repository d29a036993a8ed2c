"""The table of estimates: summary.csv."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.inference.diagnostics import DIAGNOSTICS, diagnostics

QUANTILES = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
COLUMNS = [
    "variable",
    "year",
    "group",
    "unit",
    "mean",
    "sd",
    *QUANTILES,
    *DIAGNOSTICS,
]


class Element(NamedTuple):
    """The draws of one reported number."""

    variable: str
    year: int | None
    group: str
    whole: xr.DataArray  # the variable that it is a part of
    place: dict[str, int]
    by_chain: np.ndarray

    @property
    def draws(self) -> xr.DataArray:
        return self.whole.isel(self.place)

    @property
    def name(self) -> str:
        """Its variable's label."""
        return self.whole.attrs["long_name"]

    @property
    def label(self) -> str:
        year = f"year class {self.year}" if "class_year" in self.place else self.year
        return ", ".join(str(part) for part in (self.name, year, self.group) if part)

    @property
    def unit(self) -> str:
        return self.whole.attrs.get("units", "")

    @property
    def is_main(self) -> bool:
        return bool(self.whole.attrs["main"])

    @property
    def values(self) -> np.ndarray:
        return self.by_chain.ravel()

    @property
    def is_constant(self) -> bool:
        return bool(np.ptp(self.values) == 0)


def quantiles(values: np.ndarray, levels: Sequence[float], axis: int | None = None) -> np.ndarray:
    """As `numpy.quantile`, which is slower to pick a few draws than `sort` is to order them all."""
    rising = np.moveaxis(np.sort(values, axis), 0 if axis is None else axis, 0)
    low, share = np.divmod(np.multiply(levels, len(rising) - 1), 1)
    low = low.astype(int)
    pairs = zip(rising[low], rising[np.minimum(low + 1, len(rising) - 1)], share, strict=True)
    with np.errstate(invalid="ignore"):
        found = np.array(
            [a + (b - a) * t if t < 0.5 else b - (b - a) * (1 - t) for a, b, t in pairs]
        )
    return np.where(np.isnan(rising[-1]), np.nan, found)


def elements(draws: xr.Dataset) -> Iterator[Element]:
    """Each reported number: those of the variables that carry a `long_name`."""
    attributes = {name: draws.variables[name].attrs for name in draws}
    reported = [name for name in draws if "long_name" in attributes[name]]
    for name in sorted(reported, key=lambda name: attributes[name]["order"]):
        yield from _elements_of(draws[name])


def _elements_of(variable: xr.DataArray) -> Iterator[Element]:
    dims = [str(dim) for dim in variable.dims if dim not in ("chain", "draw")]
    yearly = [dim for dim in dims if dim.endswith("year") and variable[dim].dtype.kind in "if"][:1]
    labels = {dim: variable[dim].to_numpy().tolist() for dim in dims}
    # One copy, after which each number's draws lie side by side.
    values = np.ascontiguousarray(variable.variable.transpose(*dims, ...).values)
    for index in np.ndindex(*(variable.sizes[dim] for dim in dims)):
        places = dict(zip(dims, index, strict=True))
        year = next((int(labels[dim][places[dim]]) for dim in yearly), None)
        others = [labels[dim][places[dim]] for dim in dims if dim not in yearly]
        group = ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in others)
        yield Element(str(variable.name), year, group, variable, places, values[index])


def tidy_draws(variable: xr.DataArray) -> pd.DataFrame:
    """A row for each draw of each of its numbers."""
    samples = pd.MultiIndex.from_product([variable.chain.values, variable.draw.values])
    frame = samples.to_frame(index=False, name=["chain", "draw"])
    parts = (
        frame.assign(year=e.year, group=e.group, value=e.values) for e in _elements_of(variable)
    )
    return pd.concat(parts, ignore_index=True).astype({"year": "Int64"})


def summarise_sequences(draws: xr.Dataset) -> pd.DataFrame:
    """Of independent draws, which need no diagnostics. Those without a value are passed over."""
    rows = []
    for element in elements(draws):
        values = pd.Series(element.values)
        spread = [values.mean(), values.std(), *values.quantile([*QUANTILES.values()])]
        rows.append((element.variable, element.year, element.group, element.unit, *spread))
    table = pd.DataFrame(rows, columns=COLUMNS[:-3])
    return table.reindex(columns=COLUMNS).astype({"year": "Int64"})


def summarise(posterior: xr.Dataset, earlier: pd.DataFrame | None = None) -> pd.DataFrame:
    """The `DIAGNOSTICS` take most of the time.

    So those of an `earlier` table are kept, if its means show that it is of these same draws.
    """
    found = [*elements(posterior)]
    draws = np.array([one.by_chain for one in found], float)
    table = _estimates(found, draws.reshape(len(found), -1) if found else np.empty((0, 2)))
    if earlier is None or not np.array_equal(earlier["mean"], table["mean"], equal_nan=True):
        varies = (table.sd != 0).to_numpy()
        earlier = pd.DataFrame(diagnostics(draws[varies]), table.index[varies], [*DIAGNOSTICS])
    return table.join(earlier[[*DIAGNOSTICS]]).astype({"year": "Int64"})


def _estimates(found: list[Element], values: np.ndarray) -> pd.DataFrame:
    names = pd.DataFrame([(e.variable, e.year, e.group, e.unit) for e in found], None, COLUMNS[:4])
    return names.assign(
        mean=values.mean(axis=1),
        sd=np.where(np.ptp(values, axis=1) == 0, 0.0, values.std(axis=1, ddof=1)),
        **dict(zip(QUANTILES, quantiles(values, [*QUANTILES.values()], axis=1), strict=True)),
    )
