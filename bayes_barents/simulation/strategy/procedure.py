"""What the manager learns on 1 October. Rules get an `Outlook`, and never the sea itself."""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array

from bayes_barents.models.multispecies.dynamics import (
    Conditions,
    Parameters,
    Sea,
    capelin_stock,
    cod_stock,
    mature_biomass,
    to_spawning,
)
from bayes_barents.models.multispecies.form import KT
from bayes_barents.models.multispecies.groups import CAPELIN, by_group, by_species

_TRACE = 1e-100


class Outlook(NamedTuple):
    """All that a harvest rule knows. Stocks are as surveyed, with errors."""

    spawners_kt: Any  # capelin on 1 April if none are caught, should last year's conditions hold
    spawners_sd: Any  # of the log of that forecast
    maturing_kt: Any  # its mature capelin on 1 January
    capelin_kt: Any  # from age 1
    cod_kt: Any  # from age 3
    herring_kt: Any
    last_quota_kt: Any


class Doubts(NamedTuple):
    """The spreads that the manager allows for, on the log scale."""

    survey: Any
    cod: Any
    survival: Any  # from October to April, against last year's


def surveyed(sea: Sea, errors: Array, p: Parameters) -> Sea:
    """Each species' numbers are off by its factor. Nobody measures the plankton."""
    return sea._replace(number=sea.number * by_group(errors), plankton=p.max_plankton[0])


def outlook_from(
    survey: Sea, p: Parameters, last_year: Conditions, cod_f: Array, doubts: Doubts, quota_kt: Array
) -> Outlook:
    january, april = to_spawning(survey, p, last_year, cod_f)
    before, after = survey.number[CAPELIN][1:-1].sum(), april.number[CAPELIN][2:].sum()
    eaten = jnp.log((before + _TRACE) / (after + _TRACE)) - 2 * last_year.mortality[1]
    variance = doubts.survey**2 + (doubts.cod * eaten) ** 2 + doubts.survival**2
    return Outlook(
        spawners_kt=KT * mature_biomass(april)[1],
        spawners_sd=jnp.sqrt(variance),
        maturing_kt=KT * mature_biomass(january)[1],
        capelin_kt=KT * capelin_stock(survey),
        cod_kt=KT * cod_stock(survey),
        herring_kt=KT * by_species(survey.biomass)[2],
        last_quota_kt=quota_kt,
    )
