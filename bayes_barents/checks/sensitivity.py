"""Prior sensitivity, by power-scaling the prior and the likelihood."""

import arviz_stats
import pandas as pd
import xarray as xr

from bayes_barents.checks.result import CheckResult
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import elements

THRESHOLD = 0.05  # ArviZ's own


def check_sensitivity(fit: Fit) -> CheckResult:
    """Only the priors of the specification are scaled, not the layers of a hierarchy below them."""
    main = [e for e in elements(fit.group("posterior")) if e.is_main and not e.is_constant]
    draws = xr.concat([e.draws.reset_coords(drop=True) for e in main], dim="element")
    stated = [name for name in fit.spec.priors if name in fit.group("log_prior")]
    groups = {name: fit.group(name) for name in ("log_prior", "log_likelihood")}
    tree = xr.DataTree.from_dict({"posterior": draws.to_dataset(name="main"), **groups})

    def sensitivity(group: str, names: list[str] | None) -> pd.Series:
        if names == []:
            return pd.Series(0.0, range(len(main)))
        return arviz_stats.psense(tree, group=group, group_var_names=names)["main"].to_series()

    table = pd.DataFrame(
        {
            "label": [element.label for element in main],
            "prior": sensitivity("prior", stated),
            "likelihood": sensitivity("likelihood", None),
        }
    )
    to_prior, to_data = table.prior > THRESHOLD, table.likelihood > THRESHOLD
    table["reading"] = "little sensitive to the priors"
    table.loc[to_prior & ~to_data, "reading"] = "rests on the priors"
    table.loc[to_prior & to_data, "reading"] = "priors and data both move it"
    sentence = "No main quantity moves much when the priors are tightened or loosened."
    if to_prior.any():
        sentence = (
            f"{to_prior.sum()} of {len(table)} main quantities move when the priors are tightened "
            f"or loosened, most of all {table.label[table.prior.idxmax()].lower()}. "
            "Read the priors before you rely on these."
        )
    return CheckResult("Prior sensitivity", not to_prior.any(), sentence, table)
