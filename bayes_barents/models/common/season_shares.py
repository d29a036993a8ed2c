"""The assumed shares of the seasons, for catches that are on record without them."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from pytensor.tensor import TensorVariable

from bayes_barents.models.common.catches import CatchShares
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, prior


def unsplit_years(parts: pd.DataFrame) -> np.ndarray:
    """The calendar years whose shares these `catch_parts` need."""
    springs = parts.index.to_numpy()
    before = parts.late_year_before_kt + parts.whole_year_before_kt
    return np.union1d(springs[parts.whole_year_kt > 0], springs[before > 0] - 1)


def season_shares(
    spec: Specification, years: np.ndarray
) -> Callable[[TensorVariable], CatchShares]:
    """Add the priors for these calendar `years`. The result gives the shares of any springs."""
    if not len(years):
        return lambda springs: CatchShares(*np.zeros((3, len(springs))))
    add_coordinates(catch_year=years)
    winter, autumn = (prior(spec, f"{s}_catch_share", "catch_year") for s in ("winter", "autumn"))

    def of(springs: TensorVariable) -> CatchShares:
        own, before = (1.0 * np.equal.outer(np.asarray(springs) - ago, years) for ago in (0, 1))
        return CatchShares(own @ winter, before @ winter, before @ autumn)

    return of
