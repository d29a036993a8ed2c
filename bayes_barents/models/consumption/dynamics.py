"""One winter from its inputs, shared by the fit, the forecast and the sensitivity analysis."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.special import ndtr
from jax.typing import ArrayLike

from bayes_barents.equations.feeding import overlap_days, winter_consumption
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.survival import autumn_carry_over, spawning_biomass
from bayes_barents.models.common.survival import (
    MIDPOINTS,
    deviate_given_survival,
    survey_given_survival,
)

REFERENCE_STOCK_KT = 1000
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(12)


class Conditions(NamedTuple):
    """What is uncertain about a winter. Deviates are standard normal."""

    stomach_ratio: ArrayLike
    overlap_logit: ArrayLike
    temperature: ArrayLike
    autumn_mortality: ArrayLike
    winter_growth: ArrayLike
    cod_deviate: ArrayLike
    survey_deviate: ArrayLike


class Records(NamedTuple):
    """What the tables say about a winter."""

    survey_kt: ArrayLike
    survey_cv: ArrayLike
    cod_kt: ArrayLike
    cod_cv: ArrayLike


class Ages(NamedTuple):
    """A winter's immature cod. The ages are along the last axis."""

    shares: ArrayLike  # of their biomass
    departures: ArrayLike  # from the winter's logit of overlap


class Outcome(NamedTuple):
    cod_biomass: Array
    consumption: Array
    maturing_biomass: Array
    spawning_biomass: Array


def days_at_age(overlap_logit: ArrayLike, ages: Ages) -> Array:
    logits = jnp.broadcast_arrays(jnp.asarray(overlap_logit)[..., None], ages.departures)
    return overlap_days(logits[0] + logits[1])


def run_winter(
    conditions: Conditions,
    records: Records,
    catch: ArrayLike,
    half_life: float,
    ages: Ages | None = None,
) -> Outcome:
    """Autumn mortality acts first; then cod and fishery take their tonnage."""
    cod = error_factor(conditions.cod_deviate, records.cod_cv) * records.cod_kt
    days = overlap_days(conditions.overlap_logit)
    if ages is not None:
        days = jnp.einsum("...a,...a", days_at_age(conditions.overlap_logit, ages), ages.shares)
    eaten = winter_consumption(
        cod, conditions.temperature, conditions.stomach_ratio, days, half_life
    )
    maturing = error_factor(conditions.survey_deviate, records.survey_cv) * records.survey_kt
    carry_over = autumn_carry_over(conditions.autumn_mortality, conditions.winter_growth)
    return Outcome(cod, eaten, maturing, spawning_biomass(maturing * carry_over, eaten, catch))


class Overlap(NamedTuple):
    """The logit of a winter's overlap is mean + sd × deviate, given the stomachs."""

    mean: ArrayLike
    sd: ArrayLike
    deviate: ArrayLike


class Survivors(NamedTuple):
    overlap_logit: Array
    cod_deviate: Array
    survey_deviate: Array
    chance: Array  # of surviving, before it is known


def given_survival(
    conditions: Conditions,
    overlap: Overlap,
    records: Records,
    catch: ArrayLike,
    half_life: float,
    ages: Ages | None = None,
) -> Survivors:
    """Past winters' errors, given that the stock survived: overlap, then cod, then the survey.

    Survival does not inform the parameters that the years share. The survey is an index, and in a
    collapse cod eat immature capelin too, so a long series would wrongly show that cod eat little.
    Every argument but `half_life` has one value for each winter.
    """
    each_winter = jax.vmap(_one_winter, (0, 0, 0, 0, None, 0))
    return each_winter(conditions, overlap, records, catch, half_life, ages)


def _one_winter(
    conditions: Conditions,
    overlap: Overlap,
    records: Records,
    catch: ArrayLike,
    half_life: float,
    ages: Ages | None,
) -> Survivors:
    carry_over = autumn_carry_over(conditions.autumn_mortality, conditions.winter_growth)

    def logit(deviate: ArrayLike) -> Array:
        return jnp.multiply(overlap.sd, deviate) + overlap.mean

    def survey(overlap_deviate: ArrayLike, cod_deviate: ArrayLike) -> tuple[Array, Array]:
        supposed = conditions._replace(
            overlap_logit=logit(overlap_deviate), cod_deviate=cod_deviate
        )
        eaten = run_winter(supposed, records, catch, half_life, ages).consumption
        needed = (eaten + catch) / carry_over
        return survey_given_survival(
            needed, records.survey_kt, records.survey_cv, conditions.survey_deviate
        )

    by_overlap = ndtr(-survey(MIDPOINTS[:, None], _NODES[None])[1]) @ (_WEIGHTS / _WEIGHTS.sum())
    overlap_deviate, chance = deviate_given_survival(overlap.deviate, by_overlap)
    by_cod = ndtr(-survey(overlap_deviate, MIDPOINTS)[1])
    cod_deviate, _ = deviate_given_survival(conditions.cod_deviate, by_cod)
    survey_deviate, _ = survey(overlap_deviate, cod_deviate)
    return Survivors(logit(overlap_deviate), cod_deviate, survey_deviate, chance)


def expected_overlap(intercept: ArrayLike, slope: ArrayLike, stock_kt: ArrayLike) -> Array:
    """The logit of overlap that a maturing stock of this size leads one to expect."""
    return jnp.log(stock_kt / REFERENCE_STOCK_KT) * slope + intercept
