"""Prior sensitivity, by power-scaling."""

import arviz_stats
import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.checks.result import CheckResult
from bayes_barents.formatting import uncapitalised
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import elements
from bayes_barents.specification.registry import definition_of

THRESHOLD = 0.05  # ArviZ's own


def check_sensitivity(fit: Fit) -> CheckResult:
    """Scales the stated priors and assumed errors, not the layers of a hierarchy below them."""
    main = [e for e in elements(fit.group("posterior")) if e.is_main and not e.is_constant]
    draws = xr.concat([e.draws.reset_coords(drop=True) for e in main], dim="element")
    priors = [*fit.spec.priors, *definition_of(fit.spec).assumed_errors]
    scaled = [name for name in priors if name in fit.group("log_prior")]
    log_prior = fit.group("log_prior")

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
    return CheckResult("Prior sensitivity", not to_prior.any(), sentence, table)
