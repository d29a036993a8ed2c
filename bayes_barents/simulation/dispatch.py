"""`simulate`: a forward run, by its kind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from bayes_barents.datasets.loading import DataSource
from bayes_barents.errors import InputError, unknown_name
from bayes_barents.inference.result import Fit
from bayes_barents.simulation import movement, strategy, sustainable_yield
from bayes_barents.simulation.movement import plan as movement_plan
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.storage import KINDS
from bayes_barents.simulation.strategy import plan as strategy_plan
from bayes_barents.simulation.strategy.rules import OwnRule
from bayes_barents.simulation.sustainable_yield import plan


def simulate(
    kind: str,
    data: DataSource | None = None,
    *,
    fits: Fit | Sequence[Fit] = (),
    options: Mapping[str, Any] | None = None,
    priors: Mapping[str, Any] | None = None,
    sampler: Mapping[str, Any] | None = None,
    seed: int | None = None,
    rules: Mapping[str, OwnRule] | None = None,
) -> Simulation:
    """Run the stocks forward over a posterior.

    "yield" runs capelin to equilibrium under each fishing pattern, and through noisy years. It
    reuses `fits` of cohort, recruitment or stock; unless one is of stock, that model is fitted to
    `data`, which are by default theirs, or else "papers".

    "strategy" tries harvest rules on a fit of multispecies, which is given or made. `rules` adds
    yours by name: each takes an `Outlook`, and gives the capelin quota in kt, or that and cod's F.

    "movement" follows cod and capelin as individuals through a year: by a fit of movement where
    one is given or the data have stations, and else by a rule of the paper's in an idealised sea.
    """
    changes = {"options": options or {}, "priors": priors or {}, "sampler": sampler or {}}
    given = list(fits) if isinstance(fits, Iterable) else [fits]
    return prepared(kind, changes, given, data, seed, rules)()


def prepared(
    kind: str,
    changes: Mapping[str, Any],
    fits: Sequence[Fit],
    data: DataSource | None,
    seed: int | None,
    rules: Mapping[str, OwnRule] | None = None,
) -> Callable[..., Simulation]:
    """The run, once its input has been checked. It takes a function that tells its stages."""
    if kind not in KINDS:
        raise unknown_name("simulation", kind, KINDS)
    if kind == "strategy":
        planned = strategy_plan.planned(changes, fits, data, seed)
        return partial(strategy.carried_out, planned, {} if rules is None else rules)
    if rules is not None:
        raise InputError(f'Harvest rules are tried by simulate("strategy"), and not by the {kind}.')
    if kind == "movement":
        return partial(movement.carried_out, movement_plan.planned(changes, fits, data, seed))
    return partial(sustainable_yield.carried_out, plan.planned(changes, fits, data, seed))
