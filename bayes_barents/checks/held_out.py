"""A calibrated rule of movement in the full simulator: on years that it has not seen, and against
the emulator that stood in for it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.checks.evaluation import Evaluation, Say
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import summarise_sequences
from bayes_barents.models.movement.data.stations import NEAR_KM
from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import BEST_PRESET, FEEDING, PRESETS, Rule, preset
from bayes_barents.models.movement.model import SURVEY_NAMES, trials_of
from bayes_barents.models.movement.observations import (
    FEATURES,
    STAYING,
    UNIFORM,
    Trial,
    features_of,
    mismatch,
)
from bayes_barents.runtime.job import Job, Work
from bayes_barents.runtime.running import run_pieces
from bayes_barents.simulation.movement.fitted_rules import drawn_rules, median_rule
from bayes_barents.simulation.result import as_draws
from bayes_barents.simulation.thinning import drawn
from bayes_barents.specification.definition import Quantity

CALIBRATED, PRESET = "calibrated", f"preset {BEST_PRESET}"
RIVALS = (CALIBRATED, PRESET, STAYING, UNIFORM)
PRESET_NAMES = tuple(f"preset {number}" for number in PRESETS)
SCORES = {
    "mismatch": Quantity("Hellinger distance between the shares by station", "0 to 1"),
    "centre_miss": Quantity("Distance between the centres", "km"),
    "rms": Quantity("The paper's RMS of the shares by station", "share"),
}
_COLUMNS = ["year", "survey", "rule", "mismatch", "rms", "centre_miss"]
_VALIDATION_DRAWS = 6


def check_held_out(fit: Fit, say: Say) -> Evaluation:
    fitted, held = trials_of(fit.data, fit.spec)
    if not held:
        raise InputError("This fit holds no year out. Fit again with options.held_out=auto.")
    median = median_rule(fit)
    say(f"Running the held-out years, from {year_ranges(trial.year for trial in held)}")
    by_year = run_pieces(Job("years", _by_trial, (_scores, held, median)), range(len(held)), say)
    table = pd.DataFrame([row for rows in by_year for row in rows], columns=_COLUMNS)
    say("Running the fitted years at full size")
    emulator = _against_the_emulator(fit, fitted, say)

    means = table.groupby("rule").mismatch.mean()
    wide = table.pivot(index=["year", "survey"], columns="rule", values="mismatch")
    wins = (f"{rival} in {(wide[CALIBRATED] < wide[rival]).sum()}" for rival in RIVALS[1:])
    worst = emulator.loc[emulator.ratio.idxmax()]
    sentence = (
        f"{_verdict(means)} On held-out years the calibrated rule has a mean mismatch of "
        f"{means[CALIBRATED]:.3f}, against {means[PRESET]:.3f} for {PRESET}, {means[STAYING]:.3f} "
        f"for staying put and {means[UNIFORM]:.3f} for a uniform sea. "
        f"Of {len(wide)} comparisons it beats {listing(wins)}. The emulator misses "
        f"the full simulator by typically {emulator.ratio.median():.2f} times the persistent error "
        f"that the fit allows, and at most {worst.ratio:.2f} times ({worst.feature})."
    )
    figures = {"mismatch": means.to_dict(), "emulator": emulator}
    passed = bool(means[CALIBRATED] < means[[*RIVALS[1:]]].min())
    return Evaluation(
        "Held-out years", passed, sentence, table, "hindcast", fit, _summary(table), figures
    )


def _by_trial(work: Callable[[Trial, Any], Any], trials: list[Trial], rules: Any) -> Work:
    return lambda number: work(trials[number], rules)


def _scores(trial: Trial, median: Rule) -> list[tuple[Any, ...]]:
    start, rows = trial.start(trial.year), []
    # The paper's rules get the calibrated feeding, so that only their movement differs.
    feeding = {name: getattr(median, name) for name in FEEDING}
    rules = {CALIBRATED: median} | {
        name: preset(number)._replace(**feeding)
        for name, number in zip(PRESET_NAMES, PRESETS, strict=True)
    }
    forecasts = trial.baselines(start) | {
        name: trial.densities(year.run(start, rule, trial.year).maps, km=NEAR_KM)
        for name, rule in rules.items()
    }
    seen = [survey.density for survey in trial.surveys]
    for rule in dict.fromkeys((*RIVALS, *rules)):
        densities = forecasts[rule]
        misses = np.hypot(*(trial.centres(densities) - trial.centres(seen)).T[:2])
        rms = [mismatch(*pair)[1] for pair in zip(densities, seen, strict=True)]
        scores = zip(SURVEY_NAMES, trial.mismatches(densities), rms, misses, strict=True)
        rows += [(trial.year + 1, survey, rule, *own) for survey, *own in scores]
    return rows


def _verdict(means: pd.Series) -> str:
    best = means[[CALIBRATED, *PRESET_NAMES]].idxmin()
    if means[best] >= means[STAYING]:
        return "No rule of movement beats fish that stay where they are, so none is a forecast."
    return f"The best rule, '{best}', beats fish that stay where they are."


def _against_the_emulator(fit: Fit, trials: list[Trial], say: Say) -> pd.DataFrame:
    """At posterior draws: the error of each feature's mean over the years."""
    rules, features = drawn_rules(fit, _VALIDATION_DRAWS), features_of(fit.spec.options)
    job = Job("years", _by_trial, (_at_full_size, trials, rules))
    true = np.mean(run_pieces(job, range(len(trials)), say), axis=0)
    true = true[:, [FEATURES.index(name) for name in features]]
    misses = drawn(fit, "emulated", _VALIDATION_DRAWS).mean(axis=-1) - true
    stated = fit.group("constant_data").emulator_lasting_error.to_numpy()
    bias = fit.group("posterior").assumed_error.median(("chain", "draw")).to_numpy()
    error, allowed = np.sqrt((misses**2).mean(axis=0)), np.hypot(stated, bias)
    columns = {"error": error, "stated": stated, "allowed": allowed, "ratio": error / allowed}
    return pd.DataFrame({"feature": features, **columns})


def _at_full_size(trial: Trial, rules: np.ndarray) -> list[np.ndarray]:
    start = trial.start(trial.year)
    runs = (year.run(start, Rule(*rule), [trial.year, at]) for at, rule in enumerate(rules))
    return [trial.simulated(start, result) for result in runs]


def _summary(table: pd.DataFrame) -> pd.DataFrame:
    """Over the held-out years and surveys."""
    wide = table.pivot(index=["year", "survey"], columns="rule")
    arrays = {name: (("rule",), wide[name][[*RIVALS]].to_numpy()) for name in SCORES}
    return summarise_sequences(as_draws(arrays, {"rule": [*RIVALS]}, SCORES))
