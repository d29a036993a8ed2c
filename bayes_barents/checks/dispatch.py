"""`check`: the checks that take a whole fit further."""

from collections.abc import Sequence
from numbers import Integral

from bayes_barents.advice.rule import check_rule
from bayes_barents.checks.advice_sensitivity import check_advice_sensitivity
from bayes_barents.checks.calibration import check_calibration
from bayes_barents.checks.evaluation import Evaluation, Say, is_held_out
from bayes_barents.checks.held_out import check_held_out
from bayes_barents.checks.hindcast import check_hindcast
from bayes_barents.checks.leave_out import check_leave_out
from bayes_barents.checks.residuals import check_residuals
from bayes_barents.checks.retrospective import check_retro
from bayes_barents.checks.risk import REPLICATES, check_risk
from bayes_barents.errors import InputError, require_kind, unknown_name
from bayes_barents.inference.result import Fit
from bayes_barents.runtime.folders import CHECKS
from bayes_barents.specification.extensions import require_its_code
from bayes_barents.specification.limits import MOST_REPLICATES

_TAKEN_BY = {
    "peels": ("retro", "hindcast"),
    "replicates": ("calibration", "risk"),
    "seed": ("calibration", "risk"),
    "operating_models": ("risk",),
}


def check(
    kind: str,
    fit: Fit,
    *,
    peels: int | None = None,
    escapement: float = 200,
    risk: float = 0.05,
    replicates: int | None = None,
    seed: int | None = None,
    operating_models: Sequence[str] | None = None,
    say: Say = lambda text: None,
) -> Evaluation:
    """Check a fit by its residuals, or by fitting its model again.

    Parameters
    ----------
    kind
        "residuals", "retro", "hindcast", "leave-out" or "sensitivity", which need a converged fit;
        or "calibration" or "risk", which use only its specification and data. The hindcast of a
        movement scores it on the years that it held out.
    fit
        The fit to check.
    peels
        How many years the retrospective and the hindcast go back: by default 5 and 10.
    escapement, risk
        The rule, for the checks that give advice. See `advise`.
    replicates
        How many data sets to simulate: by default 200 from the model itself for calibration, and 40
        from each operating model for the risk.
    seed
        Of those data sets. By default it is the fit's.
    operating_models
        The names of those that the risk is to be checked under. By default it is all of them.
    say
        A function that is told of the progress, such as `print`.

    Returns
    -------
    Evaluation
        The verdict and its table.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.check("calibration", bb.fit("recruitment"), replicates=20).kind
    'calibration'
    """
    if kind not in CHECKS:
        raise unknown_name("check", kind, CHECKS)
    require_kind(fit, Fit, "A check needs a Fit, from `fit` or `load_fit`")
    check_rule(escapement, risk)
    for name, value in zip(_TAKEN_BY, (peels, replicates, seed, operating_models), strict=True):
        if value is not None and kind not in _TAKEN_BY[name]:
            raise InputError(f"The check '{kind}' takes no {name}.")
    if isinstance(replicates, Integral) and replicates > MOST_REPLICATES:
        raise InputError(f"There are {replicates:,} replicates; give at most {MOST_REPLICATES:,}.")
    if kind == "residuals":
        fit.require_converged("it cannot be checked")
        return check_residuals(fit)
    require_its_code(fit.spec)
    if kind == "risk" and fit.spec.extension:
        raise InputError(
            "The check 'risk' cannot be run with replaced equations, since they would change its "
            "operating models too."
        )
    seed = fit.spec.sampler.seed if seed is None else seed
    if kind == "risk":
        count = REPLICATES if replicates is None else replicates
        return check_risk(fit, count, seed, escapement, risk, say, operating_models)
    if kind == "calibration":
        return check_calibration(fit, 200 if replicates is None else replicates, seed, say)
    fit.require_converged("it cannot be checked")
    if is_held_out(kind, fit):
        if peels is not None:
            raise InputError("A movement is scored on its options.held_out, and takes no peels.")
        return check_held_out(fit, say)
    if kind == "leave-out":
        return check_leave_out(fit, escapement, risk, say)
    if kind == "retro":
        return check_retro(fit, 5 if peels is None else peels, say)
    if kind == "hindcast":
        return check_hindcast(fit, 10 if peels is None else peels, escapement, risk, say)
    return check_advice_sensitivity(fit, escapement, risk, say)
