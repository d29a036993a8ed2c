"""The escapement rule: the largest catch that leaves enough to spawn, surely enough."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, islice
from numbers import Real
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
from scipy.special import ndtri

from bayes_barents.advice.projection import MONTHS, MOST_KT, PROJECTIONS, projection_of
from bayes_barents.datasets.dataset import SIMULATED, mark_if_simulated
from bayes_barents.errors import InputError, require_kind
from bayes_barents.formatting import notebook_table
from bayes_barents.inference.diagnostics import mean_ess
from bayes_barents.inference.result import Fit, mark_if_approximate
from bayes_barents.inference.summary import QUANTILES, quantiles
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.files import StrPath, write_csv
from bayes_barents.specification.definition import Projection, Specification
from bayes_barents.specification.limits import MOST_CATCHES
from bayes_barents.specification.resolving import specify

# The SSB below which recruitment is taken to suffer, since the benchmark of 2023.
B_LIM_KT = 68
ADVICE_COLUMNS = [
    *("basis", "year", "catch_kt", "ssb_q05", "ssb_q50", "ssb_q95"),
    *("p_above_escapement", "p_below_blim", "escapement_kt", "risk"),
]
_CURVE_POINTS = 81
_STEPS_BY_LINE = 8
# The basis, the catch and the escapement of a row of advice.csv.
_Row = tuple[str, float, float]


@dataclass(frozen=True, eq=False)
class Advice:
    """The catch advice for one winter. Make one with `advise`.

    Attributes
    ----------
    year, escapement, risk
        The winter, and the rule. Of several escapements, this is the first.
    catch_kt
        The advised catch.
    catch_error_kt, chance_error
        The Monte Carlo standard errors of that catch, and of the probability of meeting the
        escapement with it. Both include the posterior's own.
    attainable
        False when even no fishing fails the rule.
    table, curve
        The rows of advice.csv, and the same columns on a fine grid of catches.
    months, split
        Where the model has months: the maturing stock on the first of each, and the catch's shares
        of them.
    fingerprint
        That of the fit.
    approximation
        What must be said if the fit only approximates its method.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.advise(bb.fit("consumption"), catches=[50]).table.basis.tolist()
    ['rule', 'no_fishing', 'option']
    """

    year: int
    escapement: float
    risk: float
    catch_kt: float
    catch_error_kt: float
    chance_error: float
    attainable: bool
    projections: int
    fingerprint: str
    table: pd.DataFrame
    curve: pd.DataFrame
    months: pd.DataFrame | None = None
    split: tuple[float, ...] | None = None
    survey_scale: float = 1.0  # the median of the factor on the escapement
    is_simulated: bool = False
    approximation: str = ""

    def __repr__(self) -> str:
        options = self.table.round(3).to_string(index=False)
        mark = ", from simulated data" * self.is_simulated
        mark += ", an approximation" * bool(self.approximation)
        return f"Advice({self.catch_kt:,.0f} kt in {self.year}{mark})\n{options}"

    def _repr_html_(self) -> str:
        rule = (
            f"The rule is a chance of at least {100 * (1 - self.risk):g}% that "
            f"{self.escapement:,g} kt spawn. Catches and SSB are in kt."
        )
        notes = [*filter(None, [SIMULATED * self.is_simulated, self.approximation, rule])]
        return notebook_table(f"Advice for {self.year}: {self.catch_kt:,.0f} kt", self.table, notes)

    def save(self, folder: StrPath) -> Path:
        """Write advice.csv."""
        path = Path(folder) / "advice.csv"
        write_csv(path, self.table)
        mark_if_simulated(path.parent, self.is_simulated)
        mark_if_approximate(path.parent, self.approximation)
        return path


@steady_conditions()
def advise(
    fit: Fit,
    escapement: Iterable[float] | float = 200,
    risk: float = 0.05,
    catches: Iterable[float] | float | None = None,
    *,
    split: Sequence[float] | None = None,
    projections: int = PROJECTIONS,
) -> Advice:
    """Find the largest catch, to 1 kt, that leaves enough SSB surely enough.

    The rule is P(SSB ≥ `escapement`) ≥ 1 - `risk`, where SSB is the spawning-stock biomass. All
    catches meet the same simulated winters, and a stock that is fished or eaten out counts as a
    failure.

    Parameters
    ----------
    fit
        A converged fit of `assessment`, `captool` or `consumption`.
    escapement
        The SSB that is to be left (kt). Of several, the first gives the advice, and each of the
        others has a row of its own in the table.
    risk
        The accepted probability of leaving less.
    catches
        The catch options to tabulate (kt). The default is a ladder of round numbers.
    split
        The shares of a catch in January, February and March, in place of the fit's `catch_split`.
    projections
        The least number of winters to simulate.

    Returns
    -------
    Advice
        The catch, which is the advised total allowable catch (TAC), and the options.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.advise(bb.fit("consumption"), escapement=200, risk=0.05).year
    1993
    """
    require_kind(fit, Fit, "Advice needs a Fit, from `fit` or `load_fit`")
    options = None if catches is None else _listed(catches)
    if not (escapements := _listed(escapement)):
        raise InputError("There is no escapement; give one or more, such as 200.")
    for one in escapements:
        check_rule(one, risk, options or [])
    spec = with_split(fit.spec, split)
    projection = projection_of(fit, projections, spec)
    first, *others = dict.fromkeys(escapements)
    return _advice(fit, spec, projection, first, others, risk, options)


def _advice(
    fit: Fit,
    spec: Specification,
    projection: Projection,
    escapement: float,
    others: Sequence[float],
    risk: float,
    options: Sequence[float] | None,
) -> Advice:
    catch = largest_catch(projection, escapement, risk)
    attainable = chance_of(projection, 0, escapement) >= 1 - risk
    chance_error = _chance_error(projection, escapement, catch)
    # Far enough to show the advice and the catch that leaves even odds.
    reach = max(1.2 * catch, largest_catch(projection, escapement, 0.5), 100)
    if options is None:
        options = _round_ladder(reach)
    grid = np.linspace(0, 1.25 * max([reach, *options]), _CURVE_POINTS)
    rows = [
        ("rule", catch, escapement),
        ("no_fishing", 0.0, escapement),
        *(("rule", largest_catch(projection, other, risk), other) for other in others),
        *(("option", float(one), escapement) for one in sorted({*options})),
    ]
    return Advice(
        year=projection.year,
        escapement=escapement,
        risk=risk,
        catch_kt=catch,
        catch_error_kt=_catch_error(projection, escapement, risk, catch, chance_error),
        chance_error=chance_error,
        attainable=attainable,
        projections=projection.spawning_biomass(0).size,
        fingerprint=fit.fingerprint,
        table=_tabulate(projection, risk, rows),
        curve=_tabulate(projection, risk, [("option", float(c), escapement) for c in grid]),
        months=_by_month(projection, rows[:2]),
        split=tuple(getattr(spec.options, "catch_split", ())) or None,
        survey_scale=float(np.median(projection.survey_scale)),
        is_simulated=fit.data.notes.is_simulated,
        approximation=fit.approximation,
    )


def has_same_options(advice: Advice, path: Path) -> bool:
    """Whether a saved advice.csv has the catches of this advice."""
    try:
        return pd.read_csv(path)["catch_kt"].tolist() == advice.table.catch_kt.tolist()
    except (OSError, ValueError, KeyError):
        return False


def _listed(given: Iterable[float] | float) -> list[Any]:
    is_many = np.iterable(given) and not isinstance(given, str | bytes)
    values = [*islice(cast(Iterable[Any], given), MOST_CATCHES + 1)] if is_many else [given]
    if len(values) > MOST_CATCHES:
        raise InputError(f"Give at most {MOST_CATCHES:,} catches, and as many escapements.")
    return values


def with_split(spec: Specification, split: Sequence[float] | None) -> Specification:
    if split is None:
        return spec
    if not hasattr(spec.options, "catch_split"):
        raise InputError(f"A {spec.model} fit has no months to split a catch between.")
    require_kind(split, (list, tuple, np.ndarray), "The split is three shares, as [0, 0.3, 0.7]")
    shares = np.asarray(split).tolist()
    try:
        return specify(spec, {"options": {"catch_split": shares}})
    except InputError:
        raise InputError(
            f"The split is {shares}; give shares for January, February and March that add up to 1."
        ) from None


def largest_catch(
    projection: Projection, escapement: float, risk: float, weights: np.ndarray | None = None
) -> float:
    """In whole kt; 0 where no catch meets the rule.

    The normal score of the chance falls almost in a straight line, so the search follows that.
    """

    def margin(catch: int) -> tuple[bool, float]:
        chance = chance_of(projection, catch, escapement, weights)
        return chance >= 1 - risk, float(ndtri(np.clip(chance, 1e-6, 1 - 1e-6)) + ndtri(risk))

    (allowed, refused), (is_met, above) = (0, 1024), margin(0)
    if not is_met:
        return 0.0
    while (found := margin(refused))[0]:
        allowed, refused, above = refused, 2 * refused, found[1]
    below, was_met = found[1], None
    for step in count():
        if refused - allowed == 1:
            break
        # Halving takes over where the chance moves in jumps.
        share = above / (above - below) if step < _STEPS_BY_LINE and above > below else 0.5
        catch = min(max(allowed + round(share * (refused - allowed)), allowed + 1), refused - 1)
        is_met, score = margin(catch)
        damping = 0.5 if is_met == was_met else 1  # so that both ends move (the Illinois method)
        if was_met := is_met:
            allowed, above, below = catch, score, damping * below
        else:
            refused, above, below = catch, damping * above, score
    return float(allowed)


def chance_of(
    projection: Projection, catch: float, escapement: float, weights: np.ndarray | None = None
) -> float:
    """That the escapement spawns. `weights` are those of the posterior's draws."""
    met = _successes(projection, catch, escapement)
    return float(met.mean() if weights is None else np.average(met.mean(axis=-1), weights=weights))


