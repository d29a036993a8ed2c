"""Tests of residuals that should be independent and standard normal.

Each takes values by draw and cell, and gives a statistic and a two-sided p-value for each draw.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats
from scipy import stats

# With fewer values or pairs, a test of their pattern can hardly reject.
FEWEST = 8

Outcome = tuple[np.ndarray, np.ndarray]


class Tested(NamedTuple):
    group: str
    test: str
    size: int  # the values or pairs
    statistic: np.ndarray
    p_value: np.ndarray


def tests_of(cells: pd.DataFrame, values: np.ndarray) -> Iterator[Tested]:
    """Of one series, whose `cells` have a year and a group: each group, and then between ages."""
    cells = cells.reset_index(drop=True)
    for group, own in cells.groupby("group", sort=False):
        z, count = values[:, own.index], len(own)
        tests = {"mean": _mean(z), "spread": _spread(z), "outlier": _outlier(z)}
        if count >= FEWEST:
            tests |= {"normality": _normality(z), "trend": _trend(z, own.year.to_numpy())}
        yield from (Tested(group, name, count, *outcome) for name, outcome in tests.items())
        one, other = _pairs(own.assign(age=0), years=1, ages=0)
        if len(one) >= FEWEST:
            for name, test in (("runs", _runs), ("autocorrelation", _correlation)):
                yield Tested(group, name, len(one), *test(values[:, one], values[:, other]))
    by_age = cells.assign(age=pd.to_numeric(cells.group.str.extract(r"^age (\d+)$")[0])).dropna()
    for name, years in (("cohort", 1), ("year", 0)):
        one, other = _pairs(by_age, years, ages=1)
        if len(one) >= FEWEST:
            yield Tested("", name, len(one), *_correlation(values[:, one], values[:, other]))


def pooled_tests_of(cells: pd.DataFrame, values: np.ndarray) -> Iterator[Tested]:
    """Of a yearly error that the states can largely stand in for, from all draws together.

    One draw of it is mostly its prior's noise. Its mean over the draws is not, and has a variance
    of 1 less that between the draws (the auxiliary residual of Harvey and Koopman, 1992).
    """

    def pooled(z: np.ndarray) -> np.ndarray:
        # That variance has a Monte Carlo error, so the ratio is a t (Satterthwaite, 1946).
        between = z.var(axis=0)
        squares = ((z - z.mean(axis=0)) ** 2).T[..., None, :]
        error = between * np.sqrt(2 / array_stats.ess(squares, method="mean"))
        explained = np.maximum(1 - between, 2 * error)
        t = z.mean(axis=0) / np.sqrt(explained)
        tail = stats.t.sf(np.abs(t), 2 * (explained / error) ** 2)
        return np.broadcast_to(np.sign(t) * stats.norm.isf(tail), z.shape)

    years, each = cells.year.to_numpy(), pooled(values)
    worst = years[np.abs(each[0]).argmax()]
    yield Tested(str(worst), "pooled outlier", len(years), *_outlier(each))
    if len(years) >= FEWEST:
        centred = years - years.mean()
        slope = pooled(values @ centred / np.linalg.norm(centred))
        yield Tested("", "pooled trend", len(years), slope, _two_sided(slope))


def _pairs(cells: pd.DataFrame, years: int, ages: int) -> tuple[np.ndarray, np.ndarray]:
    """The places of the cells that are so many years and ages apart."""
    cells = cells[["year", "age"]].reset_index(names="place")
    both = cells.assign(year=cells.year + years, age=cells.age + ages).merge(
        cells, on=["year", "age"]
    )
    return both.place_x.to_numpy(), both.place_y.to_numpy()


def _two_sided(z: np.ndarray) -> np.ndarray:
    return 2 * stats.norm.sf(np.abs(z))


def _mean(z: np.ndarray) -> Outcome:
    return z.mean(axis=1), _two_sided(z.mean(axis=1) * np.sqrt(z.shape[1]))


def _spread(z: np.ndarray) -> Outcome:
    """Their root mean square, which is under 1 if the model's errors are too wide."""
    squares, chi2 = (z**2).sum(axis=1), stats.chi2(z.shape[1])
    return np.sqrt(squares / z.shape[1]), 2 * np.minimum(chi2.cdf(squares), chi2.sf(squares))


def _outlier(z: np.ndarray) -> Outcome:
    largest = z[np.arange(len(z)), np.abs(z).argmax(axis=1)]
    with np.errstate(divide="ignore"):
        return largest, -np.expm1(z.shape[1] * np.log1p(-_two_sided(largest)))


def _normality(z: np.ndarray) -> Outcome:
    result = stats.shapiro(z, axis=1)
    return result.statistic, result.pvalue


def _trend(z: np.ndarray, years: np.ndarray) -> Outcome:
    """In standard deviations a decade."""
    centred = years - years.mean()
    return 10 * z @ centred / (centred @ centred), _two_sided(z @ centred / np.linalg.norm(centred))


def _runs(one: np.ndarray, other: np.ndarray) -> Outcome:
    """The share of years in which the sign changes. The count is binomial, and ties count half."""
    changes, chance = (one * other < 0).sum(axis=1), stats.binom(one.shape[1], 0.5)
    below = chance.cdf(changes) - chance.pmf(changes) / 2
    return changes / one.shape[1], 2 * np.minimum(below, 1 - below)


def _correlation(one: np.ndarray, other: np.ndarray) -> Outcome:
    """About 0, which is their known mean."""
    r = (one * other).sum(axis=1) / np.sqrt((one**2).sum(axis=1) * (other**2).sum(axis=1))
    return r, _two_sided(r * np.sqrt(one.shape[1]))
