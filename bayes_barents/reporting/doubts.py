"""What must head a report when the data that its advice rests on are hard to believe."""

import re

from bayes_barents.checks.surprise import check_surprise
from bayes_barents.datasets.consistency.calendar import SURVEY_MISSING
from bayes_barents.datasets.consistency.replacements import LARGE_REVISION
from bayes_barents.datasets.consistency.together import survey_doubts, winter_doubts
from bayes_barents.formatting import counted
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.plain_words import is_of_an_unread_file
from bayes_barents.specification.registry import definition_of

_SUBJECTS = {
    "cod_at_age": "The cod assessment for",
    "cod_immature": "The cod assessment for",
    "capelin_spawning_survey": "The winter of",
    "planned_catch": "The plan for",
}


def doubts_of(fit: Fit) -> list[str]:
    """A survey far from its forecast, and the first rule that the last survey or winter breaks."""
    posterior = fit.group("posterior")
    if not (definition_of(fit.spec).project and "year" in posterior.coords):
        return []
    winter, tables = int(posterior.year.max()), dict(fit.data)
    surprise = check_surprise(fit) if fit.converged else None
    found = [surprise.sentence] if surprise and not surprise.passed else []
    broken = [*survey_doubts(tables, winter - 1), *winter_doubts(tables, winter)]
    for first in broken[:1]:
        subject = f"{_SUBJECTS.get(first.table, 'The survey of')} {first.where['year'][0]}"
        others = f" The latest data have {counted(len(broken) - 1, 'more warning')}."
        found.append(f"UNUSUAL DATA. {subject} {first.message}" + others * (len(broken) > 1))
    return [*found, *_misfiled(fit, winter - 1)]


def _misfiled(fit: Fit, survey: int) -> list[str]:
    """Signs that this year's survey never reached the fit. A rerun is meant to stop early."""
    if getattr(fit.spec.options, "last_year", "auto") != "auto":
        return []
    warnings = fit.data.notes.warnings
    signs = {
        f"The data have figures for later years than the last survey, of {survey}.": any(
            SURVEY_MISSING in one for one in warnings
        ),
        f"The survey of {survey} is far from the base's, which it replaces.": any(
            re.search(rf"(above 14 cm|billions) in {survey} by .*{re.escape(LARGE_REVISION)}", one)
            for one in warnings
        ),
        "An input file was not read.": any(map(is_of_an_unread_file, warnings)),
    }
    found = " ".join(sign for sign, holds in signs.items() if holds)
    return [f"IS A SURVEY MISSING OR MISDATED? {found} This advice is for {survey + 1}."] * bool(
        found
    )
