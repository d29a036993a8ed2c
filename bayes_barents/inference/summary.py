"""The table of estimates: summary.csv."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from arviz_stats.base import array_stats

QUANTILES = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
DIAGNOSTICS = ("r_hat", "ess_bulk", "ess_tail")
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
    """The draws of one reported number, of shape (chain, draw)."""

    variable: str
    year: int | None
    group: str
    draws: xr.DataArray

    @property
    def label(self) -> str:
        year = f"year class {self.year}" if "class_year" in self.draws.coords else self.year
        parts = (self.draws.attrs["long_name"], year, self.group)
        return ", ".join(str(part) for part in parts if part)

    @property
    def unit(self) -> str:
        return self.draws.attrs.get("units", "")

    @property
    def is_main(self) -> bool:
        return bool(self.draws.attrs["main"])

    @property
    def values(self) -> np.ndarray:
        return self.draws.to_numpy().ravel()

    @property
    def is_constant(self) -> bool:
        return bool(np.ptp(self.values) == 0)


def elements(draws: xr.Dataset) -> Iterator[Element]:
    """Each reported number: those of the variables that carry a `long_name`."""
    reported = [name for name in draws if "long_name" in draws[name].attrs]
    for name in sorted(reported, key=lambda name: draws[name].attrs["order"]):
        yield from _elements_of(draws[name])


def _elements_of(variable: xr.DataArray) -> Iterator[Element]:
    dims = [str(dim) for dim in variable.dims if dim not in ("chain", "draw")]
    yearly = [dim for dim in dims if dim.endswith("year") and variable[dim].dtype.kind in "if"][:1]
    labels = {dim: variable[dim].to_numpy().tolist() for dim in dims}
    for index in np.ndindex(*(variable.sizes[dim] for dim in dims)):
        places = dict(zip(dims, index, strict=True))
        year = next((int(labels[dim][places[dim]]) for dim in yearly), None)
        others = [labels[dim][places[dim]] for dim in dims if dim not in yearly]
        group = ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in others)
        yield Element(str(variable.name), year, group, variable.isel(places))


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
    table = pd.DataFrame(map(_estimates, found), columns=COLUMNS[: -len(DIAGNOSTICS)])
    if earlier is None or not np.array_equal(earlier["mean"], table["mean"], equal_nan=True):
        rows = [{} if one.is_constant else _diagnostics(one.draws.to_numpy()) for one in found]
        earlier = pd.DataFrame(rows, columns=[*DIAGNOSTICS], dtype=float)
    return table.join(earlier[[*DIAGNOSTICS]]).astype({"year": "Int64"})


def _estimates(element: Element) -> tuple:
    values = element.values
    sd = 0.0 if element.is_constant else values.std(ddof=1)
    spread = (values.mean(), sd, *np.quantile(values, [*QUANTILES.values()]))
    return (element.variable, element.year, element.group, element.unit, *spread)


def _diagnostics(draws: np.ndarray) -> dict[str, float]:
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "r_hat": float(array_stats.rhat(draws)) if len(draws) > 1 else np.nan,
            "ess_bulk": float(array_stats.ess(draws, method="bulk")),
            "ess_tail": float(array_stats.ess(draws, method="tail", prob=(0.05, 0.95))),
        }
