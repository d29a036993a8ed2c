"""The harvest control rules: from an outlook to the capelin TAC (kt) and the year's cod F."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from bayes_barents.errors import InputError, require_kind
from bayes_barents.simulation.strategy.plan import MOST_COD_F, Options
from bayes_barents.simulation.strategy.procedure import Outlook

OwnRule = Callable[[Outlook], float | tuple[float, float]]
NO_FISHING, NO_CAPELIN_FISHING = "no fishing", "no capelin fishing"
# A user's function need not be safe for threads.
_ONE_AT_A_TIME = threading.Lock()


class Rule(NamedTuple):
    """The quota is what the forecast has above `escapement_kt`, or else the minimum.

    A "target" rule takes the forecast as it is, and a "precautionary" one its quantile at `risk`.
    """

    name: str
    kind: str  # "target", "precautionary", "closed" or "own"
    cod_f: float
    escapement_kt: float = math.nan
    risk: float = math.nan
    minimum_quota_kt: float = 0.0
    function: OwnRule | None = None


def rules_of(options: Options, own: Mapping[str, OwnRule]) -> list[Rule]:
    usual, chance = options.usual_cod_f, f"{100 * (1 - options.risk):.10g}%"
    rules = [
        Rule(f"cod F {f:.10g}, escapement {kt:.10g} kt", "target", f, kt)
        for f in options.cod_f
        for kt in options.escapement
    ]
    for least in sorted({0.0, options.minimum_quota}):
        floor = f", at least {least:.10g} kt" * bool(least)
        rules += [
            Rule(
                f"{chance} rule at {kt:.10g} kt{floor}",
                "precautionary",
                usual,
                kt,
                options.risk,
                least,
            )
            for kt in options.precautionary_escapement
        ]
    rules += [Rule(NO_CAPELIN_FISHING, "closed", usual), Rule(NO_FISHING, "closed", 0.0)]
    require_kind(own, Mapping, "Rules are given by name, as in rules={'mine': function}")
    for name, function in own.items():
        if not isinstance(name, str) or not name.strip() or not callable(function):
            raise InputError(f"rules: {name!r} must be a name, and its value a function.")
        if any(name == rule.name for rule in rules):
            raise InputError(f"rules: '{name}' is the name of a built-in rule. Choose another.")
        rules.append(Rule(name, "own", usual, function=function))
    return rules


def follows_last_year(rules: Sequence[Rule], options: Options) -> np.ndarray:
    """Which rules forecast from last year's conditions. The paper's target rules always do."""
    return np.array([r.kind == "target" or options.forecast_from == "last_year" for r in rules])


def sets_f(rules: Sequence[Rule], options: Options) -> np.ndarray:
    """Which rules take the share of the true stock that their quota is of the forecast."""
    return np.array([rule.kind == "target" and options.target_sets == "f" for rule in rules])


def decisions(rules: Sequence[Rule], outlook: Outlook) -> tuple[np.ndarray, np.ndarray]:
    """Quotas and cod F. They and the outlook's arrays have the shape (sequence, rule)."""
    escapement, risk, least, cod_f = np.array(
        [(r.escapement_kt, r.risk, r.minimum_quota_kt, r.cod_f) for r in rules]
    ).T
    caution = ndtri(np.nan_to_num(risk, nan=0.5))
    ssb = outlook.spawners_kt * np.exp(caution * outlook.spawners_sd)
    quota = np.fmax(ssb - escapement, least)
    cod_f = np.tile(cod_f, (len(quota), 1))
    for at, rule in enumerate(rules):
        if rule.function:
            seen = zip(*(values[:, at].tolist() for values in outlook), strict=True)
            with _ONE_AT_A_TIME:
                answers = [
                    _checked(rule, _asked(rule.name, rule.function, Outlook(*one))) for one in seen
                ]
            quota[:, at], cod_f[:, at] = np.array(answers).T
    return quota, cod_f


def _asked(name: str, function: OwnRule, outlook: Outlook) -> Any:
    try:
        return function(outlook)
    except Exception as error:
        error.add_note(f"This came from the rule '{name}', when it was given {outlook}.")
        raise


def _checked(rule: Rule, answer: Any) -> tuple[float, float]:
    pair = answer if isinstance(answer, tuple | list) else (answer, rule.cod_f)
    if len(pair) == 2 and all(map(_is_number, pair)):
        quota, cod_f = map(float, pair)
        if 0 <= quota < math.inf and 0 <= cod_f <= MOST_COD_F:
            return quota, cod_f
    raise InputError(
        f"The rule '{rule.name}' gave {answer!r}. It must give a capelin quota of 0 kt or more, "
        f"or a pair of that and a cod F from 0 to {MOST_COD_F}."
    )


def _is_number(value: Any) -> bool:
    if getattr(value, "shape", None) == ():  # NumPy's and JAX's
        value = value.item()
    return isinstance(value, Real) and not isinstance(value, bool)
