"""The coming winter, drawn many times from a fit."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Literal

import numpy as np
import xarray as xr

from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.inference.result import Fit
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.specification.definition import Projection, Specification
from bayes_barents.specification.extensions import require_its_equations
from bayes_barents.specification.registry import MODELS, definition_of

PROJECTIONS = 100_000
MOST_KT = 20_000  # twice the largest stock on record
MONTHS = ("October", "November", "December", "January", "February", "March", "April")
_MOST_PROJECTIONS = 10_000_000

Given = Mapping[str, float | Literal["median"]]


@steady_conditions()
def project(
    fit: Fit, catch: float = 0, *, given: Given | None = None, projections: int = PROJECTIONS
) -> xr.DataArray:
    """Draw the maturing stock through the coming winter, as `advise` does.

    Parameters
    ----------
    fit
        A converged fit of `assessment`, `captool` or `consumption`.
    catch
        The winter's catch (kt). Every catch meets the same winters.
    given
        What to take as known, each as a number or as "median": parameters that all years share,
        or `maturing_biomass`. The fit is not repeated, so the other variables keep their draws.
    projections
        The least number of winters to simulate.

    Returns
    -------
    xarray.DataArray
        kt on the first of each `month`, by `chain`, `draw` and `repeat`. April's is the
        spawning-stock biomass. A `consumption` fit has that month only.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> ssb = bb.project(bb.fit("consumption"), catch=100).sel(month="April")
    >>> ssb.dims
    ('chain', 'draw', 'repeat')
    """
    require_kind(fit, Fit, "A projection needs a Fit, from `fit` or `load_fit`")
    require_kind(catch, Real, "A catch is a number of thousand tonnes, such as 50")
    if not 0 <= catch <= MOST_KT:
        raise InputError(f"The catch is {catch:g}; give 0 to {MOST_KT:,} thousand tonnes.")
    winters = projection_of(fit, projections, given=given)
    if given:
        _refuse_idle(fit, given)
    stock = winters.by_month(catch) if winters.by_month else winters.spawning_biomass(catch)[None]
    return xr.DataArray(
        stock,
        {"month": [*MONTHS[-len(stock) :]], "year": winters.year},
        ("month", "chain", "draw", "repeat"),
        "maturing_biomass",
        {"units": "kt"},
    )


def projection_of(
    fit: Fit,
    count: int = PROJECTIONS,
    spec: Specification | None = None,
    given: Given | None = None,
) -> Projection:
    """At least `count` coming winters, the same ones every time."""
    require_kind(count, Integral, "The number of projections is a whole number")
    if not 1 <= count <= _MOST_PROJECTIONS:
        raise InputError(f"There are {count:,} projections; give 1 to {_MOST_PROJECTIONS:,}.")
    forecast = definition_of(fit.spec).project
    if forecast is None:
        able = [model for model in MODELS if definition_of(model).project]
        raise InputError(
            f"A {fit.model} fit does not forecast the spawning stock. Advice needs a fit of: "
            f"{', '.join(able)}."
        )
    fit.require_converged("it gives no advice")
    require_its_equations(fit.spec, "it gives no advice")
    posterior = _with_known(fit.group("posterior"), {} if given is None else given)
    repeats = math.ceil(count / (posterior.sizes["chain"] * posterior.sizes["draw"]))
    rng = np.random.default_rng(fit.spec.sampler.seed)
    with steady_conditions():
        return forecast(posterior, fit.data, spec or fit.spec, rng, repeats)


def _with_known(posterior: xr.Dataset, given: Given) -> xr.Dataset:
    require_kind(given, Mapping, "`given` has values by name, such as {'predation_sd': 0}")
    known = {}
    for name, value in given.items():
        if name not in posterior.data_vars:
            raise unknown_name("variable", name, [str(known) for known in posterior.data_vars])
        if posterior[name].ndim > 2 and name != "maturing_biomass":
            raise InputError(
                f"'{name}' cannot be given, since the coming winter may draw its own. Give a "
                "parameter that all years share, or maturing_biomass."
            )
        if isinstance(value, str) and value == "median":
            known[name] = 0 * posterior[name] + posterior[name].median(("chain", "draw"))
        elif isinstance(value, Real) and math.isfinite(value):
            known[name] = 0 * posterior[name] + value
        else:
            raise InputError(f"'{name}' is given as {value!r}; give a number, or \"median\".")
    return posterior.assign(known)


def _refuse_idle(fit: Fit, given: Given) -> None:
    """A winter is drawn afresh from only a part of the posterior."""
    plain = projection_of(fit, 1).spawning_biomass(0)
    for name, value in given.items():
        if np.array_equal(projection_of(fit, 1, given={name: value}).spawning_biomass(0), plain):
            raise InputError(
                f"Giving '{name}' as {value} changes nothing: either it has that value already, "
                "or the coming winter is not drawn from it."
            )
