"""The PyMC model: a rule's priors, the emulator, and how far the simulator may be from the sea."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.movement.data.stations import Stations
from bayes_barents.models.movement.design import design_for
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.models.movement.observations import FEATURES, SURVEYS, Trial, split_years
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax, prior

SURVEY_NAMES = tuple(f"{species} in {season}" for species, season in SURVEYS)
OBSERVED = ("centre", "ambient_temperature", "cod_growth")
KIND = np.array([*[0, 0, 1] * len(SURVEYS), 2])  # of each feature


def trials_of(data: Dataset, spec: Specification) -> tuple[list[Trial], list[Trial]]:
    """The fitted years, and those held out."""
    stations = Stations(data)
    fitted, held = (
        [Trial(stations, spec.options, year) for year in years]
        for years in split_years(stations, spec.options)
    )
    return fitted, held


def build(data: Dataset, spec: Specification) -> pm.Model:
    trials = trials_of(data, spec)[0]
    seen = np.transpose([trial.observed() for trial in trials])
    design, years = design_for(trials, spec), [trial.year for trial in trials]
    emulator = design.emulator
    with pm.Model(
        coords={"feature": FEATURES, "start_year": years, "survey": SURVEY_NAMES}
    ) as model:
        rule = pt.stack([prior(spec, name) for name in Rule._fields])
        emulated = pm.Deterministic(
            "emulated", from_jax(design.__call__)(rule), dims=("feature", "start_year")
        )
        constant("emulator_explains", emulator.explained, "feature")
        persistent, yearly = (
            constant(f"emulator_{name}", getattr(emulator, name), "feature")
            for name in ("lasting_error", "yearly_error")
        )
        # What is wrong with the simulator is wrong in every year, and does not average out.
        bias = pm.Deterministic("assumed_error", _by_feature(spec, "bias"), dims="feature")
        usual = emulated.mean(axis=1)
        level = pm.Normal(
            "level", usual, pt.sqrt(bias**2 + persistent**2), dims="feature", shape=len(KIND)
        )
        centre = emulated + (level - usual)[:, None]
        sd = pt.sqrt(_by_feature(spec, "sd") ** 2 + yearly**2)[:, None] * np.ones(len(years))
        for kind, name in enumerate(OBSERVED):
            rows = np.flatnonzero(kind == KIND)
            add_coordinates(
                **{f"{name}_cell": [f"{y}, {FEATURES[r]}" for r in rows for y in years]}
            )
            pm.Normal(
                name,
                centre[rows].ravel(),
                sd[rows].ravel(),
                observed=seen[rows].ravel(),
                dims=f"{name}_cell",
            )
    return model


def _by_feature(spec: Specification, error: str) -> TensorVariable:
    position, warmth = (
        prior(spec, f"{kind}_{error}", "survey") for kind in ("position", "temperature")
    )
    by_survey = pt.stack([position, position, warmth], axis=1)
    return pt.concatenate([by_survey.ravel(), prior(spec, f"growth_{error}")[None]])
