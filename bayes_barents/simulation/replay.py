"""`replay`: the SSB of a fitted winter of MULTSPEC under another migration."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from bayes_barents.errors import InputError, require_kind
from bayes_barents.formatting import year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.predation.model import MIGRATION_LIMITS
from bayes_barents.models.predation.replay import Replay
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.specification.extensions import require_its_equations


@steady_conditions()
def replay(
    fit: Fit,
    year: int,
    *,
    x1: ArrayLike | None = None,
    x2: ArrayLike | None = None,
    x3: ArrayLike | None = None,
) -> xr.DataArray:
    """Run a fitted winter again, draw by draw, with another migration.

    Parameters
    ----------
    fit
        A fit of `predation`.
    year
        The winter.
    x1, x2, x3
        The migration parameters of Bogstad and Tjelmeland (1990), each as one number or by chain
        and draw. x1 lies between -1 and 1, and the others between -0.5 and 0.5. One that is left
        out keeps its fitted draws.

    Returns
    -------
    xarray.DataArray
        The spawning-stock biomass (kt) by chain and draw. A stock that runs out counts as 0.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.replay(bb.fit("predation"), 1985, x1=0.5).dims
    ('chain', 'draw')
    """
    require_kind(fit, Fit, "A replay needs a Fit, from `fit` or `load_fit`")
    if fit.model != "predation":
        raise InputError(f"A replay needs a fit of predation, not of {fit.model}.")
    require_its_equations(fit.spec, "it cannot be replayed")
    posterior = fit.group("posterior")
    if year not in (years := posterior.year.to_numpy().tolist()):
        raise InputError(f"The fit has no winter {year!r}. It has {year_ranges(years)}.")
    fitted, migration = posterior.spawning_biomass.sel(year=year), {}
    for (name, limit), value in zip(MIGRATION_LIMITS.items(), (x1, x2, x3), strict=True):
        if value is None:
            continue
        values = np.asarray(value)
        is_shaped = values.shape in ((), fitted.shape) and values.dtype.kind in "if"
        if not (is_shaped and (np.abs(values) <= limit).all()):
            raise InputError(
                f"{name} must be one number, or one for each chain and draw, from -{limit:g} to "
                f"{limit:g}."
            )
        migration[name] = values.astype(float).ravel()
    ssb = Replay(posterior, fit.group("constant_data")).spawning_biomass(year, migration)
    return fitted.copy(data=ssb.reshape(fitted.shape))
