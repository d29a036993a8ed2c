"""The mortality of maturing fish in January–April, with cod's consumption where cod are known."""

import jax
import jax.numpy as jnp
import numpy as np
import pymc as pm
from jax import Array
from jax.typing import ArrayLike
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import WINTER_MONTHS
from bayes_barents.equations.winter import MONTHS, functional_response
from bayes_barents.models.cohort.options import SurveyOptions
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    deviates,
    from_jax,
    picked,
    prior,
)

_TRACE_KT = 1e-6
_KNEE = 0.2


def cod_in(data: Dataset, options: SurveyOptions, springs: np.ndarray) -> np.ndarray:
    """kt of immature cod in these winters; missing where their predation is not modelled."""
    cod = data.rows("cod_immature").set_index("year").biomass_kt.astype(float)
    return np.where(options.has_cod_predation, cod.reindex(springs), np.nan)


def predation_mortality(
    mature_kt: Array, max_rate: ArrayLike, half_saturation: ArrayLike, other: ArrayLike
) -> Array:
    """Per month, with what cod take in January–March spread over January–April.

    Cod start at their functional response to the October stock, and then take that same share of
    what is left. `max_rate` is in kt a month, and `other` is the other predators' rate.
    """
    stock = mature_kt + _TRACE_KT
    by_cod = functional_response(stock, max_rate, half_saturation, 1) / stock
    return by_cod * len(MONTHS) / WINTER_MONTHS + other


def predation_factor(deviate: ArrayLike, cv: ArrayLike) -> Array:
    """A winter's predation over the usual: 1 + cv × deviate, kept above 0 by a softplus.

    With a lognormal factor, survival would be doubly exponential in the deviate, and NUTS diverges.
    """
    return _KNEE * jax.nn.softplus((1 + jnp.multiply(cv, deviate)) / _KNEE)


def spawner_mortality(
    spec: Specification,
    cod_kt: np.ndarray,
    springs: np.ndarray,
    mature_kt: TensorVariable,
    scale: TensorVariable,
    of_immature: TensorVariable,
) -> TensorVariable:
    """The maturing fish's mortality in each winter: stated, from cod, or that of immature fish.

    `scale` is the true stock over `mature_kt`. The functional response is to the surveyed biomass,
    while the consumption is in true tonnes.
    """
    if (stated := spec.options.spawner_mortality) != "same":
        return constant("spawner_mortality", stated)
    if not (has_cod := np.isfinite(cod_kt)).any():
        return of_immature
    places = np.flatnonzero(has_cod)
    add_coordinates(cod_year=springs[has_cod])
    error = from_jax(predation_factor)(
        deviates("predation_deviate", "cod_year"), prior(spec, "predation_cv")
    )
    cod = constant("cod_kt", cod_kt[has_cod], "cod_year")
    rate = from_jax(predation_mortality)(
        picked(mature_kt, places, len(springs)),
        prior(spec, "max_cod_ration") * cod * error / picked(scale, places, len(springs)),
        prior(spec, "predation_half_biomass") * spec.options.survey_scale,
        prior(spec, "other_predation"),
    )
    rate = pm.Deterministic("winter_mortality", rate, dims="cod_year")
    return np.eye(len(springs))[:, has_cod] @ rate + ~has_cod * of_immature
