"""`simulate movement`: a year of cod and capelin as individuals (Huse et al. 2004)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from bayes_barents.inference.building import warn_of_unused
from bayes_barents.inference.fitting import fit
from bayes_barents.inference.result import Fit
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import FIRST_OF, KNOTS, MONTHS
from bayes_barents.models.movement.data.stocks import CAPELIN_AGES, COD_AGES
from bayes_barents.models.movement.design import rules_from_priors
from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import (
    ENERGY,
    FEEDING,
    PAPERS_FEEDING,
    PRESETS,
    Rule,
    preset,
)
from bayes_barents.models.movement.dynamics.year import GRAMS_A_KT, MAPS
from bayes_barents.runtime.array_types import Values
from bayes_barents.runtime.job import Job, Work
from bayes_barents.runtime.running import run_pieces
from bayes_barents.simulation.movement.fitted_rules import drawn_rules
from bayes_barents.simulation.movement.overlap import overlap_prior
from bayes_barents.simulation.movement.plan import IDEALISED, Plan
from bayes_barents.simulation.record import new_record, record_of
from bayes_barents.simulation.result import Simulation, as_draws
from bayes_barents.specification.definition import Quantity
from bayes_barents.specification.resolving import changed, departures
from bayes_barents.specification.usage import unused_sentence

QUANTITIES = {
    "consumption": Quantity("Consumption by cod", "kt", main=True),
    "spawning_success": Quantity(
        "Mature capelin that reach the spawning ground", "share", main=True
    ),
    "overlap_days": Quantity("Overlap of immature cod in January–March", "days", main=True),
    "capelin_weight": Quantity("Capelin's weight at the end", "g"),
    "cod_weight": Quantity("Cod's weight at the end", "g"),
    "starved": Quantity("Fish that starve", "share"),
}
_DIMS = {
    "consumption": ("month",),
    "capelin_weight": ("capelin_age",),
    "cod_weight": ("cod_age",),
    "starved": ("species",),
}
_GRAMS_A_TONNE = 1e6


def carried_out(plan: Plan, say: Callable[[str], object] = str) -> Simulation:
    options, seed, fitted = plan.options, plan.spec.sampler.seed, plan.given
    for note in plan.notes:
        say(f"Warning: {note}")
    if options.rule == "calibrated" and not fitted:
        say("Fitting movement")
        fitted = fit(plan.spec, plan.data)
    rules, idle = _rules(plan, fitted), _unused(plan, fitted)
    if not fitted:  # a fit has warned for itself
        warn_of_unused(plan.spec, idle)

    say("Simulating the movement")
    shown = _most_central(rules)
    start = partial(
        year.start_of, plan.stocks, plan.forcing, plan.spec.options, options.individuals
    )
    job = Job("runs", _simulator, (start, rules, seed, shown))
    runs, maps = zip(*run_pieces(job, range(len(rules)), say), strict=True)
    values = {name: np.array([run[name] for run in runs]) for name in runs[0]}
    coords = {
        "month": [*MONTHS, "all"],
        "capelin_age": [f"age {age + 1}" for age in CAPELIN_AGES],
        "cod_age": [f"age {age + 1}" for age in COD_AGES],
        "species": ["capelin", "cod"],
    }
    draws = as_draws({n: (_DIMS.get(n, ()), values[n]) for n in QUANTITIES}, coords, QUANTITIES)
    per_km2 = maps[shown][:, :3].reshape(-1, 3, *grid.SHAPE) / (_GRAMS_A_TONNE * grid.SQUARE_KM**2)
    groups = {
        "draws": draws,
        "runs": xr.Dataset(
            {name: ("run", one) for name, one in zip(Rule._fields, rules.T, strict=True)}
        ),
        "maps": xr.Dataset(
            {"density": (("day", "fish", "y", "x"), per_km2, {"units": "t km-2"})},
            {
                "day": year.DAYS_A_FRAME * np.arange(len(per_km2)),
                "fish": [*MAPS[:3]],
                "lon": (("y", "x"), grid.LON.reshape(grid.SHAPE)),
                "lat": (("y", "x"), grid.LAT.reshape(grid.SHAPE)),
            },
        ),
    }
    sea = _sea_in_words(plan.origins)
    of_model = plan.spec.options.model_dump(include={"most_capelin", "random_search"})
    record = {
        **new_record("movement", seed, options.model_dump() | of_model),
        "data": plan.data.name if plan.year or fitted else IDEALISED,
        "data_notes": plan.data.notes._asdict() if plan.year or fitted else {},
        "year": plan.year,
        "origins": plan.origins,
        "forcing_notes": plan.notes,
        "shown_run": shown,
        "departures": departures(plan.spec, idle),
        "unused": unused_sentence(plan.spec, idle),
        "overlap_prior": overlap_prior(values["overlap_days"], values["maturing_kt"].mean(), sea),
        "fits": [record_of(fitted, "the movement")] if fitted else [],
    }
    made = {"movement": fitted} if fitted and not plan.given else {}
    return Simulation(xr.DataTree.from_dict(groups), record, made)


def _sea_in_words(origins: dict[str, str]) -> str:
    if origins["temperature"] == IDEALISED:
        return "an idealised sea"
    return "a partly idealised sea" if IDEALISED in origins.values() else "the user's sea"


def _simulator(
    start_from: Callable[..., year.Start], rules: np.ndarray, seed: int, shown: int
) -> Work:
    def one(run: int) -> tuple[dict[str, Any], Values | None]:
        start = start_from([seed, run, 0])
        result = year.run(start, Rule(*rules[run]), [seed, run, 1])
        return _measured(start, result), result.maps if run == shown else None

    return one


def _rules(plan: Plan, fitted: Fit | None) -> np.ndarray:
    """The rule of each run, with the shape (run, parameter)."""
    options, fed = plan.options, len(FEEDING)
    if fitted:
        rules = drawn_rules(fitted, options.runs)
    else:
        numbers = PRESETS if options.rule == "presets" else [int(options.rule)] * options.runs
        rules = np.array([preset(number) for number in numbers])
        rules[:, -fed:] = rules_from_priors(plan.spec, len(rules), plan.spec.sampler.seed)[:, -fed:]
        if options.feeding == "paper":
            rules[:, -len(ENERGY) :] = [plan.spec.priors[name].quantile(0.5) for name in ENERGY]
    if options.feeding == "paper":
        rules[:, -fed : -len(ENERGY)] = [*PAPERS_FEEDING.values()]
    return rules


def _unused(plan: Plan, fitted: Fit | None) -> list[str]:
    """A paper's rule needs no calibration, and draws only its feeding from the priors."""
    if fitted:
        return fitted.unused
    drawn_from = FEEDING if plan.options.feeding == "drawn" else ENERGY
    priors = (name for name in plan.spec.priors if name not in drawn_from)
    return changed(plan.spec, ("calibrate_on", "capelin_growth", "held_out", "design_runs"), priors)


def _most_central(rules: np.ndarray) -> int:
    ranks = rules.argsort(axis=0).argsort(axis=0)[:, np.ptp(rules, axis=0) > 0]
    return int(((ranks - (len(rules) - 1) / 2) ** 2).sum(axis=1).argmin())


def _measured(start: year.Start, result: year.Year) -> dict[str, Any]:
    days, (capelin, cod, _) = result.days, start.shoals
    eaten = np.add.reduceat(days.capelin_ingested, KNOTS[:-1]) / GRAMS_A_KT
    return {
        "consumption": np.append(eaten, eaten.sum()),
        "spawning_success": result.spawning_success,
        "overlap_days": days.overlap[FIRST_OF["January"] : FIRST_OF["April"]].sum(),
        "capelin_weight": year.mean_weights(result.last.capelin, CAPELIN_AGES),
        "cod_weight": year.mean_weights(result.last.cod, COD_AGES),
        "starved": [
            days.capelin.starved[:, 0].sum() / capelin.number.sum(),
            days.cod.starved[:, 0].sum() / cod.number.sum(),
        ],
        "maturing_kt": max((capelin.number * capelin.weight) @ capelin.mature / GRAMS_A_KT, 1),
    }
