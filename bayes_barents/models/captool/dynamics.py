"""One projection of the working group's method: what it draws, and the winter that follows."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.scipy.special import ndtr
from jax.tree_util import register_static
from jax.typing import ArrayLike

from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.winter import Predation
from bayes_barents.models.common.winter import Outlook
from bayes_barents.runtime.array_types import Values

DRAWN_LISTS = ("replicate", "area ratio", "mortality", "Svalbard shares")


@register_static
class _Exponent(int):
    """It stays a whole number when compiled, and a square is much quicker than any power."""


_TYPE_3 = _Exponent(2)


class Lists(NamedTuple):
    """What the projections draw from. One row may stand for all replicates."""

    above_14_cm: Values  # (part,), kt
    maturing: Values  # (replicate, part), kt
    survey_cv: Values  # (part,)
    survey_mixing: Values  # (part, part), the square root of the parts' correlations
    area_ratios: Values
    mortalities: Values  # (replicate, value), per month
    ability: Values  # (set of Svalbard shares, cod age), billions of cod of 1 kg
    cod_cv: Values  # (cod age,)
    predation: Values  # (replicate, 2): Cmax and h. It has no rows where those are calibrated.


class Deviates(NamedTuple):
    """Standard normal. The last axis is as noted, and any others run over the projections."""

    survey_deviate: Values  # part
    cod_deviate: Values  # cod age
    list_deviate: Values  # `DRAWN_LISTS`


class Conditions(NamedTuple):
    """What a projection has drawn."""

    biomass_above_14_cm: Values
    maturing_biomass: Values
    autumn_mortality: Values
    cod_ability: Values
    drawn_max_consumption: Values
    drawn_half_biomass: Values


def conditions_of(
    lists: Lists, deviates: Deviates, calibrated: tuple[Values, ...] = ()
) -> Conditions:
    """`calibrated` are Cmax and h, which stand in for the replicates."""
    replicate, ratio, mortality, svalbard = jnp.moveaxis(ndtr(deviates.list_deviate), -1, 0)
    # The errors are normal, as the working group has them, so a wide one can be below 0.
    errors = 1 + lists.survey_cv * (deviates.survey_deviate @ lists.survey_mixing)
    errors *= _one_of(lists.area_ratios, ratio)[..., None]
    mortalities = jnp.asarray(lists.mortalities)
    cod = _one_of(lists.ability, svalbard) * error_factor(deviates.cod_deviate, lists.cod_cv)
    most, half = calibrated or jnp.moveaxis(_one_of(lists.predation, replicate), -1, 0)
    return Conditions(
        jnp.maximum(errors @ lists.above_14_cm, 0),
        jnp.maximum((errors * _one_of(lists.maturing, replicate)).sum(axis=-1), 0),
        mortalities[_place(len(mortalities), replicate), _place(mortalities.shape[1], mortality)],
        cod.sum(axis=-1),
        most,
        half,
    )


def outlook_of(drawn: Conditions, autumn_catch_kt: ArrayLike, catch_split: Values) -> Outlook:
    """Cod are the only predator from January on, and their response is of type III."""
    max_rate = drawn.drawn_max_consumption * drawn.cod_ability
    predation = Predation(max_rate, drawn.drawn_half_biomass, _TYPE_3)
    return Outlook(
        drawn.maturing_biomass, autumn_catch_kt, drawn.autumn_mortality, 1.0, predation, catch_split
    )


def _place(count: int, uniform: Array) -> Array:
    return jnp.minimum((uniform * count).astype(int), count - 1)


def _one_of(rows: Values, uniform: Array) -> Array:
    return jnp.asarray(rows)[_place(len(rows), uniform)]
