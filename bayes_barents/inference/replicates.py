"""The replicates of simulation-based calibration: draw from the prior, simulate, and fit again."""

import threading
from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.inference import groups
from bayes_barents.inference.diagnostics import DIAGNOSTICS, diagnostics
from bayes_barents.inference.engine import engine_for
from bayes_barents.inference.flat_model import Groups
from bayes_barents.inference.forward import draw_observations, prior_positions
from bayes_barents.inference.summary import elements
from bayes_barents.runtime.job import Work
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.registry import definition_of

# A true value is ranked among so many draws, which gives 100 ranks.
DRAWS = 99
LEAST_ESS = 50
LIKELIHOOD = "log_likelihood"
_SHORT_RUN = {"chains": 2, "draws": 250, "max_extensions": 2}
_CANDIDATES, _MOST_BARREN_BATCHES = 2000, 20


class _Truth(NamedTuple):
    position: np.ndarray
    observations: dict[str, np.ndarray]


def replicator(spec: Specification, data: Dataset, seed: int) -> Work:
    return _Replicates(spec, data, seed).replicate


class _Replicates:
    """Only observed variables are simulated. What the model takes as given stays as in the data."""

    def __init__(self, spec: Specification, data: Dataset, seed: int) -> None:
        self._definition, self._seed = definition_of(spec), seed
        self._settings = spec.sampler.model_copy(update=_SHORT_RUN)
        self._engine = engine_for(spec, data)
        self._quantities = self._definition.quantities(spec.options)
        self._truths: list[_Truth] = []
        self._batches = 0
        self._drawing = threading.Lock()

    def replicate(self, number: int) -> dict[str, Any]:
        """The rank of each true value, from 0 to `DRAWS`. The first replicate also names them."""
        engine, truth = self._engine, self._truth(number)
        for_chains, for_ties = np.random.SeedSequence([self._seed, 1, number]).spawn(2)
        data = engine.flat.data_observing(truth.observations)
        true = engine.describe(truth.position[None, None], data)
        found: dict[str, Any] = {"names": None if number else self._names(true)}
        try:
            run = engine.run(
                data,
                self._settings,
                for_chains,
                self._sizes,
                gate=_is_enough,
                minds_divergences=False,
            )
        except InputError:  # no chain could start
            return found | {"ranks": None}
        draws = self._tested(run.described)
        draws = draws.reshape(-1, draws.shape[-1])
        thinned = draws[np.linspace(0, len(draws) - 1, DRAWS).round().astype(int)]
        value = self._tested(true)[0, 0]
        if (undefined := np.isnan(value) | np.isnan(thinned).any(axis=0)).any():
            raise InputError(
                f"In replicate {number}, “{self._names(true)[undefined.argmax()][3]}” is not a "
                "number, and cannot be ranked. Look for a prior that is far too wide."
            )
        below, ties = (thinned < value).sum(axis=0), (thinned == value).sum(axis=0)
        return found | {
            "is_slow": not run.is_converged,
            "has_diverged": run.trace["diverging"].any(),
            "ranks": below + np.random.default_rng(for_ties).integers(ties + 1),
            "varies": ties < DRAWS,
        }

    def _truth(self, number: int) -> _Truth:
        with self._drawing:
            while len(self._truths) <= number:
                if self._batches >= _MOST_BARREN_BATCHES * (len(self._truths) + 1):
                    raise InputError(
                        f"Of {self._batches * _CANDIDATES:,} draws from the prior, only "
                        f"{len(self._truths)} let the stock survive every past winter. Calibrate a "
                        "fit to fewer years, or one with other priors."
                    )
                self._truths += self._drawn(np.random.default_rng([self._seed, 0, self._batches]))
                self._batches += 1
            return self._truths[number]

    def _drawn(self, rng: np.random.Generator) -> list[_Truth]:
        """Real data come only from a stock that survived, so other draws are rejected.

        A choice by the data alone leaves the ranks uniform.
        """
        engine = self._engine
        positions = prior_positions(engine.flat, engine.describe, _CANDIDATES, rng)
        described = engine.describe(positions)
        observations = draw_observations(engine.flat.model, described, rng)
        kept = np.ones(_CANDIDATES, bool)
        if "spawned" in observations:
            kept = observations["spawned"][0].all(axis=-1)
        elif self._definition.is_given_survival:
            drawn = described["posterior"]
            chances = np.where(drawn["survival_is_evidence"][0], drawn["chance_of_lasting"][0], 1)
            kept = rng.uniform(size=_CANDIDATES) < chances.prod(axis=-1)
        return [
            _Truth(positions[0, at], jax.tree.map(lambda v, at=at: v[0, at].copy(), observations))
            for at in np.flatnonzero(kept)
        ]

    def _reported(self, posterior: Mapping[str, Any]) -> np.ndarray:
        """(chain, draw, number), in the order of summary.csv."""
        arrays = [posterior[name] for name in self._quantities if name in posterior]
        return np.concatenate([array.reshape(*array.shape[:2], -1) for array in arrays], axis=-1)

    def _tested(self, described: Groups) -> np.ndarray:
        """With the log likelihood last. Without it, a fit that ignored its data would pass."""
        reported = self._reported(described["posterior"])
        terms = (term.reshape(*term.shape[:2], -1) for term in described[LIKELIHOOD].values())
        return np.dstack([reported, sum(term.sum(axis=-1) for term in terms)])

    def _sizes(self, posterior: Mapping[str, Any]) -> pd.DataFrame:
        draws = self._reported(posterior)
        varying = np.moveaxis(draws[..., np.ptp(draws, axis=(0, 1)) != 0], -1, 0)
        return pd.DataFrame(diagnostics(varying), columns=[*DIAGNOSTICS])

    def _names(self, described: Groups) -> list[list[Any]]:
        labelled = groups.labelled(
            self._engine.flat.model, described["posterior"], self._quantities
        )
        names = [
            [e.variable, e.year, e.group, e.label, e.name, e.is_main] for e in elements(labelled)
        ]
        return [*names, [LIKELIHOOD, None, "", *["Log likelihood of the data"] * 2, True]]


def _is_enough(sizes: pd.DataFrame, divergences: int) -> bool:
    """Chains that disagree have a small ESS too."""
    return len(sizes) > 0 and bool((sizes.ess_bulk >= LEAST_ESS).all())
