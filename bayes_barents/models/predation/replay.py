"""A fitted winter run again, draw by draw, with another migration."""

from collections.abc import Mapping
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from bayes_barents.models.common.draws import flat
from bayes_barents.models.predation.dynamics import Feeding, Hazards, Route, migrations, run_winter


def _winter(stock: Array, route: Route, hazards: Hazards, feeding: Feeding) -> tuple[Array, Array]:
    outcome = run_winter(stock, route, hazards, feeding)
    return outcome.ssb, jnp.stack(migrations(route)) * outcome.starting[:, None, :]


_winters = jax.jit(jax.vmap(_winter))


class Replay:
    """Results have one row for each draw. A stock that is eaten or fished out counts as 0."""

    def __init__(self, posterior: xr.Dataset, constants: xr.Dataset) -> None:
        self._draws = posterior.assign(cod_suitability=constants.cod_suitability)
        if "exposed_immature" not in posterior:
            self._draws["exposed_immature"] = xr.zeros_like(posterior.area_size)

    def draws_of(self, name: str, year: int) -> np.ndarray:
        variable = self._draws[name]
        variable = variable.sel(year=year) if "year" in variable.dims else variable
        return flat(variable.broadcast_like(self._draws.half_value))

    def migration_of(self, year: int) -> dict[str, np.ndarray]:
        return {name: self.draws_of(name, year) for name in Route._fields[1:]}

    def spawning_biomass(self, year: int, migration: Mapping[str, Any]) -> np.ndarray:
        """In kt. `migration` has a number, or draws, for any of x1, x2 and x3."""
        return self._run(year, migration)[0]

    def flows(self, year: int) -> np.ndarray:
        """(draw, month, to, from), as shares of the stock on 1 January."""
        stock = self.draws_of("january_biomass", year)
        return self._run(year, {})[1] / np.maximum(stock, 1e-12)[:, None, None, None]

    def _run(self, year: int, migration: Mapping[str, Any]) -> tuple[np.ndarray, np.ndarray]:
        stock = self.draws_of("january_biomass", year)
        route, hazards, feeding = (
            kind(*(jnp.asarray(self.draws_of(name, year)) for name in kind._fields))
            for kind in (Route, Hazards, Feeding)
        )
        route = route._replace(**{x: value + 0 * stock for x, value in migration.items()})
        return jax.device_get(_winters(stock, route, hazards, feeding))
