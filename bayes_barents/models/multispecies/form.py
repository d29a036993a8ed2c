"""From the named values of a draw to the simulator's parameters and conditions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax import Array
from jax.typing import ArrayLike

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations.autoregression import Autoregression, correlation_root
from bayes_barents.equations.growth import log_size_after_growth
from bayes_barents.equations.predation import feeding_level
from bayes_barents.equations.recruitment import Curve
from bayes_barents.equations.survival import inverse_softplus_mortality, softplus_mortality
from bayes_barents.models.multispecies.dynamics import Conditions, Parameters, State
from bayes_barents.models.multispecies.groups import (
    AGE,
    AUTUMN,
    FISH,
    IS_CAPELIN,
    QUARTERS_LIVED,
    by_group,
    web_of,
)
from bayes_barents.models.multispecies.options import PRINTED_SCALINGS, Options
from bayes_barents.runtime.array_types import Values

ByName = Mapping[str, Array]

KT = 1000  # in a million tonnes, and grams in a kg
# Growth is stated for a full-fed cod and capelin of these sizes, whatever the powers are.
STATED_CM, STATED_KG = np.array([50.0, 12.0]), np.array([1.0, 0.01])
_QUARTERS_TO_AGE_4 = 14
_MONTHS = 3
_SIZES = ("length", "weight")
_AS_USUAL = np.ones(len(FISH))

_SHARED = ("cod half value", "capelin half value", "capelin mortality", "capelin growth")
# What varies between years. The appendix lacks early years of its last series.
SERIES = {
    "appendix": (*_SHARED, "cod mortality", "cod length growth", "cod weight growth"),
    "series": (*_SHARED, "cod growth"),
}


def inverse_softplus(mortality: ArrayLike) -> Array:
    """Capelin's mortality per quarter, on the scale on which its years are normal."""
    return _MONTHS * inverse_softplus_mortality(mortality / _MONTHS)


def softplus(value: Array) -> Array:
    return _MONTHS * softplus_mortality(value / _MONTHS)


