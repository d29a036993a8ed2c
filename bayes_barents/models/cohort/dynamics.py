"""The mature fish up to the end of April, and the immature ones up to the next survey."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.survival import (
    as_of_october,
    survivors,
    through_half_a_winter,
    to_winter_fishery,
)
from bayes_barents.models.cohort.data.fishery import (
    Catch,
    Records,
    autumn_harvest,
    immature_catch,
)
from bayes_barents.models.cohort.data.lengths import Stock
from bayes_barents.models.common.surveys import IS_RECRUITED, LEAST_BILLIONS
from bayes_barents.models.common.survival import observe_survival, survey_given_survival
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


def parent_stock(
    spec: Specification,
    records: Records,
    stock: Stock,
    maturity: TensorVariable,
    catch: Catch,
    mortality: TensorVariable,
    dim: str,
) -> TensorVariable:
    """`spawning_biomass` for each spring whose catch is on record; None if there is none."""
    surveys, known = records.surveys, records.has_tonnage
    growth = prior(spec, "winter_growth")
    if not known.any():
        return None
    add_coordinates(**{dim: surveys.years[known] + 1})
    mature, caught = from_jax(_mature_and_caught)(stock.biomass, maturity, catch.autumn_kt)
    winter = Winter(
        *(
            picked(values, np.flatnonzero(known), len(known))
            for values in (mature, caught, catch.winter_kt, mortality)
        )
    )
    stated = spec.options.spawner_mortality
    parents, least = from_jax(given_spawning)(
        winter,
        winter.mortality if stated == "same" else constant("spawner_mortality", stated),
        growth,
        deviates("survey_deviate", dim, sampled=WithLongTails()),
        constant("survey_cv", surveys.cv[known], dim),
    )
    # The paper's criterion has no such term, and least squares is there to repeat it.
    as_evidence = spec.options.spawning_is_evidence and not spec.options.uses_ratios
    observe_survival(least, dim, as_evidence=as_evidence)
    return pm.Deterministic("spawning_biomass", parents, dims=dim)


def _mature_and_caught(biomass: Array, maturity: Array, autumn_kt: Array) -> tuple[Array, Array]:
    mature = biomass @ maturity * IS_RECRUITED[None]
    harvest = autumn_harvest(autumn_kt, biomass.sum(axis=-1))
    return mature.sum(axis=1), (mature * harvest).sum(axis=1)


def given_spawning(
    winter: Winter, spawner_mortality: Array, growth: Array, deviate: Array, cv: Array
) -> tuple[Array, Array]:
    """The parent stock, given that there was one, and the least survey error that allows it."""
    to_march = to_winter_fishery(winter.mortality, spawner_mortality, growth)
    taken = as_of_october(winter.autumn_kt, winter.mortality)
    needed, mature = taken + winter.winter_kt / to_march + _TRACE, winter.mature_kt + _TRACE
    survived, least = survey_given_survival(needed, mature, cv, deviate)
    spare = mature * (error_factor(survived, cv) - error_factor(least, cv))
    parents = jnp.maximum(spare, _TRACE) * to_march * through_half_a_winter(spawner_mortality)
    return parents, jnp.minimum(least, 30)


def expected_survivors(stock: Stock, maturity: Array, catch: Catch, mortality: Array) -> Array:
    """Each (year, age)'s immature fish a year later."""
    numbers, immature = stock.numbers.sum(axis=-1), stock.numbers @ (1 - maturity)
    harvest = autumn_harvest(catch.autumn_kt, stock.biomass.sum(axis=-1))
    caught = immature_catch(catch, immature, numbers, harvest)
    return jnp.hypot(survivors(immature, caught, mortality[:, None]), LEAST_BILLIONS)
