"""The simulator fitted to the capelin survey and the cod assessment."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.datasets.sizes import WEIGHT_POWER
from bayes_barents.models.common.states import latent_states
from bayes_barents.models.common.surveys import FEW_BILLIONS
from bayes_barents.models.multispecies.data import TRACE_KT
from bayes_barents.models.multispecies.dynamics import (
    capelin_stock,
    cod_stock,
    share_of_immature_cod,
)
from bayes_barents.models.multispecies.form import KT, ByName
from bayes_barents.models.multispecies.groups import CAPELIN, COD, WINTER
from bayes_barents.models.multispecies.model.priors import named_values, report_correlations
from bayes_barents.models.multispecies.trajectory import USUAL_STATES, History, Trajectory
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax

OWN_PRIORS = (
    *("plankton_scaling", "fry_suitability_factor", "cod_fry_weight", "growth_response"),
    *("max_recruitment", "half_value_share", "temperature_effect"),
    *("capelin_weight_growth", "capelin_length_power", "weight_power"),
    *("maturing_length", "maturation_intensity", "first_capelin", "first_cod"),
    *("first_cod_growth", "early_cod_maturation"),
    *("age_1_catchability", "capelin_number_sd", "capelin_length_sd", "capelin_weight_sd"),
    *("cod_number_sd", "cod_weight_sd", "cod_maturity_sd"),
    *("forage_suitability_factor", "consumption_sd"),
)
# Degrees of freedom, as in `assessment`: a winter's stomachs may be far from typical of it.
_CONSUMPTION_DEGREES = 4
_DIMS = {
    "capelin_stock": ("survey_year",),
    "temperature_share": ("stock",),
    "departures": ("survey_year", "series"),
}


def build(history: History, spec: Specification) -> pm.Model:
    form, records = history.form, history.records
    years = records.years

    def density_and_expectations(v: ByName, states: Array) -> Any:
        v = form.completed(v)
        trajectory = history.trajectory(v, states.reshape(len(years), -1))
        return history.log_density(v, trajectory), expectations(history, v, trajectory)

    def reported(v: ByName, states: Array) -> Any:
        v = form.completed(v)
        return _reported(history, v, history.trajectory(v, states.reshape(len(years), -1)))

    with pm.Model(coords={"survey_year": years, "year": years[1:]}) as model:
        has_consumption = "log_consumption" in records.observations
        v = named_values(
            spec, form, [n for n in OWN_PRIORS if has_consumption or n != "consumption_sd"]
        )
        constant("herring_recruits", records.herring[years], "survey_year")
        constant("temperature", records.temperature.fillna(0), "survey_year")
        states = _states(history, v)
        density, expected = from_jax(density_and_expectations)(v, states)
        pm.Potential("process", density)
        for name, cells in records.observations.items():
            labels = [
                f"{years[row]}, age {age}" for row, age in zip(cells.row, cells.age, strict=True)
            ]
            add_coordinates(**{f"{name}_cell": labels})
            mu, sigma = expected[name]
            shared = {"mu": mu, "sigma": sigma, "observed": cells.value, "dims": f"{name}_cell"}
            if name == "log_consumption":
                pm.StudentT(name, nu=_CONSUMPTION_DEGREES, **shared)
            else:
                pm.Normal(name, **shared)
        for name, values in from_jax(reported)(v, states).items():
            pm.Deterministic(name, values, dims=_DIMS.get(name, ("year",)))
        report_correlations(form, v)
    return model


def _states(history: History, v: dict[str, TensorVariable]) -> TensorVariable:
    """The latent states. Their own density is flat, since the potential "process" holds it."""
    years, series = history.records.years, history.form.series
    add_coordinates(state=[f"{year}, {name}" for year in years for name in series])
    start = np.tile(USUAL_STATES, len(years))
    start[:2] = 0

    def simulate(named: ByName, deviates: Array) -> Array:
        return history.drawn_states(history.form.completed(named), deviates)

    return latent_states(v, start, simulate, (len(years), len(series)))


def expectations(
    history: History, v: ByName, trajectory: Trajectory
) -> dict[str, tuple[Array, Array]]:
    """The centre and spread of each observation. Cod's first January is in the second year."""
    october, january = trajectory.october, trajectory.outcome.january
    counted = october.number[:, CAPELIN] * jnp.ones((1, 6)).at[0, 1].set(v["age_1_catchability"])
    adults = (january.biomass * january.mature)[:, COD][:, FIRST_COD_AGE:].sum(axis=1)
    maturity = jnp.log(adults) - jnp.log(cod_stock(january) - adults)
    eaten = jnp.log(_eaten_by_immature_cod(history, v, trajectory) + TRACE_KT)
    tables = {
        "log_capelin": (jnp.log(counted + FEW_BILLIONS), 0, "capelin_number_sd"),
        "capelin_length": (jnp.exp(october.log_length[:, CAPELIN]), 0, "capelin_length_sd"),
        "log_capelin_weight": (october.log_weight[:, CAPELIN] + np.log(KT), 0, "capelin_weight_sd"),
        "log_cod": (jnp.log(1000 * january.number[:, COD] + 1e-9), 1, "cod_number_sd"),
        "log_cod_weight": (january.log_weight[:, COD], 1, "cod_weight_sd"),
        "cod_maturity": (maturity[:, None].repeat(FIRST_COD_AGE + 1, 1), 1, "cod_maturity_sd"),
        "log_consumption": (eaten[:, None].repeat(FIRST_COD_AGE + 1, 1), 1, "consumption_sd"),
    }
    expected = {}
    for name, cells in history.records.observations.items():
        table, first_row, spread = tables[name]
        sd = v[spread][cells.age - 1] if v[spread].ndim else jnp.full(len(cells.age), v[spread])
        expected[name] = table[cells.row - first_row, cells.age], sd
    if weighed := history.records.observations.get("log_capelin_weight"):
        # Length and weight come from the same fish, so weight is fitted given that length.
        (centre, sd), seen = expected["log_capelin_weight"], history.records.lengths_of_weighed
        log_length, is_known = (
            october.log_length[:, CAPELIN][weighed.row, weighed.age],
            ~np.isnan(seen),
        )
        longer = is_known * (np.log(np.nan_to_num(seen, nan=1)) - log_length)
        unseen = ~is_known * v["capelin_length_sd"] * jnp.exp(-log_length)
        expected["log_capelin_weight"] = (
            centre + WEIGHT_POWER * longer,
            jnp.sqrt(sd**2 + (WEIGHT_POWER * unseen) ** 2),
        )
    return expected


