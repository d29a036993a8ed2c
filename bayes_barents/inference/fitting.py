"""`fit`: from a specification and data to a judged posterior."""

import json
import platform
import warnings
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.datasets.cutoff import known_at_survey
from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.errors import DataWarning
from bayes_barents.inference import groups
from bayes_barents.inference.engine import Engine, engine_for
from bayes_barents.inference.forward import prior_positions
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import summarise
from bayes_barents.runtime.checksum import LIBRARIES
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.progress import Stages, stages
from bayes_barents.specification.definition import Quantity, SamplerSettings
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import SpecificationSource, specify
from bayes_barents.version import __version__

_PRIOR_DRAWS = 2000


def fit(
    model: SpecificationSource,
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
    """Fit a model, given by its name, the path of a TOML file, or another fit's `spec`.

    Whatever is left out comes from the specification. A fit that falls short of convergence
    doubles its draws up to `max_extensions` times; look at `Fit.converged` before using it.
    `last_year` drops all that was observed after the autumn survey of that year. `revision`
    asks for an older form of the model, or for a newer one than that of the `spec` given.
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
    spec = specify(model, changes if revision is None else {**changes, "revision": revision})
    definition = definition_of(spec)
    tables = load_data(data).only(definition.tables)
    if last_year is not None:
        coming_cod = getattr(spec.options, "coming_cod", False)
        tables = known_at_survey(tables, last_year, coming_cod=coming_cod)
        if definition.refiller:
            spec = specify(spec, {"options": {"last_year": last_year}})
    for caution in definition.cautions(tables, spec):
        warnings.warn(caution, DataWarning, stacklevel=2)
    with stages(spec.model, progress) as bar, steady_conditions():
        bar.begin("compiling")
        engine, quantities = engine_for(spec, tables), definition.quantities(spec.options)
        idata, summary = sample(engine, spec.sampler, quantities, bar)
    return Fit(idata, spec, tables, summary)


def sample(
    engine: Engine,
    settings: SamplerSettings,
    quantities: Mapping[str, Quantity],
    bar: Stages,
) -> tuple[xr.DataTree, pd.DataFrame]:
    """Every group of the fit, with how it was made in the root's attributes; and its summary."""
    for_chains, for_predictives = np.random.SeedSequence(settings.seed).spawn(2)
    model = engine.flat.model
    # The sampler is still compiling, on one core.
    rng = np.random.default_rng(for_predictives)
    prior = engine.describe(prior_positions(engine.flat, engine.describe, _PRIOR_DRAWS, rng))
    trace, described, summary, extensions, _ = engine.run(
        engine.flat.data,
        settings,
        for_chains,
        lambda values: summarise(groups.labelled(model, values, quantities)),
        bar=bar,
    )
    bar.begin("predictive checks")
    idata = xr.DataTree.from_dict(
        {
            **groups.posterior_groups(model, described, quantities, rng),
            "sample_stats": groups.sample_stats(model, trace),
            **groups.prior_groups(model, prior, quantities, rng),
            **groups.input_groups(model),
        }
    )
    versions = {"bayes-barents": __version__, "python": platform.python_version()}
    idata.attrs = {
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": json.dumps(versions | {library: version(library) for library in LIBRARIES}),
        "extensions": json.dumps(extensions),
    }
    return idata, summary
