"""The lengths at maturity that a survey admits (Bogstad and Tjelmeland 1990, Tables 1–2).

With no natural mortality, the immature fish must cover their cohort in next year's survey, and the
mature ones the winter's catch. The autumn catch takes both kinds alike.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.equations.maturation import proportion_mature
from bayes_barents.models.common.catches import CatchShares, catch_parts, winter_catch
from bayes_barents.models.maturation.data.september import (
    KINDS,
    LENGTHS,
    on_grid,
    surveys_by_length,
    unsexed_years,
)
from bayes_barents.specification.resolving import specify

PROVISIONAL_INTENSITY = 0.55
SEARCHED_CM = (10, 18)
BOTH = "both"
AGES = (3, 4)  # in the later survey


class Limit(NamedTuple):
    year: int  # of the first survey
    sex: str
    age: int | None  # None for the upper limit, which the winter's catch sets
    fish: np.ndarray  # (kind, length)
    needed: float
    catch_is_assumed: bool = False

    def surplus(self, maturity: np.ndarray) -> np.ndarray:
        """Negative where `maturity`, of shape (..., kind, length), leaves too few."""
        counted = maturity if self.age is None else 1 - maturity
        return (self.fish * counted).sum(axis=(-2, -1)) - self.needed

    def length(self) -> float:
        """Where the surplus is nil, or an infinity if that is beyond `SEARCHED_CM`."""

        def rising(length: float) -> float:
            maturity = np.asarray(proportion_mature(LENGTHS, PROVISIONAL_INTENSITY, length))
            return float(self.surplus(maturity[None])) * (-1 if self.age is None else 1)

        low, high = SEARCHED_CM
        if rising(high) <= 0 or rising(low) >= 0:
            return np.inf if rising(high) <= 0 else -np.inf
        return float(optimize.brentq(rising, low, high, xtol=1e-4))


def limits(data: Dataset) -> list[Limit]:
    """By sex where the surveys keep the sexes apart. Each then bears half of the catch."""
    surveys = surveys_by_length(data)
    sexed = {*surveys} - {*unsexed_years(data, [*surveys])}
    found = []
    for year, survey in surveys.items():
        if upper := _upper(data, year, survey):
            found += [_of_sex(upper, sex, 0) for sex in SEXES] if year in sexed else [upper]
        for lower in _lower(data, year, survey):
            if {year, year + 1} <= sexed:
                cohort = surveys[year + 1].query(f"age == {lower.age}")
                found += [_of_sex(lower, sex, _beyond_half(cohort, sex)) for sex in SEXES]
            else:
                found.append(lower)
    return found


def _beyond_half(rows: pd.DataFrame, sex: str) -> float:
    sexed = rows.dropna(subset="sex")
    return sexed.number_billions[sexed.sex == sex].sum() - sexed.number_billions.sum() / 2


def _of_sex(limit: Limit, sex: str, beyond_half: float) -> Limit:
    share = np.array([{sex: 1.0, KINDS[-1]: 0.5}.get(kind, 0.0) for kind in KINDS])
    needed = limit.needed / 2 + beyond_half
    return limit._replace(sex=sex, fish=limit.fish * share[:, None], needed=needed)


def _caught(data: Dataset, year: int, months: range, age: int) -> pd.Series:
    rows = data.rows("capelin_catch_at_age")
    chosen = (rows.year == year) & rows.month.isin(months) & (rows.age == age)
    return rows.number_billions[chosen]


def _less(fish: np.ndarray, taken: float, whole: float) -> np.ndarray:
    return fish * max(1 - taken / whole, 0) if whole else fish


def _lower(data: Dataset, year: int, survey: pd.DataFrame) -> Iterator[Limit]:
    """A catch that is not given by age is left out, which can only loosen a limit."""
    later = data.rows("capelin_at_age").query(f"year == {year + 1}").set_index("age")
    for age in later.index.intersection(AGES):
        numbers = survey.number_billions.where(survey.age == age - 1, 0)
        autumn = _caught(data, year, range(10, 13), age - 1).sum()
        # Fish below the grid are all immature.
        fish = _less(on_grid(survey, numbers), autumn, numbers.sum())
        small = max(numbers.sum() - autumn, 0) - fish.sum()
        needed = (
            later.number_billions[age] + _caught(data, year + 1, range(5, 10), age).sum() - small
        )
        yield Limit(year, BOTH, int(age), fish, needed)


def _upper(data: Dataset, year: int, survey: pd.DataFrame) -> Limit | None:
    """The limit by weight, since the public catch at age lacks the winter's mature fish."""
    catches = specify("consumption")
    springs = pd.Index([year + 1])
    parts = catch_parts(data.rows("capelin_catch"), springs, catches.options.last_autumn_fishery)
    parts = parts.iloc[0]
    share = float(catches.priors["winter_catch_share"].quantile(0.5))
    needed = winter_catch(parts, CatchShares(share, 0, 0)) - parts.known_autumn_kt
    if needed <= 0:
        return None
    biomass = (survey.number_billions * survey.weight_g).fillna(0)
    fish = _less(on_grid(survey, biomass), parts.known_autumn_kt, biomass.sum())
    return Limit(year, BOTH, None, fish, needed, parts.whole_year_kt > 0)
