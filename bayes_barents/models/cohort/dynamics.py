"""The mature fish up to the end of April, and the immature ones up to the next survey."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.survival import (
    as_of_october,
    survivors,
    through_half_a_winter,
    to_winter_fishery,
)
from bayes_barents.models.cohort.data.fishery import Catch, Records, autumn_harvest, immature_catch
from bayes_barents.models.cohort.data.lengths import Stock
from bayes_barents.models.cohort.predation import cod_in, spawner_mortality
from bayes_barents.models.common.surveys import IS_RECRUITED, LEAST_BILLIONS
from bayes_barents.models.common.survival import survey_given_survival
from bayes_barents.models.common.survival_evidence import observe_survival
from bayes_barents.models.common.transforms import WithLongTails
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    deviates,
    from_jax,
    picked,
    prior,
)

# Keeps a logarithm finite where nothing is mature, or nothing was caught.
_TRACE = 1e-9


class Winter(NamedTuple):
    """One value for each spring."""

    mature_kt: TensorVariable  # as surveyed
    autumn_kt: TensorVariable  # of mature fish
    winter_kt: TensorVariable
    mortality: TensorVariable


def add_spawning_biomass(
    data: Dataset,
    spec: Specification,
    records: Records,
    stock: Stock,
    maturity: TensorVariable,
    catch: Catch,
    mortality: TensorVariable,
    scale: TensorVariable,
    dim: str,
) -> TensorVariable:
    """The SSB of each spring whose catch is on record; None if there is no such spring.

    The SSB is on the scale of its survey, as `catch` is. The true stock is `scale` times that.
    """
    surveys, known = records.surveys, records.has_tonnage
    growth = prior(spec, "winter_growth")
    if not known.any():
        return None
    springs = records.springs
    add_coordinates(**{dim: springs})
    mature, caught = from_jax(_mature_and_caught)(stock.biomass, maturity, catch.autumn_kt)
    winter = Winter(
        *(
            picked(values, np.flatnonzero(known), len(known))
            for values in (mature, caught, catch.winter_kt, mortality)
        )
    )
    cod = cod_in(data, spec.options, springs)
    scale = picked(scale, np.flatnonzero(known), len(known))
    from_january = spawner_mortality(spec, cod, springs, winter.mature_kt, scale, winter.mortality)
    ssb, least = from_jax(given_spawning)(
        winter,
        from_january,
        growth,
        deviates("survey_deviate", dim, sampled=WithLongTails()),
        constant("survey_cv", surveys.cv[known], dim),
    )
    observe_survival(least, dim, as_evidence=surveys.is_spawning_evidence)
    return pm.Deterministic("spawning_biomass", ssb, dims=dim)


def _mature_and_caught(biomass: Array, maturity: Array, autumn_kt: Array) -> tuple[Array, Array]:
    mature = biomass @ maturity * IS_RECRUITED[None]
    harvest = autumn_harvest(autumn_kt, biomass.sum(axis=-1))
    return mature.sum(axis=1), (mature * harvest).sum(axis=1)


def given_spawning(
    winter: Winter, from_january: Array, growth: Array, deviate: Array, cv: Array
) -> tuple[Array, Array]:
    """The SSB given that the stock survived, and the least survey error that allows survival."""
    to_march = to_winter_fishery(winter.mortality, from_january, growth)
    taken = as_of_october(winter.autumn_kt, winter.mortality)
    needed, mature = taken + winter.winter_kt / to_march + _TRACE, winter.mature_kt + _TRACE
    survived, least = survey_given_survival(needed, mature, cv, deviate)
    spare = mature * (error_factor(survived, cv) - error_factor(least, cv))
    ssb = jnp.maximum(spare, _TRACE) * to_march * through_half_a_winter(from_january)
    return ssb, jnp.minimum(least, 30)


def immature_and_caught(stock: Stock, maturity: Array, catch: Catch) -> tuple[Array, Array]:
    """Each (year, age)'s immature fish, and their catch in each of the next twelve months."""
    numbers, immature = stock.numbers.sum(axis=-1), stock.numbers @ (1 - maturity)
    harvest = autumn_harvest(catch.autumn_kt, stock.biomass.sum(axis=-1))
    return immature, immature_catch(catch, immature, numbers, harvest)


def expected_survivors(stock: Stock, maturity: Array, catch: Catch, mortality: Array) -> Array:
    """Each (year, age)'s immature fish a year later."""
    immature, caught = immature_and_caught(stock, maturity, catch)
    return jnp.hypot(survivors(immature, caught, mortality[:, None]), LEAST_BILLIONS)
