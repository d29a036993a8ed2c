"""Priors as data: a distribution's name and parameters, as in PyMC."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
from scipy import stats

from bayes_barents.errors import InputError, unknown_name
from bayes_barents.formatting import interval, listing

FIXED = "DiracDelta"
_USER_REASON = "Set by the user."
_SIGNED_PARAMETERS = {"mu", "lower", "upper", "c"}
_NEGLIGIBLE = 1e-20


def _truncated_normal(
    mu: float, sigma: float, lower: float = -math.inf, upper: float = math.inf
) -> Any:
    return stats.truncnorm((lower - mu) / sigma, (upper - mu) / sigma, mu, sigma)


def _beta_from_moments(mu: float, sigma: float) -> Any:
    size = mu * (1 - mu) / sigma**2 - 1
    return stats.beta(mu * size, (1 - mu) * size)


# Each family's ways of giving its parameters, with SciPy's equivalent. SciPy tells whether the
# parameters are valid and where the prior lies, without a graph being compiled.
_FAMILIES: dict[str, dict[str, Callable[..., Any]]] = {
    "Beta": {
        "alpha beta": lambda alpha, beta: stats.beta(alpha, beta),
        "mu sigma": _beta_from_moments,
    },
    FIXED: {"c": lambda c: None},
    "Exponential": {
        "lam": lambda lam: stats.expon(scale=1 / lam),
        "scale": lambda scale: stats.expon(scale=scale),
    },
    "Gamma": {
        "alpha beta": lambda alpha, beta: stats.gamma(alpha, scale=1 / beta),
        "mu sigma": lambda mu, sigma: stats.gamma((mu / sigma) ** 2, scale=sigma**2 / mu),
    },
    "HalfCauchy": {"beta": lambda beta: stats.halfcauchy(scale=beta)},
    "HalfNormal": {"sigma": lambda sigma: stats.halfnorm(scale=sigma)},
    "HalfStudentT": {"nu sigma": lambda nu, sigma: stats.t(nu, 0, sigma)},  # cut at 0 below
    "InverseGamma": {"alpha beta": lambda alpha, beta: stats.invgamma(alpha, scale=beta)},
    "LogNormal": {"mu sigma": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu))},
    "Normal": {"mu sigma": lambda mu, sigma: stats.norm(mu, sigma)},
    "StudentT": {"nu mu sigma": lambda nu, mu, sigma: stats.t(nu, mu, sigma)},
    "TruncatedNormal": dict.fromkeys(
        ("mu sigma lower", "mu sigma upper", "mu sigma lower upper"), _truncated_normal
    ),
    "Uniform": {"lower upper": lambda lower, upper: stats.uniform(lower, upper - lower)},
    "Weibull": {"alpha beta": lambda alpha, beta: stats.weibull_min(alpha, scale=beta)},
}


@dataclass(frozen=True)
class Prior:
    """One entry of `[priors]`. A prior of a quantity that is not `signed` is cut at 0.

    A parameter is a number, or a list with one for each group, such as each sex.
    """

    dist: str
    parameters: Mapping[str, Any]
    why: str
    signed: bool

    @property
    def by_group(self) -> list["Prior"]:
        """One for each group, or just one if no parameter is a list."""
        columns = np.broadcast_arrays(*map(np.atleast_1d, self.parameters.values()))
        return [
            replace(self, parameters=dict(zip(self.parameters, map(float, row), strict=True)))
            for row in zip(*columns, strict=True)
        ]

    @property
    def span(self) -> str:
        """Where 90% of it lies."""
        return listing(interval(p.quantile(0.05), p.quantile(0.95)) for p in self.by_group)

    @property
    def is_fixed(self) -> bool:
        return self.dist == FIXED

    @property
    def is_cut_at_zero(self) -> bool:
        """Whether the distribution as written reaches values that the quantity cannot take."""
        if self.is_fixed or self.signed or self.dist.startswith("Half"):
            return False
        # A cut that removes nothing would only put the sampler on a needless log scale.
        return any(part._scipy().cdf(0) > _NEGLIGIBLE for part in self.by_group)

    @property
    def spans_all_positive(self) -> bool:
        return not self.is_fixed and all(p._scipy().support() == (0, np.inf) for p in self.by_group)

    def quantile(self, probability: Any) -> Any:
        """The inverse of the distribution function; uniform numbers give draws."""
        if len(parts := self.by_group) > 1:
            return np.stack([part.quantile(probability) for part in parts], axis=-1)
        if self.is_fixed:
            return 0 * probability + self.parameters["c"]
        distribution = self._scipy()
        reaches_below_zero = self.signed and not self.dist.startswith("Half")
        cut = 0 if reaches_below_zero else distribution.cdf(0)
        return distribution.ppf(cut + probability * (1 - cut))

    @property
    def form(self) -> tuple[Any, ...]:
        """All that a compiled model depends on, if the prior's numbers are among its data."""
        if self.is_fixed:
            return self.dist, self.parameters
        shapes = {name: np.shape(value) for name, value in self.parameters.items()}
        return self.dist, shapes, self.is_cut_at_zero, self.spans_all_positive

    def as_entry(self) -> dict[str, Any]:
        return {"dist": self.dist, **self.parameters, "why": self.why}

    def __str__(self) -> str:
        if self.is_fixed:
            return f"fixed at {_shown(self.parameters['c'])}"
        values = ", ".join(f"{name}={_shown(value)}" for name, value in self.parameters.items())
        return f"{self.dist}({values})" + (", cut at 0" if self.is_cut_at_zero else "")

    def _scipy(self) -> Any:
        return _frozen(self.dist, **self.parameters)


