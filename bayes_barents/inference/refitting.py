"""Many fits of one model, to fewer years or with other options, on one compiled program."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.inference import groups
from bayes_barents.inference.engine import Engine, sampling_conditions
from bayes_barents.inference.result import Fit
from bayes_barents.models.registry import definition_of
from bayes_barents.models.specification import Specification, specify
from bayes_barents.progress import stages


class Refitter:
    """Ask for the fit with the most years first: the others are filled up to its size.

    Each refit starts where the last ended, which shortens its tuning and leaves its target alone.
    """

    def __init__(self, spec: Specification, data: Dataset, progress: bool | None = None) -> None:
        self._spec, self._data, self._progress = spec, data, progress
        self._definition = definition_of(spec.model)
        self._compiled: tuple[Specification, Engine] | None = None
        self.compilations = 0

    def refit(self, options: Mapping[str, Any], label: str) -> Fit:
        """A fit with only its posterior and sample statistics, which is enough for advice."""
        spec, definition = specify(self._spec, {"options": options}), self._definition
        settings, refill = spec.sampler, None
        with stages(label, self._progress) as bar, sampling_conditions():
            if self._compiled and definition.refill:
                refill = definition.refill(self._data, self._compiled[0], spec)
            if self._compiled and refill:
                engine = self._compiled[1]
                engine.flat.replace_data(refill.arrays)
                engine.sampler.resume()
            else:
                bar.begin("compiling")
                model, seed = definition.build(self._data, spec), settings.seed
                engine = Engine(
                    model, settings.chains, np.random.SeedSequence(seed), definition.as_one_kernel
                )
                engine.sampler.start()
                self._compiled = spec, engine
                self.compilations += 1

            def labelled(values: Mapping[str, Any]) -> xr.Dataset:
                whole = groups.labelled(
                    engine.flat.model, values, definition.quantities(spec.options)
                )
                return refill.trimmed(whole) if refill else whole

            trace, described, summary, extensions = engine.run(settings, labelled, bar)
        idata = xr.DataTree.from_dict(
            {
                "posterior": labelled(described["posterior"]),
                "sample_stats": groups.sample_stats(engine.flat.model, trace),
            }
        )
        idata.attrs = {"extensions": json.dumps(extensions)}
        return Fit(idata, spec, self._data, summary)