def risk_below_blim(projection: Projection, catch: float) -> float:
    return float((~_successes(projection, catch, B_LIM_KT)).mean())


def _successes(projection: Projection, catch: float, escapement: float) -> np.ndarray:
    ssb = projection.spawning_biomass(catch)
    return (ssb >= escapement * projection.survey_scale) & (ssb > 0)


def _chance_error(projection: Projection, escapement: float, catch: float) -> float:
    """Winters of one posterior draw are averaged first, so the chain's autocorrelation counts."""
    by_draw = _successes(projection, catch, escapement).mean(axis=-1)
    return float(by_draw.std(ddof=1) / np.sqrt(mean_ess(by_draw[None])[0]))


def _catch_error(
    projection: Projection, escapement: float, risk: float, catch: float, chance_error: float
) -> float:
    """How far the catch moves when the risk is off by its own standard error."""
    step = min(2 * chance_error, risk / 2, (1 - risk) / 2)
    lower, upper = (largest_catch(projection, escapement, risk + s) for s in (-step, step))
    # A catch that is held at 0 can move one way only.
    return max(upper - catch, catch - lower) / 2 if lower == 0 else (upper - lower) / 4


def _tabulate(projection: Projection, risk: float, rows: list[_Row]) -> pd.DataFrame:
    return pd.DataFrame(
        [
            (
                basis,
                projection.year,
                catch,
                *quantiles(projection.spawning_biomass(catch), [0.05, 0.5, 0.95]),
                chance_of(projection, catch, escapement),
                risk_below_blim(projection, catch),
                float(escapement),
                float(risk),
            )
            for basis, catch, escapement in rows
        ],
        columns=ADVICE_COLUMNS,
    )


