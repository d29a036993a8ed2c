"""Why two advices differ: a walk from one to the other, in steps that add up."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import comb
from pathlib import Path

import numpy as np
import pandas as pd

from bayes_barents.advice.parts import Parts, parts_of, projected, surplus
from bayes_barents.advice.projection import PROJECTIONS
from bayes_barents.advice.rule import check_rule, largest_catch
from bayes_barents.datasets.dataset import SIMULATED, mark_if_simulated
from bayes_barents.errors import InputError, require_kind
from bayes_barents.formatting import listing, notebook_table
from bayes_barents.inference.result import Fit, mark_if_approximate
from bayes_barents.models.common.winter import ratio
from bayes_barents.runtime.conditions import steady_conditions
from bayes_barents.runtime.files import StrPath, write_csv
from bayes_barents.specification.definition import Projection

# Each step, and how a sentence names it.
STEPS = {
    "October stock": "the October stock",
    "Autumn mortality": "autumn mortality",
    "Cod": "the cod stock",
    "Predation": "predation",
    "Width of the uncertainty": "the width of the uncertainty",
}
FIRST, SECOND = "First advice", "Second advice"
SHORTFALLS = ("Shortfall of the first", "Shortfall of the second")
_NOTABLE_KT = 0.5


@dataclass(frozen=True, eq=False)
class Bridge:
    """The steps from one advice to another. Make one with `bridge`.

    Attributes
    ----------
    table
        The rows of bridge.csv: `step`, its `change_kt`, and the `catch_kt` after it. A catch
        below 0 is a shortfall.
    labels, years
        Those of the two fits.
    escapement, risk
        The rule.
    approximation
        What must be said if either fit only approximates its method.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> fit = bb.fit("consumption")
    >>> float(bb.bridge(fit, fit).steps.abs().sum())
    0.0
    """

    table: pd.DataFrame
    labels: tuple[str, str]
    years: tuple[int, int]
    escapement: float
    risk: float
    approximation: str = ""
    is_simulated: bool = False

    @property
    def steps(self) -> pd.Series:
        """The change in kt of each of the five steps."""
        return self.table.set_index("step").change_kt[[*STEPS]]

    @property
    def shortfalls(self) -> tuple[float, float]:
        """How far the unfished SSB's `risk` quantile lies under the escapement, in each fit."""
        changes = self.table.set_index("step").change_kt.abs()
        return float(changes.get(SHORTFALLS[0], 0)), float(changes.get(SHORTFALLS[1], 0))

    @property
    def sentence(self) -> str:
        """Both advices, and the steps from the largest to the smallest."""
        first, second = (self._end(at) for at in (0, -1))
        steps = self.steps[self.steps.abs() >= _NOTABLE_KT].sort_values(key=abs, ascending=False)
        reasons = listing(
            f"{STEPS[step]} {'adds' if kt > 0 else 'takes off'} {abs(kt):,.0f} kt"
            for step, kt in steps.items()
        )
        reasons = reasons or "no step moves it by as much as 1 kt"
        meaning = (
            f" A shortfall is how far the {100 * self.risk:g}% point of the unfished SSB lies "
            "under the escapement."
        )
        sentence = f"The advice goes from {first} to {second}: {reasons}."
        return sentence + meaning * any(self.shortfalls)

    def _end(self, at: int) -> str:
        year = f" for {self.years[at]}" * (self.years[0] != self.years[1])
        short = f", with a shortfall of {self.shortfalls[at]:,.0f} kt" * (self.shortfalls[at] > 0)
        return f"{self.table.catch_kt.iloc[at]:,.0f} kt{year} ({self.labels[at]}{short})"

    def __repr__(self) -> str:
        return "\n".join([*self._notes(), self.table.to_string(index=False)])

    def _repr_html_(self) -> str:
        return notebook_table("From one advice to the other", self.table, self._notes())

    def _notes(self) -> list[str]:
        return [*filter(None, [SIMULATED * self.is_simulated, self.approximation, self.sentence])]

    def save(self, folder: StrPath) -> Path:
        """Write bridge.csv."""
        path = Path(folder) / "bridge.csv"
        write_csv(path, self.table)
        mark_if_simulated(path.parent, self.is_simulated)
        mark_if_approximate(path.parent, self.approximation)
        return path