def _eaten_by_immature_cod(history: History, v: ByName, trajectory: Trajectory) -> Array:
    """kt in January–March, by the cod that the stomachs stand for: immature, and from age 3."""
    outcome, p = trajectory.outcome, history.form.parameters(v)
    share = jax.vmap(share_of_immature_cod, (0, None))(outcome.january, p)
    return KT * share * outcome.flows.eaten[:, WINTER, 0, CAPELIN].sum(axis=-1)


def _reported(history: History, v: ByName, trajectory: Trajectory) -> dict[str, Array]:
    outcome = trajectory.outcome
    eaten = KT * outcome.flows.eaten[:, :, 0, CAPELIN].sum(axis=-1)
    explained = v["temperature_effect"] ** 2 * history.records.temperature.var()
    left = v["half_value_sd"] ** 2 / (1 - v["autocorrelation"][:2] ** 2)
    return {
        "spawning_biomass": KT * outcome.ssb[:, 1],
        "capelin_stock": KT * capelin_stock(trajectory.october),
        "cod_stock": KT * cod_stock(outcome.january),
        "cod_spawning_biomass": KT * outcome.ssb[:, 0],
        "consumption": eaten[:, WINTER],
        "immature_cod_consumption": _eaten_by_immature_cod(history, v, trajectory),
        "yearly_consumption": eaten.sum(axis=1),
        "temperature_share": explained / (explained + left),
        "departures": trajectory.departures,
    }
