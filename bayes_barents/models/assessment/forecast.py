"""Fresh draws of the winter after the last survey, for catch options."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import (
    bent_mortality,
    unbent_mortality,
)
from bayes_barents.equations.winter import Predation, through_winter
from bayes_barents.models.assessment.history import History, history_of
from bayes_barents.models.assessment.process import expected_mortality, to_new_year
from bayes_barents.models.definition import Projection
from bayes_barents.models.specification import Specification


class Outlook(NamedTuple):
    """All that decides a winter, apart from its catch."""

    maturing_kt: Any  # on 1 October
    autumn_catch_kt: Any
    mortality: Any  # per month
    growth: Any
    predation: Predation
    catch_split: Any


def project(
    posterior: xr.Dataset,
    data: Dataset,
    spec: Specification,
    rng: np.random.Generator,
    repeats: int,
) -> Projection:
    history = history_of(data, spec.options)
    year = int(history.springs[-1])
    last = posterior.sel(year=year, survey_year=year - 1)

    def drawn(name: str) -> np.ndarray:
        return last[name].to_numpy()[..., None]

    if history.is_last_winter_observed:
        mortality = np.repeat(drawn("natural_mortality"), repeats, axis=-1)
        cod = drawn("cod_ability") * np.exp(drawn("predation_sd") * drawn("predation_deviate"))
    else:
        z = rng.normal(size=(3, *last.maturing_biomass.shape, repeats))
        mortality = _coming_mortality(posterior, z[0])
        cod = _coming_cod(posterior, history, z[1]) * np.exp(drawn("predation_sd") * z[2])
    options = spec.options
    outlook = Outlook(
        drawn("maturing_biomass"),
        drawn("autumn_mature_catch"),
        mortality,
        drawn("winter_growth"),
        Predation(
            drawn("max_consumption") * cod,
            drawn("predation_half_biomass"),
            options.predation == "type_3",
        ),
        np.divide(options.catch_split, sum(options.catch_split)),
    )
    return projection_of(year, outlook)._replace(survey_scale=drawn("acoustic_scaling"))


def projection_of(year: int, outlook: Outlook) -> Projection:
    autumn, rest = _autumn(outlook), jax.device_put((outlook.predation, outlook.catch_split))

    def by_month(catch: float) -> np.ndarray:
        return np.stack(
            np.broadcast_arrays(*autumn[:-1], *_winter(autumn[-1], *rest, float(catch)))
        )

    return Projection(
        year, lambda catch: np.asarray(_spawners(autumn[-1], *rest, float(catch))), by_month
    )


@jax.jit
def _autumn(outlook: Outlook) -> list[Array]:
    """kt on the first of each month from October to January. Any growth is counted at New Year."""
    october, caught, mortality, growth = outlook[:4]
    december = to_new_year(october, caught, mortality, 1.0) * jnp.exp(mortality)
    january = to_new_year(october, caught, mortality, growth)
    return [october, october * jnp.exp(-mortality), jnp.maximum(december, 0), january]


@jax.jit
def _winter(january: Array, predation: Predation, split: Array, catch: float) -> list[Array]:
    winter = through_winter(january, predation, [catch * share for share in split])
    return [jnp.maximum(balance, 0) for balance in winter.balance]


_spawners = jax.jit(lambda *given: _winter(*given)[-1])


def _coming_mortality(posterior: xr.Dataset, z: np.ndarray) -> Any:
    """From the year before's, since no survey has seen the outcome of this one."""
    names = ("typical_mortality", "mortality_autocorrelation", "mortality_sd")
    p = {name: posterior[name].to_numpy()[..., None] for name in names}
    before = posterior.natural_mortality.isel(survey_year=[-2]).to_numpy()
    mean = expected_mortality(p, 12 * unbent_mortality(before)) / 12
    return bent_mortality(mean + p["mortality_sd"] * np.sqrt(1 - p[names[1]] ** 2) * z)


def _coming_cod(posterior: xr.Dataset, history: History, z: np.ndarray) -> np.ndarray:
    """Cod that are carried forward keep the errors of the winters before."""
    ability, errors = (part[-1] for part in history.predators.arrays(history.springs))
    earlier = posterior.cod_deviate.to_numpy()[..., :-1] @ errors[:-1]
    return ability * np.exp(earlier[..., None] + errors[-1] * z - (errors**2).sum() / 2)