@steady_conditions()
def bridge(
    first: Fit,
    second: Fit,
    escapement: float = 200,
    risk: float = 0.05,
    *,
    labels: Sequence[str] = ("first", "second"),
    projections: int = PROJECTIONS,
) -> Bridge:
    """Walk from one fit's advice to another's, in five steps that add up.

    Four steps each swap a median: the October stock, autumn mortality, the cod, and predation.
    The fifth swaps the spread around all four. A step's effect depends on which were taken before
    it, so each is given as its mean over all 120 orders (its Shapley value). Where the advice is
    0, the steps are those of the shortfall.

    Parameters
    ----------
    first, second
        Converged fits of `assessment`, `captool` or `consumption`, of any years.
    escapement, risk, projections
        As in `advise`.
    labels
        What the sentence calls the two fits.

    Returns
    -------
    Bridge

    Examples
    --------
    >>> import bayes_barents as bb
    >>> fits = [bb.fit("consumption", options={"cod_cv": cv}) for cv in (0.1, 0.4)]
    >>> list(bb.bridge(*fits).table)
    ['step', 'change_kt', 'catch_kt']
    """
    for fit in (first, second):
        require_kind(fit, Fit, "A bridge is between two Fits, from `fit` or `load_fit`")
    require_kind(labels, (list, tuple), "The labels are two names, such as ('2023', '2024')")
    if len(labels) != 2:
        raise InputError(f"A bridge has two labels, and not {len(labels)}.")
    check_rule(escapement, risk)
    ends = projected(first, projections), projected(second, projections)
    return Bridge(
        steps_between(*ends, escapement, risk),
        (str(labels[0]), str(labels[1])),
        (ends[0].year, ends[1].year),
        escapement,
        risk,
        first.approximation or second.approximation,
        first.data.notes.is_simulated or second.data.notes.is_simulated,
    )


def steps_between(
    first: Projection, second: Projection, escapement: float, risk: float
) -> pd.DataFrame:
    """The rows of bridge.csv."""
    steps, ends = _shapley_steps(first, second, escapement, risk)
    catches = [largest_catch(one, escapement, risk) for one in (first, second)]
    short = [round(max(-ends[end], 0), 1) * (catches[end] == 0) for end in (0, 1)]
    steps = _adding_up(steps, (catches[1] - short[1]) - (catches[0] - short[0]))
    rows = [
        (FIRST, 0.0),
        *[(SHORTFALLS[0], -short[0])] * bool(short[0]),
        *zip(STEPS, steps, strict=True),
        *[(SHORTFALLS[1], short[1])] * bool(short[1]),
        (SECOND, 0.0),
    ]
    table = pd.DataFrame(rows, columns=["step", "change_kt"])
    return table.assign(catch_kt=(catches[0] + table.change_kt.cumsum()).round(1) + 0.0)


def _shapley_steps(
    first: Projection, second: Projection, escapement: float, risk: float
) -> tuple[np.ndarray, tuple[float, float]]:
    """The mean effect of each of `STEPS` over all orders, and the `surplus` at both ends."""
    parts, count = (parts_of(first), parts_of(second)), len(STEPS)
    values = np.zeros((2,) * count)
    for choice in product((0, 1), repeat=count):
        values[choice] = _mixed_surplus([parts[one] for one in choice], escapement, risk)
    taken_before = np.indices((2,) * (count - 1)).sum(axis=0)
    weights = 1 / (count * np.vectorize(comb)(count - 1, taken_before))
    steps = [(np.diff(values, axis=at).squeeze(at) * weights).sum() for at in range(count)]
    return np.array(steps), (values.flat[0], values.flat[-1])


def _mixed_surplus(chosen: Sequence[Parts], escapement: float, risk: float) -> float:
    """With each of `STEPS` taken from its own fit."""
    stock, autumn, cod, predation, width = chosen
    january = stock.october.centre * width.october.factors
    january = january * autumn.survival.centre * width.survival.factors
    feeding, scale = cod.cod.centre * width.cod.factors, stock.scale.centre * width.scale.factors
    january, feeding = np.broadcast_arrays(january, feeding)

    def balance(catch: float) -> np.ndarray:
        loss = width.loss(january, feeding, catch, is_central=False)
        if predation is not width:
            # Two models' parameters of predation do not mix, but the losses that they cause do.
            usual = (
                one.loss(january, feeding, catch, is_central=True) for one in (predation, width)
            )
            loss = loss * ratio(*usual)
        return (january - catch - loss) / scale

    return surplus(balance, escapement, risk)


def _adding_up(steps: np.ndarray, total: float) -> np.ndarray:
    """To 0.1 kt. What the advices' rounding to whole kt leaves is shared by the steps' sizes."""
    sizes = np.abs(steps)
    if sizes.sum() > 0:
        steps = steps + (total - steps.sum()) * sizes / sizes.sum()
    steps = steps.round(1)
    steps[sizes.argmax()] += total - steps.sum()
    return steps.round(1) + 0.0
