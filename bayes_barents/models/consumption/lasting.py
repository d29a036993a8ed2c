"""The chance that the stock lasts a past winter, given only what years share.

Dividing a winter's likelihood by it conditions that winter's own unknowns on survival, and leaves
the shared ones to the stomachs. The survey is an index, and in a collapse cod eat immature capelin
too; over a long series, those misfits would otherwise pass for evidence that cod eat little.
"""

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
from jax import Array
from jax.scipy.special import logsumexp
from scipy.special import log_softmax, ndtr, ndtri
from scipy.stats import qmc

from bayes_barents.equations.feeding import overlap_days, winter_consumption
from bayes_barents.models.consumption.catches import CatchParts, CatchShares, winter_catch
from bayes_barents.models.consumption.process import Conditions, Records, run_winter
from bayes_barents.models.specification import Specification

# Exposure is consumption over what it would be at this stomach ratio and half the winter's overlap.
_REFERENCE_RATIO = 0.03
_LOWEST, _STEP, _POINTS = -7.0, 0.1, 96
_LOG_EXPOSURES = _LOWEST + _STEP * np.arange(_POINTS)
_DRAWS = 4096
# A conflict is met in the far tails of the priors, so they are drawn wider and weighted back.
_WIDENING = 1.6
# A smaller chance is not known well enough to divide by: too low a value would attract the sampler.
_LEAST_CHANCE = 1e-8
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(20)


def chance_by_exposure(past: pd.DataFrame, spec: Specification) -> np.ndarray:
    """The log chance of lasting, by winter and exposure, with all else averaged over its prior."""
    names = ("temperature", "autumn_mortality", "winter_growth")
    names_of_shares = ("winter_catch_share", "winter_catch_share", "autumn_catch_share")
    deviates = _WIDENING * ndtri(qmc.Sobol(7, seed=0).random(_DRAWS).T[..., None])
    log_weights = log_softmax((deviates**2).sum(axis=0) * (_WIDENING**-2 - 1) / 2, axis=0)
    *drawn, winter, winter_before, autumn = (
        np.broadcast_to(spec.priors[name].quantile(uniform), uniform.shape)
        for name, uniform in zip((*names, *names_of_shares), ndtr(deviates[1:]), strict=True)
    )
    conditions = Conditions(
        _REFERENCE_RATIO,
        0.0,
        **dict(zip(names, drawn, strict=True)),
        cod_deviate=deviates[0],
        survey_deviate=0.0,
    )
    by_name = {name: column.to_numpy(float)[None] for name, column in past.items()}
    parts = CatchParts(*(by_name[name] for name in CatchParts._fields))
    catch = winter_catch(parts, CatchShares(winter, winter_before, autumn))
    records = Records(*(by_name.get(name, 1.0) for name in Records._fields))
    return np.asarray(
        _tabulate(conditions, records, catch, spec.options.half_life_hours, log_weights)
    )


@jax.jit
def _tabulate(
    conditions: Conditions, records: Records, catch: Array, half_life: float, log_weights: Array
) -> Array:
    def at(log_exposure: Array) -> Array:
        # Consumption is proportional to the cod, so more exposure acts as more cod.
        exposed = records._replace(cod_kt=records.cod_kt * jnp.exp(log_exposure))
        logit = run_winter(conditions, exposed, catch, half_life).survival_logit
        return logsumexp(jax.nn.log_sigmoid(logit) + log_weights, axis=0)

    return jax.lax.map(at, _LOG_EXPOSURES).T


def log_chance_of_lasting(table: Array, ratio: Array, mean: Array, sd: Array) -> Array:
    """`table` averaged over each winter's logit of overlap, a normal with `mean` and `sd`."""
    days = overlap_days(mean[:, None] + sd[:, None] * _NODES[None])
    eaten = winter_consumption(1.0, 0.0, ratio[:, None], days, 1.0)
    exposure = eaten / winter_consumption(1.0, 0.0, _REFERENCE_RATIO, overlap_days(0.0), 1.0)
    position = jnp.clip((jnp.log(exposure) - _LOWEST) / _STEP, 0, _POINTS - 1.001)
    below = position.astype(int)
    low, high = (jnp.take_along_axis(table, below + offset, axis=1) for offset in (0, 1))
    log_weights = np.log(_WEIGHTS / _WEIGHTS.sum())[None]
    chance = logsumexp(low + (position - below) * (high - low) + log_weights, axis=1)
    return jnp.logaddexp(chance, np.log(_LEAST_CHANCE))
