"""The simulator's runs that an emulator learns from. They take minutes, so they are cached."""

import hashlib
import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy.stats import qmc

from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import ENERGY, Rule
from bayes_barents.models.movement.emulator import Emulator, trained
from bayes_barents.models.movement.observations import Trial
from bayes_barents.runtime import sources
from bayes_barents.runtime.array_types import Seed, Values
from bayes_barents.runtime.cache import read_entry, write_entry
from bayes_barents.runtime.checksum import code_checksum
from bayes_barents.runtime.job import Job, Work
from bayes_barents.runtime.progress import stages
from bayes_barents.runtime.resources import cache_folder
from bayes_barents.runtime.running import run_pieces
from bayes_barents.specification.definition import Specification

# In these runs, cod feed in blocks of this many squares a side, so fewer individuals will do.
BLOCK = 3
# A change to one of these files must not meet an emulator that was cached before it.
_SOURCES = (
    *(f"models/movement/{name}" for name in ("design", "emulator", "observations")),
    *(f"models/movement/data/{name}" for name in ("forcing", "grid", "stations", "stocks")),
    "models/movement/data/individuals",
    *(f"models/movement/dynamics/{name}" for name in ("day", "migration", "rules", "year")),
    *(f"equations/{name}" for name in ("bioenergetics", "plankton", "predation", "swimming")),
)
_ON_LOG_SCALE = np.array([name == "half_saturation" for name in Rule._fields])


class Design(NamedTuple):
    """An emulator, with the scale of its inputs."""

    centre: Values
    spread: Values
    emulator: Emulator

    def __call__(self, rule: Array) -> Array:
        return self.emulator((_transformed(rule) - self.centre) / self.spread)


def _transformed(rules: Values) -> Array:
    is_log = np.broadcast_to(_ON_LOG_SCALE, rules.shape)
    return jnp.where(is_log, jnp.log(jnp.where(is_log, rules, 1)), rules)


def rules_from_priors(spec: Specification, count: int, seed: Seed) -> np.ndarray:
    """(run, parameter): a Latin hypercube."""
    rng = np.random.default_rng(seed)
    # In two parts, so that revision 1, which has a fixed energy budget, keeps its runs.
    sizes = (len(Rule._fields) - len(ENERGY), len(ENERGY))
    shares = np.hstack([qmc.LatinHypercube(size, rng=rng).random(count) for size in sizes])
    pairs = zip(Rule._fields, shares.T, strict=True)
    return np.column_stack([spec.priors[name].quantile(share) for name, share in pairs])


def design_for(trials: Sequence[Trial], spec: Specification) -> Design:
    """The emulator of these trials. It is the same for every seed of the sampler."""
    rules = rules_from_priors(spec, spec.options.design_runs, 0)
    starts = [trial.start(trial.year, BLOCK) for trial in trials]
    inputs = np.asarray(_transformed(rules))
    centre, spread = (
        inputs.mean(axis=0),
        np.where(np.ptp(inputs, axis=0) > 0, inputs.std(axis=0), 1),
    )
    path = cache_folder() / "movement" / f"{_checksum(trials, starts, rules)}.npz"
    if kept := read_entry(path):
        with np.load(io.BytesIO(kept)) as saved:
            return Design(centre, spread, Emulator(**saved))

    outputs = run_pieces(
        Job("runs of the simulator", _simulator, (trials, rules)), range(len(rules))
    )
    with stages("movement", None) as bar:
        bar.begin("training the emulator")
        emulator = trained((inputs - centre) / spread, np.array(outputs))
    np.savez(content := io.BytesIO(), **emulator._asdict())
    write_entry(path, content.getvalue())
    return Design(centre, spread, emulator)


def _simulator(trials: Sequence[Trial], rules: np.ndarray) -> Work:
    def features(run: int) -> np.ndarray:
        found = []
        for trial in trials:
            start = trial.start([run, trial.year, 0], BLOCK)
            result = year.run(start, Rule(*rules[run]), [run, trial.year, 1])
            found.append(trial.simulated(start, result))
        return np.transpose(found)

    return features


def _checksum(trials: Sequence[Trial], starts: Sequence[year.Start], rules: np.ndarray) -> str:
    """A checksum of all that the runs depend on, including the code."""
    digest, package = hashlib.sha256(), Path(__file__).parents[2]
    places = [
        (s.stations[["x", "y"]].to_numpy(), s.density, s.frame) for t in trials for s in t.surveys
    ]
    for array in jax.tree.leaves((starts, places, rules)):
        digest.update(np.asarray(array, float).tobytes())
    if sources.changes():
        digest.update(code_checksum().encode())
    for name in _SOURCES:
        digest.update((package / name).with_suffix(".py").read_bytes())
    return digest.hexdigest()[:24]
