"""The coming winter behind an advice. Every page takes its figures for that winter from here."""

from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.advice.projection import PROJECTIONS, projection_of
from bayes_barents.advice.rule import largest_catch, risk_below_blim
from bayes_barents.advice.uncertainty import costs_of
from bayes_barents.inference.result import Fit
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.specification.definition import Specification


class Basis:
    """The same winters as `advise` draws for this fit, specification and number of projections."""

    def __init__(
        self,
        fit: Fit,
        spec: Specification,
        escapement: float,
        risk: float,
        projections: int = PROJECTIONS,
    ) -> None:
        self.fit, self.spec, self.escapement, self.risk = fit, spec, escapement, risk
        self.projection = projection_of(fit, projections, spec)
        self.year = self.projection.year

    @cached_property
    @steady_conditions()
    def catch_kt(self) -> float:
        return largest_catch(self.projection, self.escapement, self.risk)

    @cached_property
    @steady_conditions()
    def costs(self) -> pd.DataFrame | None:
        """As `uncertainty_costs` gives them, if the forecast can be taken apart."""
        if self.projection.drivers is None:
            return None
        return costs_of(self.projection, self.escapement, self.risk)

    @steady_conditions()
    def with_catch(self, catch: float) -> pd.DataFrame:
        """The q05, q50 and q95 of the winter's biomasses, by the names of their variables."""
        draws = {"spawning_biomass": self.projection.spawning_biomass(catch)}
        if drivers := self.projection.drivers:
            january = drivers.october_kt * drivers.autumn_survival
            january, cod = np.broadcast_arrays(january, drivers.cod)
            draws["consumption"] = drivers.consumption(
                january, cod, drivers.predation, float(catch)
            )
            draws["maturing_biomass"] = drivers.october_kt
        rows = {name: np.quantile(values, [0.05, 0.5, 0.95]) for name, values in draws.items()}
        return pd.DataFrame(rows, index=["q05", "q50", "q95"]).T

    @steady_conditions()
    def risk_below_blim(self, catch: float) -> float:
        return risk_below_blim(self.projection, catch)
