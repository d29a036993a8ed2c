"""`fit`: from a specification and data to a judged posterior."""

import json
import platform
import warnings
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import jax
import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource
from bayes_barents.errors import DataWarning, InputError
from bayes_barents.formatting import listing
from bayes_barents.inference import groups
from bayes_barents.inference.building import warn_of_unused
from bayes_barents.inference.engine import Engine, engine_for, engine_of_frame
from bayes_barents.inference.forward import prior_positions
from bayes_barents.inference.origin import extended
from bayes_barents.inference.resolving import resolved
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import summarise
from bayes_barents.runtime.checksum import LIBRARIES
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.progress import Stages, stages
from bayes_barents.specification.definition import Quantity, SamplerSettings, Specification
from bayes_barents.specification.limits import draws_that_fit, require_feasible
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import SpecificationSource, specify
from bayes_barents.version import __version__

_PRIOR_DRAWS = 2000


def fit(
    model: SpecificationSource | pm.Model,
    data: DataSource = "papers",
    *,
    priors: Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    chains: int | None = None,
    draws: int | None = None,
    tune: int | None = None,
    target_accept: float | None = None,
    max_extensions: int | None = None,
    last_year: int | None = None,
    revision: int | None = None,
    progress: bool | None = None,
) -> Fit:
    """Sample a model's posterior with NUTS.

    Whatever is left out comes from the model's specification. Look at `Fit.converged` before you
    use the result.

    Parameters
    ----------
    model
        A model's name, the path of a TOML file, another fit's `spec`, or a PyMC model from
        `build`, which you may have added to or changed with `pm.do` or `pm.observe`. Such a model
        already has its data, priors, options, last year and revision.
    data
        A `Dataset`, or anything that `load_data` takes.
    priors
        Changes by the prior's name, such as `{"maturing_length": {"mu": 14.2}}`. A parameter with
        a value for each group may be a list, an array, or a Series that is labelled by group.
    options
        Changes by the option's name, such as `{"first_year": 1987}`.
    seed
        The same seed gives the same draws.
    chains, draws, tune
        The number of chains, and of kept and of tuning steps in each.
    target_accept
        The acceptance rate that tuning aims at. A higher one takes smaller steps.
    max_extensions
        How many times a fit that falls short of convergence may double its draws.
    last_year
        Drop all that was observed after the autumn survey of this year.
    revision
        An older form of the model, or a newer one than that of the `spec` given.
    progress
        Whether to show a progress bar. By default there is one on a terminal.

    Returns
    -------
    Fit

    Warns
    -----
    DataWarning
        Of any reason to distrust a fit to these data.
    UnusedWarning
        Of an option or prior that this form of the model does not use.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.fit("recruitment", options={"curve": "ricker"}, seed=1)
    Fit('recruitment' on 'papers', converged)
    """
    settings = {
        "seed": seed,
        "chains": chains,
        "draws": draws,
        "tune": tune,
        "target_accept": target_accept,
        "max_extensions": max_extensions,
    }
    sampler = {name: value for name, value in settings.items() if value is not None}
    changes = {"priors": priors or {}, "options": options or {}, "sampler": sampler}
    built = model if isinstance(model, pm.Model) else None
    if built is None:
        spec, tables = resolved(model, data, changes, revision, last_year)
    else:
        data_given = None if isinstance(data, str) and data == "papers" else data
        _refuse_beside_a_model(
            data=data_given, priors=priors, options=options, last_year=last_year, revision=revision
        )
        spec, tables = extended(built)
        spec = specify(spec, changes)
    for caution in definition_of(spec).cautions(tables, spec):
        warnings.warn(caution, DataWarning, stacklevel=2)
    result = fitted(spec, tables, built, progress)
    warn_of_unused(spec, result.unused)
    return result


def fitted(
    spec: Specification, tables: Dataset, built: pm.Model | None, progress: bool | None
) -> Fit:
    """The fit of a `resolved` specification, or of the model that was `built` from it."""
    require_feasible(spec.sampler)
    definition = definition_of(spec)
    own = {name: Quantity(name) for name in (*spec.extension.added, *spec.extension.parameters)}
    quantities = {**definition.quantities(spec.options), **own}
    with stages(spec.model, progress) as bar, steady_conditions():
        bar.begin("compiling")
        if definition.frame and not spec.extension.has_variables:
            frame = definition.frame(tables, spec)
            engine, refill = engine_of_frame(spec, frame), frame.refill(tables, spec)
        else:
            engine, refill = engine_for(spec, tables, built), None
        form = groups.Form(engine.flat.model, quantities, refill, definition.is_rounded)
        idata, summary = sample(engine, spec.sampler, form, bar)
    return Fit(idata, spec, tables, summary)


def _refuse_beside_a_model(**arguments: object) -> None:
    if given := [name for name, value in arguments.items() if value is not None]:
        raise InputError(
            f"A model from `build` already has its {listing(given)}. Give them to `build`."
        )


def sample(
    engine: Engine, settings: SamplerSettings, form: groups.Form, bar: Stages
) -> tuple[xr.DataTree, pd.DataFrame]:
    """Every group of the fit, with how it was made in the root's attributes; and its summary."""
    for_chains, for_predictives = np.random.SeedSequence(settings.seed).spawn(2)
    rng, flat = np.random.default_rng(for_predictives), engine.flat
    # The sampler may still be compiling, on one core.
    try:
        prior = engine.describe(prior_positions(flat, engine.describe, _PRIOR_DRAWS, rng))
    except NotImplementedError as error:
        raise InputError(
            f"A fit also draws from the prior, and this model cannot be drawn from: {error}. Give "
            "every variable a proper prior, and any `pm.CustomDist` a `random`."
        ) from error
    bytes_a_draw = sum(values.nbytes for values in jax.tree.leaves(prior)) / _PRIOR_DRAWS
    trace, described, summary, extensions, _ = engine.run(
        flat.data,
        settings,
        for_chains,
        lambda values: summarise(form.reported(values)),
        bar=bar,
        most_draws=draws_that_fit(settings, bytes_a_draw),
    )
    bar.begin("predictive checks")
    idata = xr.DataTree.from_dict(
        {
            **form.posterior_groups(described, rng),
            "sample_stats": form.sample_stats(trace),
            **form.prior_groups(prior, rng),
            **form.input_groups(),
        }
    )
    versions = {"bayes-barents": __version__, "python": platform.python_version()}
    idata.attrs = {
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": json.dumps(versions | {library: version(library) for library in LIBRARIES}),
        "extensions": json.dumps(extensions),
    }
    return idata, summary
