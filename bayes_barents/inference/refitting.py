"""Many fits of one model, to fewer years or with other options, on one compiled program."""

import json
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.inference import groups
from bayes_barents.inference.engine import Engine, engine_for, engine_of_frame
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import summarise
from bayes_barents.runtime.job import Job, Work
from bayes_barents.runtime.running import run_pieces
from bayes_barents.specification.definition import Frame, Quantity, Specification
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify


def refits(
    fit: Fit,
    changes: Sequence[Mapping[str, Any]],
    measure: Callable[[Fit], Any],
    say: Callable[[str], object],
) -> list[Any]:
    """What `measure` keeps of a refit with each of these changes of options."""
    return run_pieces(Job("refits", _measuring, (fit.spec, fit.data, measure)), changes, say)


def _measuring(spec: Specification, data: Dataset, measure: Callable[[Fit], Any]) -> Work:
    refitter = Refitter(spec, data)
    return lambda options: measure(refitter.refit(options))


class Refitter:
    """A shorter series is filled up to the size of `spec`'s. No refit depends on another."""

    def __init__(self, spec: Specification, data: Dataset) -> None:
        self._spec, self._data = spec, data
        self._definition = definition_of(spec)
        self._frame = self._definition.frame(data, spec) if self._definition.frame else None
        self._shared: Engine | None = None
        self._compiling = threading.Lock()

    def refit(self, options: Mapping[str, Any]) -> Fit:
        """A fit with only its posterior and sample statistics, which is enough for advice."""
        spec = specify(self._spec, {"options": options})
        return self.fit(spec, self._data, self._definition.quantities(spec.options))

    def fit(self, spec: Specification, data: Dataset, quantities: Mapping[str, Quantity]) -> Fit:
        """The same for other data too, with the same priors. Only `quantities` are summarised."""
        refill = self._frame.refill(data, spec) if self._frame else None
        if self._frame and not refill:
            return Refitter(spec, data).fit(spec, data, quantities)
        engine = self._shared_engine(self._frame) if self._frame else engine_for(spec, data)
        form = groups.Form(engine.flat.model, quantities, refill)
        run = engine.run(
            engine.flat.data_from(refill.arrays) if refill else engine.flat.data,
            spec.sampler,
            np.random.SeedSequence(spec.sampler.seed),
            lambda values: summarise(form.reported(values)),
            start=engine.flat.start_with(refill.starts) if refill else None,
        )
        idata = xr.DataTree.from_dict(
            {
                "posterior": form.draws(run.described["posterior"]),
                "sample_stats": form.sample_stats(run.trace),
            }
        )
        idata.attrs = {"extensions": json.dumps(run.extensions)}
        return Fit(idata, spec, data, run.summary)

    def _shared_engine(self, frame: Frame) -> Engine:
        with self._compiling:
            self._shared = self._shared or engine_of_frame(self._spec, frame)
            return self._shared
