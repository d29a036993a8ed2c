"""A fit in the form that ArviZ's functions take with no further argument."""

from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr


def for_arviz(idata: xr.DataTree, observations: Sequence[str]) -> Any:
    """With the reported variables that vary, these observations, and one log likelihood."""
    groups = {name: group.to_dataset() for name, group in idata.children.items()}
    posterior = groups["posterior"]
    varying = (
        name
        for name, variable in posterior.items()
        if "order" in variable.attrs and (variable != variable.isel(chain=0, draw=0)).any()
    )
    posterior = posterior[sorted(varying, key=lambda name: posterior[name].attrs["order"])]
    is_old = version("arviz").startswith("0.")
    if not is_old:
        from arviz_base import rcParams

        posterior = _within(posterior, rcParams["plot.max_subplots"] or np.inf)
    kept = {
        "posterior": posterior,
        "prior": groups["prior"][[*posterior]].sel(_labels(posterior)),
        "sample_stats": groups["sample_stats"],
        "log_prior": groups["log_prior"],
    }
    if observations:
        kept["log_likelihood"] = _joined(groups["log_likelihood"][[*observations]])
        for name in ("observed_data", "posterior_predictive", "prior_predictive"):
            kept[name] = groups[name][[*observations]]
    if not is_old:
        return xr.DataTree.from_dict(kept)
    import arviz

    return arviz.InferenceData(**kept)


def _labels(draws: xr.Dataset) -> dict[Any, xr.DataArray]:
    return {dim: draws[dim] for dim in draws.dims if dim not in ("chain", "draw")}


def _within(posterior: xr.Dataset, most: float) -> xr.Dataset:
    """ArviZ 1 gives each number a panel, and refuses a figure with more than `most`."""
    samples = posterior.sizes["chain"] * posterior.sizes["draw"]
    if sum(variable.size for variable in posterior.values()) <= most * samples:
        return posterior
    latest = posterior.isel({dim: [-1] for dim in posterior.dims if str(dim).endswith("year")})
    names = []
    for name in sorted(latest, key=lambda name: not latest[name].attrs["main"]):
        if (size := latest[name].size // samples) <= most:
            names.append(name)
            most -= size
    return latest[names]


def _joined(log_likelihood: xr.Dataset) -> xr.Dataset:
    shape = log_likelihood.sizes["chain"], log_likelihood.sizes["draw"], -1
    labels = [
        f"{name}[{', '.join(str(one[dim].item()) for dim in variable.dims[2:])}]"
        for name, variable in log_likelihood.items()
        for one in (variable[0, 0][at] for at in np.ndindex(variable.shape[2:]))
    ]
    values = np.dstack([variable.to_numpy().reshape(shape) for variable in log_likelihood.values()])
    coords = {"chain": log_likelihood.chain, "draw": log_likelihood.draw, "observation": labels}
    return xr.Dataset({"observations": (tuple(coords), values)}, coords)
