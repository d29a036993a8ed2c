"""`check`: the checks that take a whole fit further."""

from bayes_barents.advice.rule import check_rule
from bayes_barents.checks.advice_sensitivity import check_advice_sensitivity
from bayes_barents.checks.evaluation import Evaluation, Say
from bayes_barents.checks.held_out import check_held_out
from bayes_barents.checks.hindcast import check_hindcast
from bayes_barents.checks.retrospective import check_retro
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.inference.result import CHECKS, Fit


def check(
    kind: str,
    fit: Fit,
    *,
    peels: int | None = None,
    escapement: float = 200,
    risk: float = 0.05,
    say: Say = lambda text: None,
) -> Evaluation:
    """Run "retro", "hindcast" or "sensitivity" on a fit that has converged.

    `peels` is how many years the first two go back: 5 and 10 by default. The last two give advice,
    by the rule of `escapement` and `risk`. `say` is told of each refit as it starts.
    The hindcast of a movement scores it on the years that it held out.
    """
    if kind not in CHECKS:
        raise unknown_name("check", kind, CHECKS)
    require_kind(fit, Fit, "A check needs a Fit, from `fit` or `load_fit`")
    check_rule(escapement, risk)
    fit.require_converged("it cannot be checked")
    if (kind, fit.model) == ("hindcast", "movement"):
        if peels is not None:
            raise InputError("A movement is scored on its options.held_out, and takes no peels.")
        return check_held_out(fit, say)
    if kind == "retro":
        return check_retro(fit, 5 if peels is None else peels, say)
    if kind == "hindcast":
        return check_hindcast(fit, 10 if peels is None else peels, escapement, risk, say)
    if peels is not None:
        raise InputError("The check 'sensitivity' takes no peels.")
    return check_advice_sensitivity(fit, escapement, risk, say)