def _by_month(projection: Projection, rows: list[_Row]) -> pd.DataFrame | None:
    if projection.by_month is None:
        return None
    return pd.DataFrame(
        [
            (basis, month, *quantiles(biomass, [*QUANTILES.values()]))
            for basis, catch, _ in rows
            for month, biomass in zip(MONTHS, projection.by_month(catch), strict=True)
        ],
        columns=["basis", "month", *QUANTILES],
    )


def _round_ladder(reach: float) -> list[float]:
    scale = 10 ** math.floor(math.log10(reach / 8))
    step = next(scale * factor for factor in (1, 2, 5, 10) if scale * factor >= reach / 8)
    return [float(step * rung) for rung in range(1, math.ceil(reach / step) + 1)]


def check_rule(escapement: float, risk: float, catches: Sequence[float] = ()) -> None:
    for value in (escapement, risk):
        require_kind(value, Real, "Escapement and risk are numbers, such as 200 and 0.05")
    if not 1e-3 <= risk <= 0.999:
        raise InputError(
            f"The risk is {risk:g}; give a probability from 0.001 to 0.999, such as 0.05 for 5%."
        )
    for catch in catches:
        require_kind(catch, Real, "A catch is a number of thousand tonnes, such as 50")
    for name, value in [("escapement", escapement), *(("catch", catch) for catch in catches)]:
        if not 0 <= value < math.inf:
            raise InputError(f"The {name} is {value:g}; give thousand tonnes, 0 or more.")
        if value > MOST_KT:
            raise InputError(f"The {name} is {value:,g}; give thousand tonnes, and not tonnes.")
