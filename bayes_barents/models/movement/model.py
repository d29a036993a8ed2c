"""The PyMC model: a rule's priors, the emulator, and the simulator's structural error."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.movement.data.stations import Stations
from bayes_barents.models.movement.design import BLOCK, design_for
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.models.movement.observations import (
    FEATURES,
    STAYING,
    SURVEYS,
    UNIFORM,
    Trial,
    features_of,
    split_years,
)
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax, prior

SURVEY_NAMES = tuple(f"{species} in {season}" for species, season in SURVEYS)
OBSERVED = ("centre", "ambient_temperature", "cod_growth", "capelin_growth")
# The kind of each of `FEATURES`.
_KINDS = np.array(
    [*["centre", *OBSERVED[:2]] * len(SURVEYS), *OBSERVED[2:], *["mismatch"] * len(SURVEYS)]
)


def trials_of(data: Dataset, spec: Specification) -> tuple[list[Trial], list[Trial]]:
    """The fitted years, and those held out."""
    stations = Stations(data)
    fitted, held = (
        [Trial(stations, spec.options, year) for year in years]
        for years in split_years(stations, spec.options)
    )
    return fitted, held


def build(data: Dataset, spec: Specification) -> pm.Model:
    trials, features = trials_of(data, spec)[0], features_of(spec.options)
    used = np.array([FEATURES.index(name) for name in features])
    seen = np.transpose([trial.observed() for trial in trials])[used]
    design, years = design_for(trials, spec), np.array([trial.year for trial in trials])
    emulator, kinds = design.emulator, _KINDS[used]
    with pm.Model(
        coords={"feature": features, "start_year": years, "survey": SURVEY_NAMES}
    ) as model:
        rule = pt.stack([prior(spec, name) for name in Rule._fields])
        emulated = pm.Deterministic(
            "emulated", from_jax(lambda at: design(at)[used])(rule), dims=("feature", "start_year")
        )
        constant("emulator_explains", emulator.explained[used], "feature")
        persistent = constant("emulator_lasting_error", emulator.persistent_error[used], "feature")
        yearly = constant("emulator_yearly_error", emulator.yearly_error[used], "feature")
        # The simulator's structural error is the same in every year, so it does not average out.
        bias = pm.Deterministic("assumed_error", _by_feature(spec, "bias"), dims="feature")
        usual = emulated.mean(axis=1)
        # A mismatch is scored by its mean over the years, which has their errors in it too.
        variance = bias**2 + persistent**2 + (kinds == "mismatch") * yearly**2 / len(years)
        level = pm.Normal("level", usual, pt.sqrt(variance), dims="feature", shape=len(used))
        centre = emulated + (level - usual)[:, None]
        sd = pt.sqrt(_by_feature(spec, "sd") ** 2 + yearly**2)[:, None] * np.ones(len(years))
        for name in OBSERVED:
            rows, columns = np.nonzero((kinds == name)[:, None] & ~np.isnan(seen))
            if len(rows):
                cells = [f"{y}, {features[r]}" for r, y in zip(rows, years[columns], strict=True)]
                add_coordinates(**{f"{name}_cell": cells})
                at = rows, columns
                pm.Normal(name, centre[at], sd[at], observed=seen[at], dims=f"{name}_cell")
        if spec.options.calibrate_on == "shares":
            own = np.flatnonzero(kinds == "mismatch")
            pm.Deterministic("mismatch", level[own], dims="survey")
            _score_shares(spec, trials, usual[own] ** 2 + variance[own])
    return model


def _score_shares(spec: Specification, trials: list[Trial], squares: TensorVariable) -> None:
    """The roots of a survey's shares have n independent normal errors, of one unknown size.

    Their sum of squares is twice the square of the mismatch H, so with that size integrated out
    the likelihood is H^-n. The years share the simulator's faults, and count together as one.

    `squares` is the expected H², which includes the emulator's error. That error is not sampled,
    because H^-n has no bound at 0 and would pull H there.
    """
    patches = prior(spec, "independent_patches", "survey")
    pm.Potential("shares", -(patches / 2 * pt.log(squares)).sum())
    rivals = [
        {name: t.mismatches(one) for name, one in t.baselines(t.start(t.year, BLOCK)).items()}
        for t in trials
    ]
    for name, rival in (("staying_mismatch", STAYING), ("uniform_mismatch", UNIFORM)):
        constant(name, np.mean([scores[rival] for scores in rivals], axis=0), "survey")


def _by_feature(spec: Specification, error: str) -> TensorVariable:
    """In the order of `features_of`. A mismatch has no error but the emulator's."""
    stocks = ("", "capelin_")[: 1 + spec.options.capelin_growth]
    if spec.options.calibrate_on == "shares":
        growth = [prior(spec, f"{of}growth_{error}") for of in stocks]
        return pt.concatenate([pt.stack(growth), np.zeros(len(SURVEYS))])
    position, warmth = (
        prior(spec, f"{kind}_{error}", "survey") for kind in ("position", "temperature")
    )
    growth = [prior(spec, f"{of}growth_{error}") for of in stocks]
    return pt.concatenate(
        [pt.stack([position, position, warmth], axis=1).ravel(), pt.stack(growth)]
    )
