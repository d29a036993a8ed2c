"""`standard_run`: AGGMULT with every year alike and no fishing (Tjelmeland 1995, Figs 11–12)."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax import Array

from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.models.multispecies.data import MODEL, yearly_table
from bayes_barents.models.multispecies.dynamics import (
    Fishing,
    State,
    capelin_stock,
    cod_stock,
    year,
)
from bayes_barents.models.multispecies.form import KT, Form
from bayes_barents.models.multispecies.groups import AGE, COD, QUARTERS, by_species
from bayes_barents.models.multispecies.model import SERIES_OPTIONS
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.simulation.strategy.loop import first_state
from bayes_barents.specification.resolving import changed, specify

_MOST_YEARS = 10_000


@steady_conditions()
def standard_run(
    options: Mapping[str, Any] | None = None,
    *,
    years: int = 100,
    capelin_mortality: float | None = None,
) -> pd.DataFrame:
    """The deterministic run of the multispecies model, with the paper's Table 6 and no fishing.

    Each year brings the mean herring year class of the paper's appendix.

    Parameters
    ----------
    options
        Those of `multispecies` that its appendix form has, such as `plankton_scaling`.
    years
        How many to run.
    capelin_mortality
        The residual mortality per quarter, in place of Table 6's.

    Returns
    -------
    pandas.DataFrame
        `year`; `capelin_kt` (from age 1), `cod_kt` (from age 3) and `herring_kt` on 1 October; and
        `capelin_ssb_kt` and `cod_ssb_kt` on the 1 April before.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.standard_run({"plankton_scaling": 5.0}, years=50).shape
    (50, 6)
    """
    spec = specify(MODEL, {"options": {} if options is None else options})
    if idle := changed(spec, ("source", *SERIES_OPTIONS)):
        raise InputError(f"{listing(idle)} would have no effect: the standard run uses no data.")
    if not _is_within(years, Integral, 1, _MOST_YEARS):
        raise InputError(f"years is {years!r}; give a whole number from 1 to {_MOST_YEARS:,}.")
    form = Form("appendix", spec.options)
    fixed = {name: p.quantile(0.5) for name, p in spec.priors.items() if p.is_fixed}
    if capelin_mortality is not None:
        if not _is_within(capelin_mortality, Real, 1e-6, 5):
            raise InputError(
                f"capelin_mortality is {capelin_mortality!r}; give a rate per quarter, above 0 and "
                "at most 5."
            )
        fixed["capelin_mortality"] = np.asarray(capelin_mortality, float)
    herring = yearly_table(form.printed_scaling, "herring").recruits_billions.mean()
    unfished = Fishing(jnp.zeros((len(QUARTERS), len(AGE[COD]))), jnp.zeros(3))

    @jax.jit
    def run(given: dict[str, Any]) -> Array:
        v = form.completed(given)
        p, usual = form.parameters(v), form.usual_conditions(v)._replace(herring_recruits=herring)

        def step(state: State, _: None) -> tuple[State, Array]:
            after, outcome = year(state, p, usual, unfished)
            stocks = (capelin_stock(after), cod_stock(after), by_species(after.biomass)[2])
            return after, KT * jnp.stack([*stocks, outcome.ssb[1], outcome.ssb[0]])

        first = jax.tree.map(lambda copies: copies[0], first_state(form, 1, v))
        return jax.lax.scan(step, first, length=years)[1]

    columns = ["capelin_kt", "cod_kt", "herring_kt", "capelin_ssb_kt", "cod_ssb_kt"]
    index = pd.RangeIndex(1, years + 1, name="year")
    return pd.DataFrame(np.asarray(run(fixed)), index, columns).reset_index()


def _is_within(value: Any, kind: type, low: float, high: float) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool) and low <= value <= high  # type: ignore[operator]