@dataclass(frozen=True, eq=False)
class Form:
    """The model as it is fitted to the paper's appendix, or to the series."""

    source: str
    options: Options

    @property
    def series(self) -> tuple[str, ...]:
        return SERIES[self.source]

    @property
    def freely_correlated(self) -> int:
        """The number of series whose correlations are all estimated.

        The appendix has eight years of cod's growth in weight, too few for six correlations. It
        follows the others only through the growth in length.
        """
        return len(self.series) - (self.source == "appendix")

    @property
    def has_plus_group(self) -> bool:
        chosen = self.options.oldest_cod
        return self.source == "series" if chosen == "auto" else chosen == "live_on"

    @property
    def printed_scaling(self) -> float:
        """The plankton scaling of the column of Table 6 that gives all that is not fitted."""
        return self.options.plankton_scaling if self.source == "appendix" else PRINTED_SCALINGS[0]

    @cached_property
    def table_6(self) -> dict[str, np.ndarray]:
        """By the paper's names, with one value for each of `FISH`."""
        table = paper_table("published/1995_standard_parameters")
        table = table[table.plankton_scaling == self.printed_scaling]
        wide = table.pivot(index="species", columns="parameter", values="value").loc[[*FISH]]
        return {str(name): wide[name].to_numpy(float) for name in wide}

    @cached_property
    def printed(self) -> dict[str, Any]:
        """Table 6 as named values."""
        of = {name: values[:2] for name, values in self.table_6.items()}
        lengths = of["P4"] * STATED_CM ** of["P5"]
        weights = KT * of["P8"] * (1 - of["P10"]) * STATED_KG ** of["P9"]
        return {
            "plankton_scaling": self.printed_scaling,
            "maturation_intensity": of["P1"],
            "maturing_length": of["P2"],
            "max_recruitment": of["P13"],
            "half_biomass": KT * of["P14"],
            "half_value_share": np.ones(2),
            "cod_mortality": of["P20"][0],
            "capelin_mortality": of["P20"][1],
            "cod_length_growth": lengths[0],
            "capelin_length_growth": lengths[1],
            "cod_weight_growth": weights[0],
            "capelin_weight_growth": weights[1],
            "capelin_length_power": of["P5"][1],
            "weight_power": of["P9"],
            "fry_suitability_factor": 1.0,
            "forage_suitability_factor": 1.0,
            "half_value_power": 0.0,
            "growth_response": 0.0,
            "temperature_effect": np.zeros(2),
        }

    def completed(self, values: ByName) -> ByName:
        return {**self.printed, **values}

    def parameters(self, v: ByName) -> Parameters:
        table, plankton = self.table_6, paper_table("published/1995_plankton")
        weight = v["recruit_weight"] / KT
        if self.source == "series":
            weight = jnp.append(v["cod_fry_weight"] / KT, weight[1:])
        suitabilities = {
            "cod": jnp.ones(()),
            "forage": v["forage_suitability"] * v["forage_suitability_factor"],
            "plankton": v["plankton_suitability"],
            "fry": v["fry_suitability"] * v["fry_suitability_factor"],
        }
        length_power, weight_power = self._powers(v)
        return Parameters(
            maturation_intensity=by_group(self._with_herring(v["maturation_intensity"], "P1")),
            maturing_length=by_group(self._with_herring(v["maturing_length"], "P2")),
            feeding_half_value=by_group(table["P3"] * v["area"]),
            length_power=by_group(length_power),
            weight_power=by_group(weight_power),
            maintenance=by_group(jnp.asarray(table["P10"])),
            max_consumption=by_group(self._max_consumption(v, weight)),
            consumption_power=jnp.full(len(AGE), table["P22_1"][0]),
            other_food=by_group(table["P23"] * v["area"]),
            recruit_log_length=by_group(jnp.log(v["recruit_length"])),
            recruit_log_weight=by_group(jnp.log(weight)),
            idle_quarters=self.options.larval_quarters * jnp.asarray(IS_CAPELIN),
            plankton_production=jnp.asarray(_by_quarter(plankton, "production_per_quarter")),
            max_plankton=_by_quarter(plankton, "max_biomass") * jnp.asarray(v["plankton_scaling"]),
            web=web_of(self.options, suitabilities),
            oldest_cod_kept=jnp.asarray(float(self.has_plus_group)),
            growth_response=jnp.asarray(v["growth_response"]),
            half_value_power=jnp.asarray(v["half_value_power"]),
        )

    def conditions(
        self, v: ByName, autumn: Array, spring: Array, herring: Array | float
    ) -> Conditions:
        """A model year's conditions, from the departures of the two calendar years that it spans.

        That is how the appendix dates them: recruitment by its spring, and the rest by its October.
        """
        of = dict(zip(self.series, autumn, strict=True))
        is_printed = self.source == "appendix"
        cod = [of[f"cod {size} growth" if is_printed else "cod growth"] for size in _SIZES]
        in_length, in_weight = (
            usual * jnp.exp(jnp.array([of_cod, of["capelin growth"], 0.0]))
            for usual, of_cod in zip(self._growth(v), cod, strict=True)
        )
        mortality = [
            v["cod_mortality"] * jnp.exp(of.get("cod mortality", 0.0)),
            softplus(inverse_softplus(v["capelin_mortality"]) + of["capelin mortality"]),
        ]
        return Conditions(
            in_length,
            in_weight,
            self._with_herring(jnp.stack(mortality), "P20"),
            *curve_of(v).in_a_year(spring[:2]),
            jnp.asarray(herring),
        )

    def usual_conditions(self, v: ByName) -> Conditions:
        none = jnp.zeros(len(self.series))
        return self.conditions(v, none, none, jnp.zeros(()))

    def autoregression(self, v: ByName) -> Autoregression:
        own = ["cod_growth_sd"]
        if self.source == "appendix":
            own = ["cod_mortality_sd", "cod_length_growth_sd", *own]
        sd = [v[name] for name in ("half_value_sd", "capelin_mortality_sd", "capelin_growth_sd")]
        root = correlation_root(2 * v["partial_correlation"] - 1, self.freely_correlated)
        if self.source == "appendix":
            tie = v["cod_growth_correlation"]
            last = jnp.append(tie * root[-1], jnp.sqrt(1 - tie**2))
            root = jnp.vstack([jnp.pad(root, ((0, 0), (0, 1))), last])
        return Autoregression(jnp.hstack([*sd, *(v[n] for n in own)]), v["autocorrelation"], root)

    def by_temperature(self, v: ByName, warmth: Array) -> Array:
        """The part of each year's departures that its temperature explains."""
        return jnp.outer(warmth, jnp.pad(v["temperature_effect"], (0, len(self.series) - 2)))

    def state_with(self, v: ByName, number: Array, growth: Values = _AS_USUAL) -> State:
        """On 1 October, with ungrazed plankton, and sizes from `growth` times the usual growth."""
        p, usual = self.parameters(v), self.usual_conditions(v)
        level = ungrazed_feeding_level(p)
        quarters = jnp.maximum(QUARTERS_LIVED[AUTUMN] - p.idle_quarters, 0) * by_group(
            jnp.asarray(growth)
        )
        in_length = by_group(usual.length_growth) * level * quarters
        in_weight = by_group(usual.weight_growth) * (level - p.maintenance) * quarters
        log_length = log_size_after_growth(p.recruit_log_length, in_length, p.length_power)
        log_weight = log_size_after_growth(p.recruit_log_weight, in_weight, p.weight_power)
        return State(number, log_length, log_weight, jnp.zeros(len(AGE)), p.max_plankton[0])

    def _with_herring(self, of_stocks: Array, name: str) -> Array:
        return jnp.append(of_stocks, self.table_6[name][2])

    def _powers(self, v: ByName) -> tuple[Array, Array]:
        lengths = jnp.stack([self.table_6["P5"][0], v["capelin_length_power"]])
        return self._with_herring(lengths, "P5"), self._with_herring(v["weight_power"], "P9")

    def _growth(self, v: ByName) -> tuple[Array, Array]:
        """P4 and P8."""
        length_power, weight_power = (power[:2] for power in self._powers(v))
        cm, grams = (jnp.stack([v[f"{of}_{size}_growth"] for of in FISH[:2]]) for size in _SIZES)
        full_fed = (1 - self.table_6["P10"][:2]) * STATED_KG**weight_power
        return (
            self._with_herring(cm / STATED_CM**length_power, "P4"),
            self._with_herring(grams / KT / full_fed, "P8"),
        )

    def _max_consumption(self, v: ByName, recruit_weight: Array) -> Array:
        """Capelin and herring eat a multiple of their growth, as reckoned at age 4."""
        table, power = self.table_6, self._powers(v)[1]
        rate = self._growth(v)[1] * (1 - table["P10"])
        quarters = _QUARTERS_TO_AGE_4 - self.options.larval_quarters * np.array([0, 1, 0])
        at_4 = log_size_after_growth(jnp.log(recruit_weight), quarters * rate, power)
        own = v["food_conversion"] * rate * jnp.exp((power - table["P22_1"][0]) * at_4)
        return jnp.append(table["P22_0"][0], own[1:])


def form_of(data: Dataset, options: Options) -> Form:
    by_data = "series" if "cod_at_age" in data else "appendix"
    return Form(by_data if options.source == "auto" else options.source, options)


def curve_of(v: ByName) -> Curve:
    return Curve(v["max_recruitment"], v["half_biomass"] / KT, v["half_value_share"])


def ungrazed_feeding_level(p: Parameters) -> Array:
    """By age group, if the only prey is plankton at its maximum biomass."""
    offered = p.web.prey[:, len(AGE) :] @ p.max_plankton[0]
    food = p.other_food + (p.web.suitability[0, 0] * offered) @ p.web.predators
    return feeding_level(food, p.feeding_half_value)


def _by_quarter(plankton: pd.DataFrame, column: str) -> np.ndarray:
    return plankton.pivot(index="quarter", columns="plankton_group", values=column).to_numpy(float)
