"""The acceptance checklist of a fit, and the checks behind it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from bayes_barents.checks.attempts import attempt
from bayes_barents.checks.learning import check_conflicts, check_learning
from bayes_barents.checks.loo import check_loo
from bayes_barents.checks.predictive import check_predictive
from bayes_barents.checks.residuals import check_residuals
from bayes_barents.checks.result import CheckResult, NotComputed
from bayes_barents.checks.sensitivity import check_sensitivity
from bayes_barents.checks.surprise import check_surprise
from bayes_barents.checks.survival import check_survival
from bayes_barents.checks.winter_sensitivity import check_winter_sensitivity
from bayes_barents.inference.convergence import Criterion
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.document import Checklist


class Checks(NamedTuple):
    checklist: Checklist
    learning: CheckResult
    predictive: CheckResult
    residuals: CheckResult | None
    reweighted: list[CheckResult]  # if the checklist has them


def checks_of(fit: Fit) -> Checks:
    """Every sound assessment has influential observations, and some quantities that move with the
    priors. So it is judged by its residuals and by the SSB of the advice year instead.
    """
    predictive = _checked(fit, "Predictive check", check_predictive)
    learning = _checked(fit, "What the data taught", check_learning)
    residuals, reweighted = None, []
    if fit.model == "assessment" and fit.converged:
        residuals = _checked(fit, "Residuals", check_residuals)
        last = [residuals, _checked(fit, "Prior sensitivity", check_winter_sensitivity)]
    else:
        last = reweighted = reweighting_checks(fit)
    surprise = check_surprise(fit) if fit.converged else None
    checks = (surprise, check_survival(fit), check_conflicts(learning), predictive, *last)
    cautions = [Criterion(c.name, bool(c.passed), c.sentence) for c in checks if c]
    return Checks(Checklist(fit.convergence, cautions), learning, predictive, residuals, reweighted)


def reweighting_checks(fit: Fit) -> list[CheckResult]:
    """Both reweight the draws, which means nothing until they have converged."""
    checks = {"Influential observations": check_loo, "Prior sensitivity": check_sensitivity}
    return [_checked(fit, name, check) for name, check in checks.items() if fit.converged]


def _checked(fit: Fit, name: str, check: Callable[[Fit], CheckResult]) -> CheckResult:
    return attempt(name, partial(check, fit), partial(NotComputed, name))
