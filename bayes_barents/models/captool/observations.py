"""The published medians of two winters, which calibrate predation where replicates are lacking."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
import pandas as pd
import pymc as pm
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.public.recent import printed, printed_cod
from bayes_barents.models.captool.data.cod import ability_of
from bayes_barents.models.captool.data.inputs import Inputs
from bayes_barents.models.captool.dynamics import Conditions, outlook_of
from bayes_barents.models.captool.options import CALIBRATION_YEARS
from bayes_barents.models.common.survival import FEWEST_SPAWNERS_KT
from bayes_barents.models.common.winter import to_spawning
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, deviates, from_jax, prior

MEDIANS = {"consumption_kt": "consumption", "ssb_kt": "SSB"}
_OFFICIAL_SPLIT = np.array([0.0, 0.3, 0.7])


class Calibrated(NamedTuple):
    max_consumption: TensorVariable
    half_biomass: TensorVariable


def published_winters(inputs: Inputs) -> pd.DataFrame:
    """The official figures by year, with the `ability` of the cod of ages 3 to 8.

    They are the package's own copy, so that no fit's data can move the calibration. Only the
    suitabilities and Svalbard shares are the fit's, since Cmax has no meaning apart from them.
    """
    official, cod = printed("official_advice").set_index("year"), printed_cod()
    ability = [
        ability_of(cod[cod.year == year], inputs.data, inputs.year).sum(axis=1).mean()
        for year in CALIBRATION_YEARS
    ]
    return official.loc[[*CALIBRATION_YEARS]].assign(ability=ability)


def calibrate(inputs: Inputs, spec: Specification) -> Calibrated:
    """The two parameters of predation, with the four medians as their observations."""
    winters = published_winters(inputs)
    cells = [f"{year}, {name}" for year in CALIBRATION_YEARS for name in MEDIANS.values()]
    add_coordinates(calibration_year=CALIBRATION_YEARS, published_cell=cells)
    found = Calibrated(prior(spec, "max_consumption"), prior(spec, "predation_half_biomass"))
    error = prior(spec, "calibration_cod_sd") * deviates("calibration_deviate", "calibration_year")
    october, caught, ability = winters[["maturing_kt", "advice_kt", "ability"]].to_numpy(float).T

    def medians(mortality: Array, cod_error: Array, most: Array, half: Array) -> Array:
        drawn = Conditions(october, october, mortality, ability * jnp.exp(cod_error), most, half)
        winter = to_spawning(outlook_of(drawn, 0.0, _OFFICIAL_SPLIT), caught)
        ssb = jnp.maximum(winter.balance[-1], 0)
        return jnp.hypot(jnp.column_stack([winter.consumption, ssb]).ravel(), FEWEST_SPAWNERS_KT)

    expected = from_jax(medians)(prior(spec, "calibration_mortality"), error, *found)
    pm.Deterministic("fitted_median", expected, dims="published_cell")
    pm.Normal(
        "log_published",
        pm.math.log(expected),
        prior(spec, "calibration_error"),
        observed=np.log(winters[[*MEDIANS]].to_numpy(float).ravel()),
        dims="published_cell",
    )
    return found
