"""What the studies of the papers' models share."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

import bayes_barents as bb
from studies.toolkit import bold, fitted, loaded

NOT_APPLICABLE = "–"


def fixed(**values: float) -> dict[str, Any]:
    """The settings of a fit in which these parameters are known."""
    return {"priors": {name: {"dist": "DiracDelta", "c": c} for name, c in values.items()}}


def converged(model: str, data: str = "papers", **settings: Any) -> bb.Fit:
    fit = fitted(model, data, **settings)
    if not fit.converged:
        raise SystemExit(f"{model} did not converge on {data} with {settings}.")
    return fit


def posterior_of(model: str, data: str = "papers", **settings: Any) -> xr.Dataset:
    return converged(model, data, **settings).group("posterior")


def marked(label: str, fit: bb.Fit) -> str:
    """For one refit among many, which may fail without spoiling the others."""
    return label if fit.converged else f"{label} (not converged)"


def printed(value: float) -> str:
    return f"{value:,g}".replace("-", "−")


def misses(draws: ArrayLike, value: float) -> bool:
    low, high = np.quantile(draws, [0.05, 0.95])
    return not low <= value <= high


def judged(draws: ArrayLike, value: float) -> str:
    """In bold if the paper's `value` is outside the 90% interval."""
    return bold(bb.estimate(draws), misses(draws, value))


def listing(items: list[Any]) -> str:
    *most, last = map(str, items or ["none"])
    return f"{', '.join(most)} and {last}" if most else last


def beside_ices(fit: bb.Fit) -> pd.DataFrame:
    """The years in which the fit and ICES both have an SSB."""
    ours = fit.summary().query("variable == 'spawning_biomass'")
    both = ours.merge(loaded("public")["official_spawning_biomass"], on="year")
    return both.assign(inside=both.biomass_kt.between(both.q05, both.q95))
