"""Prior sensitivity, by power-scaling."""

import arviz_stats
import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.checks.result import CheckResult
from bayes_barents.errors import NotComputableError
from bayes_barents.formatting import listing, uncapitalised
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import elements
from bayes_barents.specification.registry import definition_of

THRESHOLD = 0.05  # ArviZ's own
_ROUNDING = 1e-9


def check_sensitivity(fit: Fit) -> CheckResult:
    """Scales the stated priors and assumed errors, not the layers of a hierarchy below them."""
    main = [e for e in elements(fit.group("posterior")) if e.is_main and not e.is_constant]
    if not main:
        raise NotComputableError("no main quantity varies")
    draws = xr.concat([e.draws.reset_coords(drop=True) for e in main], dim="element")
    priors = [*fit.spec.priors, *definition_of(fit.spec).assumed_errors]
    scaled = [name for name in priors if name in fit.group("log_prior")]
    log_prior = fit.group("log_prior")
    _require_slope(log_prior[scaled])

    def shifts_with(densities: xr.Dataset) -> np.ndarray:
        tree = xr.DataTree.from_dict(
            {"posterior": draws.to_dataset(name="main"), "log_prior": densities}
        )
        return arviz_stats.psense(tree, group_var_names=scaled)["main"].to_numpy()

    # With hundreds of priors, even weights that belong to other draws move every quantity.
    noise = shifts_with(log_prior.roll(draw=log_prior.sizes["draw"] // 2))
    threshold = max(THRESHOLD, np.quantile(noise, 0.95))
    table = pd.DataFrame(
        {"label": [element.label for element in main], "prior": shifts_with(log_prior)}
    )
    if not np.isfinite([*noise, *table.prior]).all():
        raise NotComputableError("reweighting the draws gave values that are not numbers")
    table["flagged"] = to_prior = table.prior > threshold
    sentence = "No main quantity moves much when the priors are tightened or loosened."
    if to_prior.any():
        # The model's results come first. An input that is pure prior would always move most.
        leading = pd.Series([e.variable for e in main])[to_prior]
        named = table.label[table.prior[leading.index[leading == leading.iloc[0]]].idxmax()]
        sentence = (
            f"{to_prior.sum()} of {len(table)} main quantities move when the priors are tightened "
            f"or loosened, among them {uncapitalised(named)}. "
            "Read the priors before you rely on these."
        )
    sentence += flat_priors_sentence(fit)
    return CheckResult("Prior sensitivity", not to_prior.any(), sentence, table)


def flat_priors_sentence(fit: Fit) -> str:
    log_prior = fit.group("log_prior")
    flat = [name for name in fit.spec.priors if name in log_prior and _is_flat(log_prior[[name]])]
    return f" This does not test the bounds of a flat prior ({listing(flat)})." * bool(flat)


def _require_slope(densities: xr.Dataset) -> None:
    if not densities:
        raise NotComputableError("every stated prior is fixed")
    if not all(np.isfinite(one).all() for one in densities.values()):
        raise NotComputableError("a prior's density is not finite at some draws")
    if _is_flat(densities):
        raise NotComputableError(
            "every prior that is not fixed is flat, and so is the same at any power. To see "
            "whether their bounds matter, fit again with wider ones"
        )


def _is_flat(densities: xr.Dataset) -> bool:
    return all(np.ptp(one.to_numpy(), axis=(0, 1)).max() < _ROUNDING for one in densities.values())
