"""The maturing stock from 1 October to spawning, as fits and catch options both follow it."""

import math
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike
from pydantic import AfterValidator

from bayes_barents.equations.survival import as_of_october, autumn_carry_over
from bayes_barents.equations.winter import MONTHS, Predation, Winter, through_winter
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.one_axis import in_shape, on_one_axis
from bayes_barents.runtime.replacing import parameters_at
from bayes_barents.specification.definition import Drivers, Projection

_MOST_REMEMBERED = 2_000_000  # values of the SSB
# By the names of their priors.
Parameters = Mapping[str, Array]


def _checked_split(shares: list[float]) -> list[float]:
    if len(shares) != len(MONTHS) or min(shares) < 0 or not abs(sum(shares) - 1) <= 0.011:
        raise ValueError("give shares for January, February and March that add up to 1")
    return shares


# The option that shares a winter's catch between its months.
CatchSplit = Annotated[list[float], AfterValidator(_checked_split)]


class Outlook(NamedTuple):
    """All that decides a winter, apart from its catch."""

    maturing_kt: ArrayLike  # on 1 October
    autumn_catch_kt: ArrayLike
    autumn_mortality: ArrayLike  # per month
    growth: ArrayLike
    predation: Predation
    catch_split: Values  # January to March


def to_new_year(outlook: Outlook) -> Array:
    """kt on 1 January. The autumn's catch is taken in mid-November."""
    caught = as_of_october(outlook.autumn_catch_kt, outlook.autumn_mortality)
    kept = autumn_carry_over(outlook.autumn_mortality, outlook.growth)
    return jnp.subtract(outlook.maturing_kt, caught) * kept


def to_spawning(outlook: Outlook, catch_kt: ArrayLike) -> Winter:
    """January to March, with this catch in all."""
    monthly = [catch_kt * share for share in outlook.catch_split]
    return through_winter(to_new_year(outlook), outlook.predation, monthly)


def projection_of(year: int, outlook: Outlook, own: Parameters) -> Projection:
    """The winters of `outlook`, as functions of their catch. `own` are for replaced equations."""
    (flat, own), shape = on_one_axis((outlook._replace(catch_split=np.zeros(())), own))
    outlook = flat._replace(catch_split=jnp.asarray(outlook.catch_split))

    # Tables and searches ask for the same catches again.
    @lru_cache(maxsize=max(_MOST_REMEMBERED // math.prod(shape), 2))
    def ssb(catch: float) -> np.ndarray:
        return in_shape(_ssb(outlook, own, float(catch)), shape)

    def by_month(catch: float) -> np.ndarray:
        return np.stack([in_shape(kt, shape) for kt in _by_month(outlook, own, float(catch))])

    return Projection(year, ssb, by_month)


@jax.jit
def _by_month(outlook: Outlook, own: Parameters, catch: float) -> list[Array]:
    """kt on the first of each month from October to April. Any growth is counted at New Year."""
    october, monthly = outlook.maturing_kt, jnp.exp(-jnp.asarray(outlook.autumn_mortality))
    with parameters_at(own):
        december = to_new_year(outlook._replace(growth=1.0)) / monthly
        months = [october, october * monthly, december, *to_spawning(outlook, catch).balance]
    return [jnp.maximum(kt, 0) for kt in months]


_ssb = jax.jit(lambda *given: _by_month(*given)[-1])


def drivers_of(outlook: Outlook, own: Parameters, surveyed_kt: Values, cod: Values) -> Drivers:
    """The winters of `outlook` in their parts. Its maximum consumption is that of these `cod`."""
    october = np.asarray(outlook.maturing_kt)
    with parameters_at(own):
        january = np.asarray(to_new_year(outlook))
    for_each_cod = outlook.predation._replace(max_rate=ratio(outlook.predation.max_rate, cod))
    return Drivers(
        october,
        np.asarray(surveyed_kt),
        ratio(january, october),
        np.asarray(cod),
        (for_each_cod, own),
        partial(_from_new_year, "balance", outlook.catch_split),
        partial(_from_new_year, "consumption", outlook.catch_split),
    )


def ratio(above: ArrayLike, below: ArrayLike) -> np.ndarray:
    """1 where there is nothing to divide by."""
    is_zero = np.asarray(below) == 0
    return np.where(is_zero, 1.0, np.asarray(above) / np.where(is_zero, 1.0, below))


def _from_new_year(
    what: str,
    split: Values,
    january: Values,
    cod: Values,
    given: tuple[Predation, Parameters],
    catch: float,
) -> np.ndarray:
    flat, shape = on_one_axis((january, cod, given))
    return in_shape(_on_1_april(what, split, *flat, float(catch)), shape)


@partial(jax.jit, static_argnums=0)
def _on_1_april(
    what: str,
    split: Values,
    january: Array,
    cod: Array,
    given: tuple[Predation, Parameters],
    catch: float,
) -> Array:
    """One result at a time, since XLA goes through the whole winter again for each."""
    predation, own = given
    predation = predation._replace(max_rate=cod * predation.max_rate)
    with parameters_at(own):
        winter = through_winter(january, predation, [catch * share for share in split])
    return winter.balance[-1] if what == "balance" else winter.consumption
