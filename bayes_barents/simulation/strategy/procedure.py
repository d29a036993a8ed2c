"""The survey and forecast of 1 October. A harvest control rule never sees the true stocks."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from bayes_barents.models.multispecies.dynamics import (
    Conditions,
    Parameters,
    State,
    capelin_stock,
    cod_stock,
    mature_biomass,
    to_spawning,
)
from bayes_barents.models.multispecies.form import KT
from bayes_barents.models.multispecies.groups import CAPELIN, by_group, by_species

_TRACE = 1e-100


class Outlook(NamedTuple):
    """All that a harvest control rule knows on 1 October. Stocks are as surveyed, with errors.

    Attributes
    ----------
    spawners_kt
        The capelin's SSB on 1 April if none are caught, under the conditions that
        `options.forecast_from` names.
    spawners_sd
        The standard deviation of the log of that forecast.
    maturing_kt
        The maturing capelin on 1 January, in the same forecast.
    capelin_kt, cod_kt, herring_kt
        The stocks: capelin from age 1, and cod from age 3.
    last_quota_kt
        Last year's capelin TAC.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> def a_third(outlook: bb.Outlook):
    ...     return outlook.spawners_kt / 3
    >>> a_third(bb.Outlook(600, 0.3, 900, 2000, 1500, 100, 0))
    200.0
    """

    spawners_kt: Array
    spawners_sd: Array
    maturing_kt: Array
    capelin_kt: Array
    cod_kt: Array
    herring_kt: Array
    last_quota_kt: Array


class Knowledge(NamedTuple):
    """What a rule knows from the past: SDs on the log scale, and mean conditions."""

    survey: Array
    cod: Array
    survival: Array  # from October to April, against last year's
    survival_about_mean: Array
    mean_year: Conditions


def surveyed(state: State, errors: Array, p: Parameters) -> State:
    """Each species' numbers are off by its factor. Nobody measures the plankton."""
    return state._replace(number=state.number * by_group(errors), plankton=p.max_plankton[0])


def outlook_from(
    survey: State,
    p: Parameters,
    last_year: Conditions,
    follows_last_year: Array,
    cod_f: Array,
    knowledge: Knowledge,
    quota_kt: Array,
) -> Outlook:
    expected, survival_sd = jax.tree.map(
        partial(jnp.where, follows_last_year),
        (last_year, knowledge.survival),
        (knowledge.mean_year, knowledge.survival_about_mean),
    )
    january, april = to_spawning(survey, p, expected, cod_f)
    before, after = survey.number[CAPELIN][1:-1].sum(), april.number[CAPELIN][2:].sum()
    eaten = jnp.log((before + _TRACE) / (after + _TRACE)) - 2 * expected.mortality[1]
    variance = knowledge.survey**2 + (knowledge.cod * eaten) ** 2 + survival_sd**2
    return Outlook(
        spawners_kt=KT * mature_biomass(april)[1],
        spawners_sd=jnp.sqrt(variance),
        maturing_kt=KT * mature_biomass(january)[1],
        capelin_kt=KT * capelin_stock(survey),
        cod_kt=KT * cod_stock(survey),
        herring_kt=KT * by_species(survey.biomass)[2],
        last_quota_kt=quota_kt,
    )