@lru_cache(maxsize=1024)
def _frozen(dist: str, **parameters: float) -> Any:
    """SciPy takes a millisecond for each, and a report asks for the same ones many times."""
    return _FAMILIES[dist][_form(dist, parameters)](**parameters)


def _shown(value: Any) -> str:
    return f"[{', '.join(map(_shown, value))}]" if isinstance(value, list) else f"{value:g}"


def overridden(default: Mapping[str, Any], change: Any, where: str) -> dict[str, Any]:
    """A prior's entry after a change that may give only some of its keys."""
    if not isinstance(change, Mapping):
        raise InputError(
            f'{where}: a prior is a table, such as {{ dist = "Normal", mu = 3, sigma = 0.5 }}. '
            f'To fix a value, write {{ dist = "{FIXED}", c = 3 }}.'
        )
    same_form = change.get("dist", default["dist"]) == default["dist"] and change.keys() <= {
        *default
    }
    entry = {**(default if same_form else {"dist": default["dist"]}), **change}
    # The default's reason does not speak for other values.
    if "why" not in change and entry != default:
        entry["why"] = _USER_REASON
    return entry


def parse_prior(
    entry: Mapping[str, Any], signed: bool, where: str, groups: Sequence[str] = ()
) -> Prior:
    parameters = {key: value for key, value in entry.items() if key not in ("dist", "why")}
    dist = entry["dist"]
    if not isinstance(dist, str) or dist not in _FAMILIES:
        raise unknown_name("distribution", dist, _FAMILIES, where)
    if not _form(dist, parameters):
        forms = " or ".join(f"({form.replace(' ', ', ')})" for form in _FAMILIES[dist])
        raise InputError(
            f"{where}: {dist} takes the parameters {forms}, not ({', '.join(parameters)})."
        )
    for name, value in parameters.items():
        if groups and isinstance(value, Mapping):
            if {*value} != {*groups}:
                raise InputError(
                    f"{where}: {name} is labelled {listing(map(str, value))}. Its labels must be "
                    f"{listing(groups)}."
                )
            value = [value[group] for group in groups]
        if groups and isinstance(value, list | tuple):
            if len(value) != len(groups):
                raise InputError(
                    f"{where}: {name} has {len(value)} values. Give one number, or a list with "
                    f"one each for {listing(groups)}."
                )
            parameters[name] = [_checked(name, one, where) for one in value]
        else:
            parameters[name] = _checked(name, value, where)
    prior = Prior(dist, parameters, str(entry["why"]), signed)
    for part in prior.by_group:
        _check_range(part, where)
    return prior


def _checked(name: str, value: Any, where: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{where}: {name} must be a finite number, not {value!r}.")
    if name not in _SIGNED_PARAMETERS and float(value) <= 0:
        raise InputError(f"{where}: {name} must be above 0, not {value}.")
    return float(value)


def _form(dist: str, parameters: Mapping[str, Any]) -> str:
    return next((form for form in _FAMILIES[dist] if {*form.split()} == {*parameters}), "")


def _check_range(prior: Prior, where: str) -> None:
    if prior.dist == "LogNormal" and abs(prior.parameters["mu"]) > 20:
        raise InputError(
            f"{where}: LogNormal's mu is on the log scale; give the log of the median."
        )
    if prior.dist == "StudentT" and not prior.signed:
        raise InputError(f"{where}: this quantity cannot be negative. Use HalfStudentT or Normal.")
    if prior.is_fixed:
        below_zero = float(prior.parameters["c"] < 0)
    else:
        try:
            below_zero = float(prior._scipy().cdf(0))
        except (ZeroDivisionError, OverflowError):
            below_zero = math.nan
    if math.isnan(below_zero):
        raise InputError(f"{where}: these parameters do not define a {prior.dist} distribution.")
    if not prior.signed and below_zero > 0.5:
        raise InputError(f"{where}: this quantity cannot be negative, and most of this prior is.")
