"""The conditions of a winter, from the assessment's parameters."""

import jax.numpy as jnp
from jax import Array

from bayes_barents.equations.evacuation import daily_ration
from bayes_barents.equations.winter import Predation
from bayes_barents.models.assessment.data.arrays import Switches
from bayes_barents.models.common.winter import Outlook, Parameters
from bayes_barents.runtime.array_types import Values

_KT_A_MONTH = 30 * 1000  # eaten by a billion cod of 1 kg, for each unit of daily ration


def full_ration(p: Parameters, switches: Switches) -> Array:
    """kt a month for a billion cod of 1 kg that keep their stomachs full of capelin every day."""
    ration = daily_ration(
        p["full_stomach_ratio"], p["winter_temperature"], switches.half_life_hours
    )
    return _KT_A_MONTH * ration


def max_consumption(p: Parameters, switches: Switches) -> Array:
    """kt a month for a billion cod of 1 kg in a usual winter, if capelin were unlimited."""
    return p["overlap_share"] * full_ration(p, switches)


def feeding_cod(p: Parameters, immature: Values, mature: Values) -> Array:
    """Both groups of cod, as the billions of immature cod of 1 kg that would eat as much."""
    return p["mature_cod_feeding"] * mature + immature


def outlook_of(
    p: Parameters,
    switches: Switches,
    maturing_kt: Array,
    autumn_catch_kt: Array,
    mortality: Array,
    max_rate: Array,
) -> Outlook:
    """The conditions of one winter.

    Parameters
    ----------
    p, switches
        The model's parameters and options.
    maturing_kt, autumn_catch_kt
        The maturing stock on 1 October, and what is caught of it by New Year.
    mortality
        Of immature fish in that year, per month.
    max_rate
        The cod's consumption if capelin were unlimited (kt a month): `max_consumption` times
        `feeding_cod`, times that winter's process error.
    """
    predation = Predation(
        max_rate,
        p["predation_half_biomass"],
        jnp.where(switches.is_shape_fitted > 0, p["predation_shape"], switches.fixed_shape),
        p["other_predation"],
        p["refuge_share"],
    )
    autumn_mortality = p["autumn_mortality_ratio"] * mortality
    return Outlook(
        maturing_kt,
        autumn_catch_kt,
        autumn_mortality,
        p["winter_growth"],
        predation,
        switches.catch_split,
    )
