"""The cod of each winter, and what they were seen to eat."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.schemas import FIRST_COD_AGE, ROUNDS_TO_ZERO_PERCENT
from bayes_barents.equations.winter import predation_ability
from bayes_barents.models.assessment.data.arrays import Cod
from bayes_barents.models.assessment.data.surveys import by_year
from bayes_barents.models.assessment.options import Options

# Where no year tells: immature cod weigh about 1 kg.
_ABILITY_PER_KT = 1e-3
# Where no year has ages: the mature cod's ability over the immature's.
ASSUMED_MATURE_RATIO = 0.5
_LEAST_KG = 1e-3


@dataclass(frozen=True)
class Predators:
    """The cod stock and its stomachs, by the year of the winter."""

    data: Dataset
    options: Options

    @cached_property
    def _added_up(self) -> pd.Series:
        """kt of immature cod, in the years whose ages are complete."""
        if "cod_at_age" not in self.data:
            return pd.Series(dtype=float)
        biomass = DERIVATIONS["cod_immature"].derive(self.data["cod_at_age"])
        return biomass.set_index("year").biomass_kt

    @cached_property
    def _by_age(self) -> pd.DataFrame:
        """The billions of immature cod outside the Svalbard area, and their `ability`.

        Mature cod all pass the coast on their way to spawn, so none of them counts as away.
        """
        cod = self.data.rows("cod_at_age")
        cod = cod[(cod.age >= FIRST_COD_AGE) & cod.year.isin(self._added_up.index)]
        away = cod.svalbard_fraction.astype(float)
        away = away.fillna(away.groupby(cod.age).transform("mean")).fillna(away.mean()).fillna(0)
        billions = (cod.number_millions / 1000 * (1 - cod.mature_fraction) * (1 - away)).astype(
            float
        )
        ability = predation_ability(billions.to_numpy(), cod.weight_kg.to_numpy(float))
        mature = (cod.number_millions / 1000 * cod.mature_fraction).to_numpy(float)
        mature_ability = predation_ability(mature, cod.weight_kg.to_numpy(float))
        return cod.assign(
            billions=billions, ability=np.asarray(ability), mature=np.asarray(mature_ability)
        )

    @cached_property
    def ability(self) -> pd.Series:
        """By winter. A year with only a biomass has the other years' ability for each tonne."""
        biomass = self.data.require("cod_immature", "assessment").set_index("year").biomass_kt
        per_kt = self._by_age.groupby("year").ability.sum() / self._added_up
        usual = per_kt.median() if len(per_kt) else _ABILITY_PER_KT
        return biomass * per_kt.reindex(biomass.index).astype(float).fillna(usual)

    @cached_property
    def mature_ability(self) -> pd.Series:
        """By winter. A year with only a biomass has the other years' ratio to the immature cod."""
        known = self._by_age.groupby("year").mature.sum().reindex(self.ability.index).astype(float)
        ratio = (known / self.ability).median() if self.has_ages else ASSUMED_MATURE_RATIO
        return known.fillna(ratio * self.ability)

    @property
    def has_ages(self) -> bool:
        return not self._by_age.empty

    def carried_forward(self, winters: np.ndarray) -> np.ndarray:
        return winters[~np.isin(winters, self.ability.index)]

    def arrays(self, winters: np.ndarray) -> Cod:
        """A winter without a record has the last one's cod, and a random walk on top."""
        cv = by_year(self.data["cod_immature"], "cv", winters)
        sd = np.sqrt(np.log1p(np.nan_to_num(cv, nan=self.options.cod_cv) ** 2))
        errors = np.diag(sd)
        for at in np.flatnonzero(np.isin(winters, self.carried_forward(winters))):
            errors[at] = errors[at - 1]
            errors[at, at] = self.options.cod_drift
        immature, mature = (
            ability.reindex(winters).ffill().to_numpy()
            for ability in (self.ability, self.mature_ability)
        )
        return Cod(immature, errors, mature)

    def stomach_ratios(self, winters: np.ndarray) -> np.ndarray:
        """Capelin as a share of body weight, over all of a winter's stomachs."""
        cells = self.data.rows("cod_stomachs")
        cells = cells[cells.length_cm >= self.options.min_cod_length_cm]
        content = cells.capelin_percent + cells.capelin_below_percent.astype(float).fillna(0) / 2
        sums = pd.DataFrame({"all": content * cells.n_stomachs, "n": cells.n_stomachs})
        sums = sums.groupby(cells.year).sum().reindex(winters).astype(float)
        return np.maximum(sums["all"] / sums.n, ROUNDS_TO_ZERO_PERCENT / 2).to_numpy() / 100

    def series_kg(self, winters: np.ndarray) -> np.ndarray:
        """Capelin eaten in a winter by an immature cod of 1 kg, by the consumption series."""
        eaten = self.data.rows("cod_consumption")
        if eaten.empty or self._by_age.empty or not self.options.consumption_series:
            return np.full(len(winters), np.nan)
        both = self._by_age.merge(eaten, on=["year", "age"])
        sums = both.assign(kg=both.billions * both.capelin_kg).groupby("year")[["kg", "ability"]]
        sums = sums.sum().reindex(winters)
        return np.maximum(sums.kg / sums.ability, _LEAST_KG).to_numpy(float)
