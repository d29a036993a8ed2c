"""Are the assessment's observation and process residuals independent and standard normal?"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.checks.evaluation import Evaluation, require_assessment, statistics_of
from bayes_barents.checks.residual_tests import Tested, pooled_tests_of, tests_of
from bayes_barents.formatting import uncapitalised
from bayes_barents.inference.result import Fit
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.models.assessment.residuals import YEAR_EFFECT, Residuals, residuals_of
from bayes_barents.specification.extensions import require_its_equations

DRAWS = 200
LEVEL = 0.05
_MOST_NAMED = 4
# What each test has found, if its statistic is below or above its expected value.
_FINDINGS = {
    "mean": (0, "mostly negative", "mostly positive"),
    "spread": (1, "too small, so the model's error is too wide", "too large for the model's error"),
    "outlier": (0, "far too low in one year", "far too high in one year"),
    "normality": (0, "not normal", "not normal"),
    "trend": (0, "falling over the years", "rising over the years"),
    "pooled outlier": (0, "far too low", "far too high"),
    "pooled trend": (0, "falling over the years", "rising over the years"),
    "runs": (0.5, "in long runs of one sign", "alternating in sign"),
    "autocorrelation": (0, "alternating in sign", "alike from year to year"),
    "cohort": (0, "opposed along cohorts", "alike along cohorts"),
    "year": (0, "opposed between the ages of a year", "alike between the ages of a year"),
}


def check_residuals(fit: Fit) -> Evaluation:
    require_assessment(fit, "residuals")
    require_its_equations(fit.spec, "it has no residuals")
    residuals = residuals_of(fit.group("posterior"), fit.data, fit.spec, DRAWS)
    table, cells = tested(residuals), residuals.cells
    draws = pd.DataFrame(residuals.values)
    summary = cells.assign(unit="standard deviations", **statistics_of(draws))
    summary = summary.rename(columns={"series": "variable"}).reindex(columns=COLUMNS)
    figures = {"residuals": cells.assign(residual=residuals.values[0], sd=draws.std())}
    passed = not (table.finding != "").any()
    sentence = _in_words(table)
    summary = summary.assign(kind=cells.kind, one_draw=residuals.values[0])
    return Evaluation("Residuals", passed, sentence, table, "residuals", fit, summary, figures)


def tested(residuals: Residuals) -> pd.DataFrame:
    """`p_value` is that of the first draw. A finding needs most draws, and allows for all tests."""
    rows = [
        {
            "kind": kind,
            "series": series,
            "group": one.group,
            "test": one.test,
            "count": one.size,
            "statistic": one.statistic[0],
            "p_value": one.p_value[0],
            "median_statistic": np.median(one.statistic),
            "median_p_value": np.median(one.p_value),
            "share_rejecting": (one.p_value < LEVEL).mean(),
        }
        for (kind, series), cells in residuals.cells.groupby(["kind", "series"], sort=False)
        for one in _tests(series, cells, residuals)
    ]
    table = pd.DataFrame(rows)
    is_found = table.median_p_value < LEVEL / len(table)
    return table.assign(finding=table.apply(pattern_of, axis=1).where(is_found, ""))


def _tests(series: str, cells: pd.DataFrame, residuals: Residuals) -> Iterator[Tested]:
    yield from tests_of(cells, residuals.values[:, cells.index])
    if series == YEAR_EFFECT and residuals.year_effect is not None:
        yield from pooled_tests_of(cells, residuals.year_effect)


def pattern_of(test: pd.Series) -> str:
    expected, below, above = _FINDINGS[test.test]
    return above if test.median_statistic > expected else below


def label_of(row: pd.Series) -> str:
    return ", ".join(filter(None, [row.series, row.group]))


def _in_words(table: pd.DataFrame) -> str:
    found = table[table.finding != ""].sort_values("median_p_value")
    found = found.drop_duplicates(["series", "group"])
    sentence = f"None of {len(table)} tests finds a pattern in the residuals."
    if len(found):
        named = (
            f"those of {uncapitalised(label_of(row))} are {row.finding}"
            for _, row in found[:_MOST_NAMED].iterrows()
        )
        more = [f"{len(found) - _MOST_NAMED} more series have one"] * (len(found) > _MOST_NAMED)
        sentence = f"The residuals have a pattern: {'; '.join([*named, *more])}."
    return sentence
