"""The rules that a calibration has found."""

import numpy as np

from bayes_barents.inference.result import Fit
from bayes_barents.models.movement.dynamics.rules import Rule
from bayes_barents.simulation.thinning import drawn


def drawn_rules(fit: Fit, count: int) -> np.ndarray:
    """(run, parameter). A fit of the first release has no draws of its fixed energy budget."""
    known, fixed = fit.group("posterior"), Rule._field_defaults
    return np.column_stack(
        [drawn(fit, n, count) if n in known else np.full(count, fixed[n]) for n in Rule._fields]
    )


def median_rule(fit: Fit) -> Rule:
    known = fit.group("posterior")
    return Rule(**{name: float(known[name].median()) for name in Rule._fields if name in known})
