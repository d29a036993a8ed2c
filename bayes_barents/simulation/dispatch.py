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
from bayes_barents.simulation.strategy import on_assessment
from bayes_barents.simulation.strategy import plan as strategy_plan
from bayes_barents.simulation.strategy.on_assessment import plan as assessment_plan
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

    Parameters
    ----------
    kind
        "yield" runs capelin to equilibrium under each fishing pattern, and through years that vary.
        "strategy" is a management strategy evaluation (MSE) of harvest control rules. "movement"
        follows cod and capelin as individuals through a year.
    data
        For any fit that must be made. By default they are those of `fits`, or else "papers". With
        neither a fit nor stations, the movement follows a rule of the paper's in an idealised sea.
    fits
        Fits to reuse: of cohort, recruitment or stock for the yield, of multispecies or
        assessment for the strategy, or of movement. That fit is the strategy's operating model.
    options, priors, sampler
        Changes by name, to the simulation's options and to any fit that it makes.
    seed
        The same seed gives the same results.
    rules
        Your own harvest control rules by name, for the strategy. Each takes an `Outlook`, and gives
        the capelin TAC in kt, or that and cod's F.

    Returns
    -------
    Simulation
        The results, and any fits that were made.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.simulate("movement", options={"runs": 2, "individuals": 1000}).kind
    'movement'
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
    """The run, once its input has been checked. It takes a function that prints its stages."""
    if kind not in KINDS:
        raise unknown_name("simulation", kind, KINDS)
    if kind == "strategy" and [getattr(fit, "model", "") for fit in fits] == ["assessment"]:
        if rules is not None:
            raise InputError(
                "Rules of your own are tried on a fit of multispecies, not assessment."
            )
        asked = assessment_plan.planned(changes, fits[0], data, seed)
        return partial(on_assessment.carried_out, asked)
    if kind == "strategy":
        planned = strategy_plan.planned(changes, fits, data, seed)
        return partial(strategy.carried_out, planned, {} if rules is None else rules)
    if rules is not None:
        raise InputError(f'Harvest rules are tried by simulate("strategy"), and not by the {kind}.')
    if kind == "movement":
        return partial(movement.carried_out, movement_plan.planned(changes, fits, data, seed))
    return partial(sustainable_yield.carried_out, plan.planned(changes, fits, data, seed))
